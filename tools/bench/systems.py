"""How each system runs a DOS command. A run gets a fresh copy of the programs, and only the
emulator's own life is timed."""
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

TIME_LIMIT = 60
MEMORY_MB = 64
DISK_SECTORS = 512 * 16 * 63
HOST = "HOST.EXE"  # the DPMI host, among the programs

FREEDOS_CONFIG = ("SWITCHES=/F /N", "DOS=HIGH", r"DEVICE=A:\FREEDOS\BIN\HIMEMX.EXE", "FILES=40",
                  r"SHELL=A:\COMMAND.COM A:\ /P=A:\FDAUTO.BAT")
DOSBOX_CONFIG = ("[dosbox]", "memsize=63", "[cpu]", "core=dynamic", "cycles=max", "[mixer]",
                 "nosound=true", "[autoexec]")


@dataclass
class Run:
    seconds: float
    output: str


def timed(command: list[str | Path]) -> Run:
    """Raises subprocess.TimeoutExpired."""
    start = time.perf_counter()
    ran = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=TIME_LIMIT,
                         env={**os.environ, "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"})
    return Run(time.perf_counter() - start, ran.stdout.decode("cp437"))


def mtools(*command: str | Path, text: bytes = b"") -> str:
    return subprocess.run(command, input=text, capture_output=True).stdout.decode("cp437")


def make_disk(drive: Path) -> tuple[Path, str]:
    """A disk with one FAT16 partition that holds these files, and its name for mtools."""
    image = drive.parent / "c.img"
    first, count = 63, DISK_SECTORS - 63
    entry = (bytes([0x80, 1, 1, 0, 0x06, 15, 0x7F, 0xFF])
             + first.to_bytes(4, "little") + count.to_bytes(4, "little"))
    image.write_bytes(bytes(446) + entry + bytes(48) + b"\x55\xAA")
    os.truncate(image, DISK_SECTORS * 512)
    volume = f"{image}@@{first * 512}"
    mtools("mformat", "-i", volume, "-T", str(count), "-h", "16", "-s", "63", "-H", str(first),
           "::")
    mtools("mcopy", "-i", volume, *drive.iterdir(), "::")
    return image, volume


class System:
    name: str

    def run(self, programs: Path, command: str, needs_host: bool, copies: int = 1) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            drive = Path(shutil.copytree(programs, Path(folder) / "c"))
            return self.start(drive, command, [f"{HOST} -r"] * needs_host, copies)

    def start(self, drive: Path, command: str, preamble: list[str], copies: int) -> Run:
        raise NotImplementedError


class Atrium(System):
    def __init__(self, launcher: Path, on_fat: bool) -> None:
        self.name = "Atrium, FAT" if on_fat else "Atrium"
        self.launcher, self.on_fat = launcher, on_fat

    def start(self, drive: Path, command: str, preamble: list[str], copies: int) -> Run:
        mount = f"--disk={make_disk(drive)[0]}" if self.on_fat else f"--dir={drive}"
        return timed([self.launcher, "run", "--headless", f"--mem={MEMORY_MB}", mount,
                      *["-s", command] * copies])


class DosBox(System):
    name = "DOSBox"

    def start(self, drive: Path, command: str, preamble: list[str], copies: int) -> Run:
        config, log = drive.parent / "dosbox.conf", drive / "LOG.TXT"
        config.write_text("\n".join((*DOSBOX_CONFIG, f"mount c {drive}", "c:", *preamble,
                                     f"{command} >LOG.TXT", "exit", "")))
        seconds = timed(["dosbox", "-conf", config]).seconds
        return Run(seconds, log.read_text("cp437") if log.exists() else "")


class FreeDos(System):
    name = "FreeDOS"

    def __init__(self, floppy: Path) -> None:
        self.floppy = floppy

    def start(self, drive: Path, command: str, preamble: list[str], copies: int) -> Run:
        floppy = shutil.copyfile(self.floppy, drive.parent / "a.img")
        batch = ("@ECHO OFF", "C:", *preamble, f"{command} >LOG.TXT", "LEAVE")
        for name, lines in (("FDCONFIG.SYS", FREEDOS_CONFIG), ("FDAUTO.BAT", batch)):
            mtools("mcopy", "-o", "-i", floppy, "-", f"::{name}",
                   text="\r\n".join((*lines, "")).encode())
        image, volume = make_disk(drive)
        seconds = timed([
            "qemu-system-i386", "-accel", "tcg", "-nic", "none", "-m", str(MEMORY_MB),
            "-display", "none", "-no-reboot", "-boot", "a",
            "-drive", f"file={floppy},format=raw,if=floppy",
            "-drive", f"file={image},format=raw,if=virtio",
            "-device", "isa-debug-exit,iobase=0xf4,iosize=1"]).seconds
        return Run(seconds, mtools("mtype", "-i", volume, "::LOG.TXT"))
