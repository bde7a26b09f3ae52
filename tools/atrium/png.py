"""PNG files. Not every QEMU writes them, but all write PPM."""
import struct
import zlib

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
