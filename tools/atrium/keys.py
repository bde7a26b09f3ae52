"""From what a terminal sends to the keys of a PC's US keyboard, by QEMU's names for them.

A chord is keys that are down together, with hyphens between them: "ctrl-c".
"""
import re
from collections.abc import Iterator

PREFIX = "ctrl-bracket_right"

# Each key's character, alone and with Shift.
CHARACTERS = {"minus": "-_", "equal": "=+", "bracket_left": "[{", "bracket_right": "]}",
              "backslash": "\\|", "semicolon": ";:", "apostrophe": "'\"", "grave_accent": "`~",
              "comma": ",<", "dot": ".>", "slash": "/?", "spc": " "}
CHARACTERS |= {digit: digit + shifted for digit, shifted in zip("1234567890", "!@#$%^&*()")}
CHARACTERS |= {letter: letter + letter.upper() for letter in "abcdefghijklmnopqrstuvwxyz"}

CHORDS = {character: "shift-" * shifted + key
          for key, characters in CHARACTERS.items() for shifted, character in enumerate(characters)}
CHORDS |= {chr(code): "ctrl-" + CHORDS[chr(code + ord("@")).lower()] for code in range(ord(" "))}
CHORDS |= {"\r": "ret", "\n": "ret", "\t": "tab", "\b": "backspace", "\x7f": "backspace",
           "\x1b": "esc"}

# The keys that xterm and its kin send as ESC [ or ESC O, and then a letter, or a number and a ~.
SEQUENCES = {"A": "up", "B": "down", "C": "right", "D": "left", "H": "home", "F": "end",
             "P": "f1", "Q": "f2", "R": "f3", "S": "f4", "Z": "shift-tab",
             "1": "home", "2": "insert", "3": "delete", "4": "end", "5": "pgup", "6": "pgdn",
             "7": "home", "8": "end"}
SEQUENCES |= {number: f"f{index}"
              for index, number in enumerate("11 12 13 14 15 17 18 19 20 21 23 24".split(), 1)}
MODIFIERS = ("shift-", "alt-", "ctrl-")  # by their bits in a sequence's second number, less one

KEY = re.compile(r"\x1b[\[O](\d*)(?:;(\d+))?([A-Z~])|(\x1b(?=[^\x1b]))?(.)", re.S)


def chords_in(typed: str) -> Iterator[str]:
    """Yields a chord for each key. A character that no key has is yielded as it is."""
    for number, modifiers, letter, with_alt, character in KEY.findall(typed):
        if character in CHORDS:
            yield ("alt-" if with_alt else "") + CHORDS[character]
        elif character:
            yield character
        elif key := SEQUENCES.get(number if letter == "~" else letter):
            held = int(modifiers or 1) - 1
            yield "".join(name for bit, name in enumerate(MODIFIERS) if held >> bit & 1) + key
