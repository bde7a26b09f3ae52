"""Which of the launcher's streams gets what a session writes, and in what shape."""
import os
import select
import signal
import sys

from . import STDERR, STDOUT
from .signals import Interrupted, waiting


def write(stream: int, data: bytes) -> None:
    """Writes all of `data`: as it is to a file or pipe, and in its own encoding to a terminal."""
    if os.isatty(stream):
        data = data.decode("cp437").encode(sys.getfilesystemencoding(), "replace")
    rest = memoryview(data)
    while rest:
        with waiting:
            try:
                rest = rest[os.write(stream, rest):]
            except BlockingIOError:
                select.select([], [stream], [])
            except BrokenPipeError:
                raise Interrupted(signal.SIGPIPE) from None


class Output:
    """Shows nothing: the screen does. The subclasses are for runs that a script watches."""

    def console(self, session: int, data: bytes) -> None:
        """A session wrote to its console."""

    def finish(self) -> None:
        """The machine has stopped."""


class PrefixedLines(Output):
    """Whole lines, each behind its session's number."""

    def __init__(self, stream: int) -> None:
        self.stream = stream
        self.unfinished: dict[int, bytes] = {}

    def console(self, session: int, data: bytes) -> None:
        *lines, self.unfinished[session] = (self.unfinished.get(session, b"") + data).split(b"\n")
        write(self.stream, b"".join(b"[%d] %s\n" % (session, line) for line in lines))

    def finish(self) -> None:
        for session, line in sorted(self.unfinished.items()):
            if line:
                self.console(session, b"\n")


class LoneSession(PrefixedLines):
    """Session 1 as a host command. Its console stays out of a piped standard output, and so do
    the lines of any session that it starts."""

    def __init__(self) -> None:
        super().__init__(STDERR)
        self.console_stream = STDOUT if os.isatty(STDOUT) else STDERR

    def console(self, session: int, data: bytes) -> None:
        if session == 1:
            write(self.console_stream, data)
        else:
            super().console(session, data)


class Afterwards(Output):
    """Holds output back while the machine's screen fills the terminal, and then leaves it there."""

    def __init__(self, output: Output) -> None:
        self.output = output
        self.held: list[tuple[int, bytes]] = []

    def console(self, session: int, data: bytes) -> None:
        self.held.append((session, data))

    def finish(self) -> None:
        for session, data in self.held:
            self.output.console(session, data)
        self.output.finish()
