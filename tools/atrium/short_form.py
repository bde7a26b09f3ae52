"""`atrium PROGRAM.EXE ARGS`: one session in the current folder, spelled as `atrium run`."""
import os

from . import STDERR, STDIN, STDOUT, WrongCall
from .options import Options, parse

REDIRECTIONS = set("<>|")


def quote(word: str) -> str:
    """Spells a word so that it passes through COMMAND.COM as one argument."""
    if '"' in word and REDIRECTIONS & set(word):
        raise WrongCall(f"DOS cannot pass {word!r}: take out the quotation mark, or all of < > |")
    word = word.replace("%", "%%").replace('"', '\\"')
    return f'"{word}"' if not word or set(word) & (REDIRECTIONS | set(" \t")) else word


def locate(program: str) -> tuple[str, list[str]]:
    """The program's DOS path, and the options that put it in reach: outside C:, it is on D:."""
    if "/" not in program:
        return program, []
    if not os.path.isfile(program):
        raise WrongCall(f"there is no program {program}; check its path")
    relative = os.path.relpath(program)
    if relative.startswith("../"):
        folder, name = os.path.split(os.path.abspath(program))
        return f"D:\\{name}", ["--dir-ro", folder]
    return ".\\" + relative.replace("/", "\\"), []


def options_for(program: str, arguments: list[str]) -> Options:
    path, drives = locate(program)
    command = " ".join(quote(word) for word in [path, *arguments])
    options = parse(["--dir", ".", *drives, "-s", command])
    options.headless = not all(os.isatty(stream) for stream in (STDIN, STDOUT, STDERR))
    options.may_open_window = False
    return options
