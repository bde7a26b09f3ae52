"""The QEMU process, and files for it that have no name.

Nothing outlives the launcher, even when that is killed outright: a nameless file goes with its
last descriptor, and a guard process ends QEMU when the launcher's end of a pipe closes.
"""
import os
import signal
import socket

from . import STDERR, STDIN, STDOUT, WrongCall


def nameless_file(size: int = 0) -> int:
    """Opens a file that no folder lists: in memory, unless it is to have a given (large) size."""
    if not size and hasattr(os, "memfd_create"):
        return os.memfd_create("atrium")
    import tempfile
    with tempfile.TemporaryFile() as file:
        file.truncate(size)
        return os.dup(file.fileno())


def contents(descriptor: int) -> bytes:
    return os.pread(descriptor, os.fstat(descriptor).st_size, 0)


def start_guard(victim: int) -> int:
    """Forks a process that kills `victim` as soon as this one has gone. Returns its id."""
    lifeline, held_end = os.pipe()
    guard = os.fork()
    if guard:
        os.close(lifeline)
        return guard
    try:
        os.setsid()
        for descriptor in (held_end, STDIN, STDOUT, STDERR):
            os.close(descriptor)
        os.read(lifeline, 1)
        os.kill(victim, signal.SIGKILL)
    finally:
        os._exit(0)


class Qemu:
    def __init__(self, arguments: list[str], uses_terminal: bool, hand_over: socket.socket) -> None:
        """Starts QEMU, and leaves it the only holder of `hand_over`."""
        self.uses_terminal = uses_terminal
        self.messages = nameless_file()
        streams = {STDERR: self.messages}
        if not uses_terminal:
            streams |= {STDIN: os.open(os.devnull, os.O_RDONLY), STDOUT: self.messages}
        actions = [(os.POSIX_SPAWN_DUP2, source, stream) for stream, source in streams.items()]
        # Out of the terminal's process group, QEMU survives Ctrl-C until the kernel has flushed.
        group = os.getpgrp() if uses_terminal else 0
        try:
            self.pid = os.posix_spawnp(arguments[0], arguments, os.environ,
                                       file_actions=actions, setpgroup=group)
        except FileNotFoundError:
            raise WrongCall(f"{arguments[0]} is missing; install QEMU (qemu-system-x86)") from None
        hand_over.close()
        self.guard = start_guard(self.pid)

    def end(self) -> None:
        """Ends QEMU: at once, unless it has to put the terminal back first."""
        os.kill(self.pid, signal.SIGTERM if self.uses_terminal else signal.SIGKILL)
        os.kill(self.guard, signal.SIGKILL)
        os.waitpid(self.guard, 0)
        os.waitpid(self.pid, 0)

    def complaints(self) -> str:
        return contents(self.messages).decode(errors="replace").strip()
