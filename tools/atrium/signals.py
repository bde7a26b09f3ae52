"""Signals and time limits, as an exception that is raised only while the launcher waits.

Everywhere else a signal is just noted, so no packet is ever left half handled.
"""
import signal


class Interrupted(Exception):
    def __init__(self, number: int) -> None:
        self.number = number


class Waiting:
    """`with waiting:` marks a call that may block, and that a signal may cut short."""

    def __init__(self) -> None:
        self.blocked = False
        self.pending = 0

    def catch(self, numbers: list[int]) -> None:
        """Handles these signals, but for those that the caller had us ignore, as nohup does."""
        for number in numbers:
            if signal.getsignal(number) != signal.SIG_IGN or number == signal.SIGALRM:
                signal.signal(number, self.note)

    def note(self, number: int, _frame: object) -> None:
        self.pending = number
        if self.blocked:
            self.deliver()

    def deliver(self) -> None:
        number, self.pending, self.blocked = self.pending, 0, False
        raise Interrupted(number)

    def __enter__(self) -> None:
        self.blocked = True
        if self.pending:
            self.deliver()

    def __exit__(self, *_exception: object) -> None:
        self.blocked = False


def set_alarm(seconds: float) -> None:
    """Has SIGALRM arrive after so long; 0 for never."""
    signal.setitimer(signal.ITIMER_REAL, seconds)


waiting = Waiting()
