"""The machine's screen as a PNG file. Not every QEMU writes PNG, but all write PPM."""
import socket
import struct
import zlib

from . import qemu
from .process import contents, nameless_file
from .qmp import Qmp

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
BITS_PER_SAMPLE, COLOUR_TYPE_RGB, BYTES_PER_PIXEL = 8, 2, 3
NO_FILTER = b"\0"


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_from_ppm(ppm: bytes) -> bytes:
    _magic, size, _depth, pixels = ppm.split(b"\n", 3)
    width, height = map(int, size.split())
    stride = width * BYTES_PER_PIXEL
    rows = b"".join(NO_FILTER + pixels[y * stride:(y + 1) * stride] for y in range(height))
    header = struct.pack(">IIBBxxx", width, height, BITS_PER_SAMPLE, COLOUR_TYPE_RGB)
    return (PNG_SIGNATURE + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows))
            + chunk(b"IEND", b""))


class Camera:
    """Set up before QEMU starts, which must be given `qemu_arguments`."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.film = nameless_file()
        self.film_path = qemu.path_of(self.film)
        self.connection, self.qemu_end = socket.socketpair()
        self.qemu_arguments = [*qemu.socket_arguments("camera", self.qemu_end.fileno()),
                               "-mon", "chardev=camera,mode=control"]

    def shoot(self) -> None:
        Qmp(self.connection).execute("screendump", {"filename": self.film_path})
        with open(self.path, "wb") as file:
            file.write(png_from_ppm(contents(self.film)))
