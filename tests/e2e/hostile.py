"""Runs hostile programs under tests/guest/hostile/warden.c.

ATRIUM_SEED chooses the random numbers, and ATRIUM_SOAK=1 makes each test longer.
"""
import os
import random
import re
import subprocess

from harness import GUEST, PATIENCE, Machine

SEED = int(os.environ.get("ATRIUM_SEED", 1))
SOAK = bool(os.environ.get("ATRIUM_SOAK"))
MODES = (86, 16, 32)
MISDEEDS = re.findall(r'^deed "(\w+)"', (GUEST / "hostile/misdeed.asm").read_text(), re.MULTILINE)

# name: source, target, flags
PROGRAMS = {
    **{f"{name.upper()}.EXE": (f"{name}.c", "dpmi32", [])
       for name in ("warden", "witness", "glutton", "busy", "snoop", "scribe", "errand", "toil")},
    **{f"{name.upper()[:6]}{mode}.COM": (f"{name}.asm", None, [f"-DMODE={mode}"])
       for name in ("misdeed", "noise") for mode in MODES},
    "MONKEY86.COM": ("monkey.c", "real", []),
    "MONKEY16.COM": ("monkey.c", "dpmi16", []),
    "MONKEY32.EXE": ("monkey.c", "dpmi32", []),
    "VANDAL.COM": ("vandal.c", "real", []),
    "NMONKEY.EXE": ("native_monkey.c", "native", []),
    "NGLUTTON.EXE": ("native_glutton.c", "native", []),
    "NERRAND.EXE": ("errand.c", "native", []),
    "RUG.EXE": ("rug.c", "native", []),
    "NBUSY.EXE": ("busy.c", "native", []),
}


def seeds(short, long):
    """The seeds for one test: so many in an ordinary run, and so many in a soak."""
    return range(SEED * 10000, SEED * 10000 + (long if SOAK else short))


def dice(seed=SEED):
    return random.Random(seed)


def build_programs(machine, text):
    """Builds those that `text` names."""
    for name, (source, target, flags) in PROGRAMS.items():
        if re.search(rf"\b{name[:-4]}\b", text) and not (machine.drive / name).exists():
            machine.build(f"hostile/{source}", target, name, flags)


def fsck(image):
    """What fsck.fat has to say, without its first line and its last."""
    checked = subprocess.run(["fsck.fat", "-n", image], capture_output=True, errors="replace",
                             env={"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"})
    # DOS allows more letters in a label than the checker does.
    return [line for line in checked.stdout.splitlines()[1:-1]
            if line and not re.match("Volume label .* valid|  Auto-removing label|Leaving", line)]


def damage_on(image):
    """The same, without lost clusters, a stale free count, and a second table that lags.
    Indented lines only add to the one above."""
    harmless = "^ |^Reclaimed|^Free cluster summary|^FATs differ"
    lines = fsck(image)
    return lines if any(not re.search(harmless, line) for line in lines) else []


class Prison:
    """C: is a host folder and D: a FAT disk, for the inmates to ruin. The programs are on E:, which
    is read-only, and the witnesses work on F:."""

    def __init__(self, folder):
        self.machine = Machine(folder)
        self.disk = self.machine.make_disk(8)
        self.yard, self.office = folder / "yard", folder / "office"
        self.yard.mkdir()
        (self.office / "FAR" / "AWAY").mkdir(parents=True)

    def run(self, rounds, options=(), witnesses=True, disk_fails=False):
        """Each round is a time in milliseconds, and the commands to run at once."""
        plan = "".join(f"{time} {'; '.join(commands)}\n" for time, *commands in rounds)
        self.machine.write("PLAN", plan)
        build_programs(self.machine, plan + "WARDEN" + " WITNESS" * witnesses)
        result = self.machine.run(
            "WARDEN E:\\PLAN" + " F:\\FAR\\AWAY" * witnesses,
            options=["--until", 1, "--no-pipes", "--env", "PATH=Z:\\;E:\\", *options],
            drives=["--dir", self.yard, "--disk", self.disk, "--dir-ro", self.machine.drive,
                    "--dir", self.office],
            timeout=PATIENCE * (10 if SOAK else 1))
        report = "\n".join([f"ATRIUM_SEED={SEED}", *result.lines()[-16:], result.out(2)[-500:],
                            result.stderr.decode("cp437")[-500:] * (result.status != 1)])
        assert result.status == 0 and "done" in result.lines(), report
        damage = (damage_on if disk_fails else fsck)(self.disk)
        assert not damage, f"ATRIUM_SEED={SEED}: {damage}"
        return result


def inmates(result):
    """The command of each session that the warden started, by its number."""
    return {int(number): command
            for number, command in re.findall(r"session (\d+): (.*)", result.out())}
