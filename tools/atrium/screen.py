"""A text screen as the kernel sends it, and its characters in Unicode."""
import struct

FRAME = struct.Struct("<BB?x")  # the cursor's column, row and visibility; then the cells

# Code page 437 on a screen, where the control codes have glyphs too.
GLYPHS = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼"
SCREEN_CHARACTERS = dict(enumerate(GLYPHS)) | {0x7F: "⌂"}


def screen_characters(cells: bytes) -> str:
    return cells.decode("cp437").translate(SCREEN_CHARACTERS)


def screen_text(cells: bytes, columns: int) -> str:
    text = screen_characters(cells)
    rows = (text[start:start + columns] for start in range(0, len(text), columns))
    return "".join(row.rstrip() + "\n" for row in rows)
