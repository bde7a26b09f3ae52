"""The launcher: runs Atrium in QEMU, and builds programs for it.

Its start-up time is part of every run, so the modules that a plain run loads keep away from the
standard library's slow imports (dataclasses, json, pathlib, subprocess, tempfile, typing).
"""
import os

# Where the kernel, the ISO and the SDK are: this package is HOME/lib/atrium.
HOME = os.path.normpath(os.path.join(os.path.dirname(__file__), "..", ".."))

# Exit statuses that are the launcher's own.
WRONG_CALL = 2
TIMED_OUT = 124
CRASHED = 125
SIGNALLED = 128  # plus the signal's number

STDIN, STDOUT, STDERR = 0, 1, 2


class WrongCall(Exception):
    """The user asked for the impossible. The message says what to do instead."""


def tell(message: str) -> None:
    """Tells the user something, on standard error."""
    os.write(STDERR, os.fsencode(f"atrium: {message}\n"))
