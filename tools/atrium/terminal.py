"""The user's terminal and display: where the screen appears, and how keys reach a session."""
import os
import sys

from . import STDIN, STDOUT, tell
from .options import Options
from .qemu import PROGRAM

SCREEN_COLUMNS, SCREEN_ROWS = 80, 26
HEADLESS, IN_TERMINAL = "none", "curses"
WINDOWS = ("gtk", "sdl", "cocoa")
DOS_KEYS = bytes.maketrans(b"\n\x7f", b"\r\b")  # Enter and Backspace


def is_ours() -> bool:
    """Whether standard input is a terminal that we may read: a background job may not."""
    try:
        return os.tcgetpgrp(STDIN) == os.getpgrp()
    except OSError:
        return False


def window_kind() -> str | None:
    if sys.platform != "darwin" and not any(map(os.getenv, ["DISPLAY", "WAYLAND_DISPLAY"])):
        return None
    with os.popen(f"{PROGRAM} -display help 2>/dev/null") as answer:
        offered = answer.read().split()
    return next((kind for kind in WINDOWS if kind in offered), None)


def choose_display(options: Options) -> str:
    """The value for QEMU's -display."""
    if options.headless:
        return HEADLESS
    window = options.may_open_window and window_kind()
    if window:
        return window
    if not (is_ours() and os.isatty(STDOUT)) or os.getenv("TERM", "dumb") == "dumb":
        if options.may_open_window:
            tell("there is no display or terminal for the screen, so this run is --headless")
        return HEADLESS
    columns, rows = os.get_terminal_size(STDOUT)
    if columns < SCREEN_COLUMNS or rows < SCREEN_ROWS:
        tell(f"the screen's edges are cut off in a terminal under {SCREEN_COLUMNS}x{SCREEN_ROWS}")
    return IN_TERMINAL


class Keyboard:
    """The terminal, giving each key at once and echoing none. Ctrl-C still stops the launcher."""

    def __init__(self) -> None:
        import termios
        import tty
        self.settings = termios.tcgetattr(STDIN)
        tty.setcbreak(STDIN, termios.TCSANOW)

    def read(self, limit: int) -> bytes:
        """What has been typed, in DOS's character set; nothing once the terminal has gone."""
        typed = os.read(STDIN, limit).translate(DOS_KEYS)
        return os.fsdecode(typed).encode("cp437", "replace")

    def restore(self) -> None:
        import termios
        if is_ours():
            termios.tcsetattr(STDIN, termios.TCSADRAIN, self.settings)
