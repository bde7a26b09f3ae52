"""No guest can hurt the kernel or another session. The warden does most of the checking."""
import re

import pytest

from harness import PATIENCE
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


# What GLUTTON takes: the least and the most that it should get of 24 MB, and then the error.
COURSES = {
    "memory": (50, 75, 0x8013),
    "addresses": (300, 320, 0x8012),
    "shared": (200, 384, 0x8013),
    "names": (32768, 32768, 0x8016),
    "handles": (32768, 32768, 0x8016),
    "descriptors": (8100, 8192, 0x8011),
    "files": (240, 255, 4),
    "locks": (1024, 1024, 0x24),
    "disk": (300, 384, 0x27),
    "folders": (20000, 24576, 5),
    "sessions": (12, 30, 8),
}


def test_each_limit_is_an_error_for_the_taker_alone(prison):
    result = prison.run([(20000, f"GLUTTON {what}") for what in COURSES], ["--mem", 24])
    for number, (what, (least, most, error)) in zip(inmates(result), COURSES.items()):
        count = re.fullmatch(rf"{what}: (\d+), then error {error:X}h\n", result.out(number))
        assert count and least <= int(count[1]) <= most, result.out(number)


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
