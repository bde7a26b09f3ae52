"""Looking at the desktop, moving its mouse, and computing what it should show."""
import time
from contextlib import contextmanager

from PIL import Image, ImageChops

from harness import eventually

BAR = 16  # the height of a title, and of the status line
TILE_WIDTH, TILE_HEIGHT = 640, 504
COLOURS = [tuple(0x55 * (i >> 3) + 0xAA * (i >> bit & 1) for bit in (2, 1, 0)) for i in range(16)]
COLOURS[6] = (0xAA, 0x55, 0x00)


@contextmanager
def desktop(machine, *sessions, options=(), **settings):
    with machine.start(*sessions, options=["--display", "desktop", *options], **settings) as live:
        yield live


def screenshot(live):
    path = live.folder / "screen.ppm"
    live.qmp.execute("screendump", {"filename": str(path)})
    with Image.open(path) as image:
        return image.convert("RGB")


def tile_area(index):
    left, top = index % 2 * TILE_WIDTH, index // 2 * TILE_HEIGHT
    return left, top + BAR, left + TILE_WIDTH, top + TILE_HEIGHT


def centred(image, area, size):
    left, top = (area[0] + area[2] - size[0]) // 2, (area[1] + area[3] - size[1]) // 2
    return image.crop((left, top, left + size[0], top + size[1]))


def compute(width, height, colour_at):
    """A picture at the size that a tile gives it."""
    image = Image.new("RGB", (width, height))
    image.putdata([colour_at(x, y) for y in range(height) for x in range(width)])
    return enlarge(image, 2 if width <= 400 else 1, 2 if height <= 300 else 1)


def enlarge(image, across, down):
    return image.resize((image.width * across, image.height * down), Image.Resampling.NEAREST)


def wait_for_picture(live, area, picture):
    def difference():
        shown = centred(screenshot(live), area, picture.size)
        return ImageChops.difference(shown, picture).getbbox()
    eventually(lambda: not difference(), lambda: f"{area} differs within {difference()}")


def count(image, colour):
    return next((n for n, found in image.getcolors(1 << 24) if found == colour), 0)


def wait_for_colours(live, area, least):
    """Waits until the area has at least so many pixels of each colour."""
    def counts():
        image = screenshot(live).crop(area)
        return {colour: count(image, colour) for colour in least}
    eventually(lambda: all(n >= least[colour] for colour, n in counts().items()), counts)


def send(live, *events):
    live.qmp.execute("input-send-event", {"events": list(events)})
    time.sleep(0.02)


def move(live, right, down):
    send(live, *({"type": "rel", "data": {"axis": axis, "value": value}}
                 for axis, value in (("x", right), ("y", down))))


def button(live, name, down):
    send(live, {"type": "btn", "data": {"button": name, "down": down}})


def click(live, name="left"):
    button(live, name, True)
    button(live, name, False)


def pattern(x, y):
    """What tests/guest/picture.c draws."""
    return (x // 3 ^ y // 5) * 0x010305 + y // 40


def widen(value, bits):
    value &= (1 << bits) - 1
    return value << 8 - bits | value >> 2 * bits - 8


PALETTE = [(widen(i % 64, 6), widen(i // 4, 6), widen(63 - i % 32, 6)) for i in range(256)]


def indexed(width, height, palette):
    return compute(width, height, lambda x, y: palette[pattern(x, y) % len(palette)])
