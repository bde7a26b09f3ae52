"""Native processes."""
import struct

import pytest
from harness import BUILD

ENTRY, SEGMENT_COUNT, FIRST_SEGMENT = 24, 44, 52


@pytest.mark.parametrize("kernel", ["atrium.elf", "atrium-no-vdm.elf"])
def test_os2_calls_files_and_children(machine, kernel):
    machine.build("os2_calls.c", "native", "OS2CALLS.EXE")
    result = machine.passes("OS2CALLS", options=["--kernel", BUILD / kernel])
    assert "Atrium ended OS2CALLS.EXE: page fault reading address 6" in result.out()


def test_the_shell_redirects_a_native_program(machine):
    machine.build("filter.c", "native")
    machine.write("IN.TXT", "through two pipes\n")
    assert machine.run('FILTER <IN.TXT | FILTER | FIND "two"').lines() == ["through two pipes"]


def test_ctrl_c_and_kill_end_a_native_program(machine):
    machine.build("os2_calls.c", "native", "OS2CALLS.EXE")
    with machine.start("COMMAND", "OS2CALLS s 0") as live:
        live.wait_for("C:\\>")
        live.type("os2calls s 0\n")
        live.wait_for("1 OS2CALLS")
        live.press("ctrl-c")
        live.wait_for("1 COMMAND")
        live.type("kill 2\nexit\n")
        assert live.wait() == 255 and live.errorlevel(1) == 0


@pytest.mark.parametrize("offset, form, value", [
    (ENTRY, "<I", 0xC0100000), (SEGMENT_COUNT, "<H", 0xFFFF), (FIRST_SEGMENT + 4, "<I", 0xFFFFFF00),
    (FIRST_SEGMENT + 8, "<I", 0xC0100000), (FIRST_SEGMENT + 20, "<I", 0xFFFFFFFF)])
def test_a_malformed_program_is_refused(machine, offset, form, value):
    program = machine.build("filter.c", "native")
    content = bytearray(program.read_bytes())
    struct.pack_into(form, content, offset, value)
    program.write_bytes(content)
    result = machine.run("FILTER")
    assert result.status == 255 and b"Not a valid program" in result.stderr
