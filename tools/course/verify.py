"""Checks the labs themselves: the hand-out boots and scores nothing, the solution scores
everything, and each likely wrong answer fails the check that is meant to catch it."""
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .grade import boot, build_system, grade, report
from .handout import copy_project
from .lab import ROOT, Edit, Hole, Lab, LabError, change, load, read_table


@contextmanager
def changed(tree: Path, changes: list[Hole] | list[Edit]) -> Iterator[None]:
    """All labs share one tree, so that each step compiles only what it has changed."""
    originals = {tree / each.file: (tree / each.file).read_text() for each in changes}
    change(tree, changes)
    yield
    for path, text in originals.items():
        path.write_text(text)


def boots(tree: Path) -> bool:
    with tempfile.TemporaryDirectory() as logs:
        boot(tree, ["--logs", logs, "-s", "VER"])
        return "power off" in (Path(logs) / "kernel.log").read_text("cp437")


def verify_handout(tree: Path, lab: Lab) -> None:
    with changed(tree, lab.holes):
        outcomes = grade(tree, lab)
        if lab.unit:  # Grading has built only its unit test.
            build_system(tree)
        if not boots(tree):
            raise LabError("the hand-out does not boot")
    if any(each.passed for each in outcomes):
        raise LabError(f"the hand-out earns points:\n{report(outcomes)}")


def verify_answers(tree: Path, lab: Lab) -> None:
    answers = read_table(ROOT / "labs" / "solutions" / f"{lab.name}.toml")
    with changed(tree, [Edit(**edit) for edit in answers.get("solution", [])]):
        outcomes = grade(tree, lab)
        if not all(each.passed for each in outcomes):
            raise LabError(f"the solution loses points:\n{report(outcomes)}")
        for wrong in answers["wrong"]:
            caught_by = wrong.pop("caught_by")
            with changed(tree, [Edit(**wrong)]):
                if all(each.passed for each in grade(tree, lab, caught_by)):
                    raise LabError(f"{caught_by} misses this wrong answer: {wrong}")


def verify(names: list[str], tree: Path) -> None:
    labs = [load(name) for name in names]
    copy_project(tree, names)
    for lab in labs:
        print(f"checking the lab {lab.name}", flush=True)
        verify_handout(tree, lab)
        verify_answers(tree, lab)
