"""Fixtures for every end-to-end test."""
import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture
def machine(tmp_path):
    from harness import Machine
    return Machine(tmp_path)
