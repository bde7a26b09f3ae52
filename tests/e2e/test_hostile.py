"""No guest can hurt the kernel or another session. The warden does most of the checking."""
import re
import time

import pytest

from harness import PATIENCE, eventually
from hostile import MISDEEDS, MODES, SOAK, Prison, build_programs, dice, inmates, seeds

TALLY, CALLS_PER_TALLY = b"<tally>", 100


@pytest.fixture
def prison(tmp_path):
    return Prison(tmp_path)


def in_threes(commands):
    return [commands[start:start + 3] for start in range(0, len(commands), 3)]


def test_misdeeds(prison):
    rounds = [(1000 if SOAK else 100, *(f"MISDEE{mode} {name}" for mode in MODES))
              for name in MISDEEDS]
    result = prison.run(rounds)
    begun = [number for number in inmates(result) if result.out(number).startswith("!")]
    assert len(begun) == len(MISDEEDS) * len(MODES)


def test_the_watchdog_ends_a_client_that_turns_real_interrupts_off(prison):
    result = prison.run([(10000, "MISDEE32 escape")])
    assert result.errorlevel(4) == 255
    assert "MISDEE32" in result.out(4)


def test_the_watchdog_guards_a_repeatable_run_too(machine):
    build_programs(machine, "MISDEE32")
    assert "ended MISDEE32" in machine.run("MISDEE32 escape", options=["--seed", 1]).out()


def test_a_client_that_escapes_again_and_again_starves_nobody(prison):
    prison.machine.write("AGAIN.BAT", ":again\n@MISDEE32 escape\n@GOTO again\n")
    build_programs(prison.machine, "MISDEE32")
    result = prison.run([(300, "AGAIN", "AGAIN")] * 2)
    assert all("ended MISDEE32" in result.out(number) for number in inmates(result))


@pytest.mark.parametrize("mode", MODES)
def test_random_instructions(prison, mode):
    prison.run([(60, *three) for three in in_threes([f"NOISE{mode} {s}" for s in seeds(24, 600)])])


@pytest.mark.parametrize("monkey", ["MONKEY86", "MONKEY16", "MONKEY32", "NMONKEY"])
def test_random_calls(prison, monkey):
    outside = prison.yard.parent / "OUTSIDE"
    outside.write_text("untouched")
    commands = [f"{monkey} {seed}" for seed in seeds(12, 240)]
    result = prison.run([(250, *three) for three in in_threes(commands)])
    calls = CALLS_PER_TALLY * sum(result.raw(number).count(TALLY) for number in inmates(result))
    print(f"{calls} random calls")
    assert calls > 0
    assert outside.read_text() == "untouched"


@pytest.mark.parametrize("display", ["desktop", "text"])
def test_random_video(prison, display):
    commands = [f"VANDAL {seed}" for seed in seeds(6, 90)]
    result = prison.run([(300, *three) for three in in_threes(commands)], ["--display", display])
    assert any(result.out(number) for number in inmates(result))


def test_death_at_any_moment(prison):
    times = dice()
    rounds = [(times.choice([0, times.randrange(500)]), f"BUSY {seed} 6000", f"BUSY 1{seed} 6000",
               f"NBUSY 2{seed} 6000") for seed in seeds(8, 100)]
    result = prison.run(rounds, ["--mem", 16, "--swap", 64])
    assert {result.errorlevel(number) for number in inmates(result)} == {255}
    assert [number for number in inmates(result) if result.out(number)] == []


def test_pages_may_change_while_the_kernel_uses_them(prison):
    result = prison.run([(200, "RUG", "RUG"), (400, *["NBUSY 1 100", "BUSY 2 100"] * 2)])
    assert {result.errorlevel(number) for number in inmates(result)} == {255}


# The least and the most that each should get of 24 MB, the error, and the limit in the log.
COURSES = {
    "GLUTTON memory": (50, 75, 0x8013, r"\d+ KB of private memory in a session"),
    "GLUTTON addresses": (300, 320, 0x8012, "1276 MB of private addresses"),
    "GLUTTON shared": (160, 384, 0x8013, r"\d+ KB of memory left for it"),
    "GLUTTON handles": (32768, 32768, 0x8016, "32768 shared handles in a session"),
    "GLUTTON nesting": (65535, 65535, 0x8017, "65535 nested locks on a block"),
    "GLUTTON descriptors": (8100, 8192, 0x8011, "8192 descriptors"),
    "GLUTTON callbacks": (256, 256, 0x8015, "256 callbacks"),
    "GLUTTON xms": (128, 128, 0xA1, "128 XMS handles"),
    "GLUTTON ems": (127, 127, 0x85, "128 EMS handles"),
    "GLUTTON files": (240, 255, 4, "255 open files in a session"),
    "GLUTTON searches": (128, 128, 4, "128 long-name searches"),
    "GLUTTON locks": (1024, 1024, 0x24, "1024 locks on an open file"),
    "GLUTTON disk": (300, 384, 0x27, r"\d+ bytes on a RAM disk"),
    "GLUTTON sessions": (10, 30, 8, r"\d+ sessions in the memory that there is"),
    "GLUTTON names": (32768, 32768, 0x8016, None),  # These two meet limits from above.
    "GLUTTON folders": (20000, 24576, 5, None),
    "NGLUTTON files": (61, 61, 4, "64 handles in a native process"),
}


def test_each_limit_is_an_error_for_the_taker_alone_and_names_itself(prison):
    result = prison.run([(20000, command) for command in COURSES], ["--mem", 24])
    for number, command in inmates(result).items():
        least, most, error, limit = COURSES[command]
        count = re.fullmatch(rf"\w+: (\d+), then error {error:X}h\n", result.out(number))
        assert count and least <= int(count[1]) <= most, result.out(number)
        taker = "NGLUTTON.EXE" if command.startswith("N") else f"session {number}"
        assert not limit or re.search(f"{taker}: no more than {limit}\n", result.kernel_log)


def test_the_limit_of_native_processes(machine):
    build_programs(machine, "NGLUTTON")
    result = machine.run("NGLUTTON processes")
    assert result.out() == "processes: 255, then error 8h\n"
    assert "NGLUTTON.EXE: no more than 256 native processes\n" in result.kernel_log


def test_refusals_cannot_flood_the_log(prison):
    began = time.monotonic()
    log = prison.run([(500, "GLUTTON KEEP xms", "GLUTTON KEEP xms", "GLUTTON KEEP ems")]).kernel_log
    assert 1 <= log.count("XMS handles") <= 1 + time.monotonic() - began
    assert log.count("EMS handles") == 1


def test_long_jobs_in_the_kernel_let_the_others_run(machine):
    """With a seed, time is a count of instructions, and the longest slice is 2.1 ms."""
    build_programs(machine, "TOIL")
    result = machine.run("TOIL", options=["--until", 1, "--seed", 1, "--swap", 64])
    gaps = [int(gap) for gap in re.findall(r"(\d+) us", result.out())]
    assert result.status == 0 and len(gaps) == 5 and max(gaps) < 5000, result.out()


def test_128_idle_sessions_fit_in_128_mb(machine):
    with machine.start(*["COMMAND"] * 128, options=["--mem", 128]) as live:
        eventually(lambda: all(live.out(number).endswith(">") for number in range(1, 129)))
        assert "no more than" not in live.kernel_log


def kill_from_a_new_session(live, victim):
    live.prefix("c")
    live.type(f"kill {victim}\n")
    eventually(lambda: live.errorlevel(victim) == 255, live.screen)
    assert "kill" not in live.out(1) + live.out(2)


@pytest.mark.parametrize("glutton, options", [
    ("GLUTTON KEEP shared", []),
    ("GLUTTON KEEP sessions", []),
    ("NGLUTTON KEEP processes", []),
    ("GLUTTON KEEP pinned", ["--swap", 256]),
])
def test_a_glutton_leaves_memory_for_the_others(machine, glutton, options):
    build_programs(machine, glutton + " NERRAND ERRAND")
    machine.write("WORK.BAT", "@ECHO OFF\nECHO sorted| SORT\n"
                  + "".join(f"{name}\nIF ERRORLEVEL 1 EXIT\n" for name in ("ERRAND", "NERRAND"))
                  + "ECHO worked\n")
    with machine.start(glutton, "COMMAND", options=["--mem", 128, *options],
                       drives=["--dir", machine.drive] * 2) as live:
        live.wait_for_output("then error")
        assert "left for it" in live.kernel_log or "sessions in the memory" in live.kernel_log
        live.prefix("2")
        live.type("work\n")
        live.wait_for_output("work\nsorted\nworked\n", session=2)
        live.type("start\n")
        live.wait_for("Cannot start a session: Not enough memory")
        kill_from_a_new_session(live, 1)


def test_the_user_can_open_a_session_when_many_gluttons_have_had_their_rations(machine):
    build_programs(machine, "GLUTTON")
    with machine.start(*["COMMAND"] * 9, options=["--mem", 32]) as live:
        eventually(lambda: all(live.out(number).endswith(">") for number in range(1, 10)))
        for number in range(3, 10):  # one by one, or who gets what would be a race
            live.prefix(str(number))
            live.type("glutton keep shared\n")
            eventually(lambda: re.search("then error|Not enough", live.out(number)), live.screen)
        live.prefix("1")
        live.type("sort <nul\n")
        live.wait_for_output("Not enough")
        kill_from_a_new_session(live, 3)


@pytest.mark.parametrize("swap", [[], ["--swap", 32]])
def test_gluttons_together_leave_the_kernel_its_reserve(prison, swap):
    result = prison.run([(20000, *[f"GLUTTON {what}"] * 4) for what in ("names", "disk", "shared")],
                        ["--mem", 16, *swap])
    assert sum("then error" in result.out(number) for number in inmates(result)) >= 6


def test_no_secret_is_in_reach(machine):
    build_programs(machine, "SNOOP")
    machine.write("KEEPER.BAT", "@SNOOP LEAVE\n@SNOOP LEAVE\n@SNOOP KEEP\n")
    result = machine.run("KEEPER", f"SNOOP {1 if SOAK else 127}", timeout=10 * PATIENCE,
                         options=["--mem", 16, "--swap", 64, "--until", 2])
    assert result.status == 0 and "done" in result.lines(2), result.out(2)


TYPICAL_WORK = """@ECHO OFF
MD D:\\SUB
COPY Z:\\HELP.TXT "D:\\SUB\\A long name" >NUL
TYPE "D:\\SUB\\A long name" | SORT >C:\\SORTED
ECHO text >\\SHAREMEM\\NOTE
DIR C:\\ >Y:\\LIST
REN D:\\SUB\\A* SHORT
DEL D:\\SUB\\SHORT
RD D:\\SUB
NERRAND
ERRAND
"""


@pytest.mark.parametrize("kind, most, short_step", [("allocation", 420, 7), ("disk", 45, 2)])
def test_each_request_fails_once(prison, kind, most, short_step):
    step = 1 if SOAK else short_step
    runs = most // step
    prison.machine.write("WORK.BAT", TYPICAL_WORK)
    build_programs(prison.machine, TYPICAL_WORK)
    result = prison.run([(20000, "WORK")] * runs, ["--option", f"fail-{kind}={step}"],
                        witnesses=False, disk_fails=kind == "disk")
    strikes = result.kernel_log.count("striking")
    print(f"{strikes} failures")
    assert strikes > 10
    assert f"striking in run {runs}\n" not in result.kernel_log, "there are more: raise `most`"


LOOK_BAT = r"""@ECHO OFF
SLEEP 0
DIR /B Z:\*.TXT
DIR /B /S F:\FAR
DIR /B E:\LOOK.BAT
COPY Z:\*.TXT NUL
CD Z:\
IF EXIST Z:\H*.TXT ECHO here
IF NOT EXIST Z:\H*.TXT ECHO not found
IF NOT EXIST F:\FAR\AWAY\NUL ECHO not found
FOR %%F IN (Z:\*.TXT) DO ECHO %%F
"""


def test_the_shell_never_blames_the_file_when_memory_fails(prison):
    runs = 160
    prison.machine.write("LOOK.BAT", LOOK_BAT)
    (prison.office / "FAR" / "AWAY" / "FILE").touch()
    result = prison.run([(20000, "LOOK")] * runs, ["--option", "fail-allocation=1"],
                        witnesses=False)
    said = [result.out(number) for number in inmates(result)]
    assert f"striking in run {runs}\n" not in result.kernel_log, "there are more: raise `runs`"
    assert [text for text in said if re.search("not found|Bad command|Invalid", text)] == []
    assert [text for text in said if text and text != said[-1]
            and "Not enough memory" not in text] == []
