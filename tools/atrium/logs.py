"""The files of --logs. Each is written as its news arrives, so a stopped run keeps them."""
import contextlib
import fcntl
import io
import os
import re

from .process import nameless_file
from .screen import screen_text


class WholeLines:
    """A pipe into a file that has another writer too. It passes on no half of a line."""

    def __init__(self, file: int) -> None:
        self.file = file
        self.outlet, self.inlet = os.pipe()
        os.set_blocking(self.outlet, False)
        self.unfinished = b""

    def pass_on(self) -> None:
        with contextlib.suppress(BlockingIOError):
            while True:
                self.unfinished += os.read(self.outlet, io.DEFAULT_BUFFER_SIZE)
        lines, newline, self.unfinished = self.unfinished.rpartition(b"\n")
        os.write(self.file, lines + newline)

    def finish(self) -> None:
        self.pass_on()
        os.write(self.file, self.unfinished)


class Logs:
    def __init__(self, folder: str | None, session_count: int) -> None:
        self.folder = folder
        self.serial: WholeLines | None = None
        if folder is None:
            self.kernel_log = nameless_file()
            fcntl.fcntl(self.kernel_log, fcntl.F_SETFL, os.O_APPEND)  # QEMU writes to it too
            return
        os.makedirs(folder, exist_ok=True)
        for name in os.listdir(folder):
            if re.fullmatch(r"\d+\.(out|exit|screen)", name):
                os.remove(os.path.join(folder, name))  # or it would pass for this run's
        self.kernel_log = os.open(os.path.join(folder, "kernel.log"),
                                  os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND, 0o666)
        for session in range(1, session_count + 1):
            self.output(session, b"")

    def serial_descriptor(self, logs_calls: bool) -> int:
        """Where QEMU is to write the serial port's bytes, which come one at a time."""
        if not logs_calls:
            return self.kernel_log
        self.serial = WholeLines(self.kernel_log)
        return self.serial.inlet

    def store(self, name: str, mode: str, data: bytes) -> None:
        if self.folder is not None:
            with open(os.path.join(self.folder, name), mode) as file:
                file.write(data)

    def output(self, session: int, data: bytes) -> None:
        self.store(f"{session}.out", "ab", data)

    def kernel_line(self, _session: int, line: bytes) -> None:
        os.write(self.kernel_log, line + b"\n")

    def exit(self, session: int, errorlevel: int) -> None:
        self.store(f"{session}.exit", "wb", b"%d\n" % errorlevel)

    def screen(self, session: int, packet: bytes) -> None:
        columns, _rows = packet[:2]
        self.store(f"{session}.screen", "wb", screen_text(packet[2:], columns or 1).encode())
