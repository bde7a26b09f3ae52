"""Reads a linked 32-bit ELF file, to make DOS's formats of it."""
import struct

FILE_HEADER = struct.Struct("<24xIII8xHxxH")  # entry, two table offsets, and their counts
SEGMENT = struct.Struct("<II4xIII8x")  # type, offset, load address, size in file and in memory
SECTION = struct.Struct("<4xII4xIIII8x")  # type, flags, offset, size, link, info
RELOCATION = struct.Struct("<II")  # address, symbol and type
SYMBOL = struct.Struct("<14xH")  # section

LOADABLE = 1
RELOCATION_TABLE = 9
OCCUPIES_MEMORY = 2
ABSOLUTE_32 = 1
UNDEFINED, NO_SECTION = 0, 0xFFF1


class Elf:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.entry: int
        self.entry, segments, sections, segment_count, section_count = FILE_HEADER.unpack_from(data)
        self.segments = [segment[1:] for segment in self.table(SEGMENT, segments, segment_count)
                         if segment[0] == LOADABLE]
        self.sections = self.table(SECTION, sections, section_count)

    def table(self, layout: struct.Struct, offset: int, count: int) -> list[tuple[int, ...]]:
        return list(layout.iter_unpack(self.data[offset:offset + count * layout.size]))

    def section_table(self, layout: struct.Struct, index: int) -> list[tuple[int, ...]]:
        _type, _flags, offset, size, _link, _info = self.sections[index]
        return self.table(layout, offset, size // layout.size)

    def image(self) -> bytes:
        """What the file puts in memory, from address 0."""
        image = bytearray(max(address + size for _, address, size, _ in self.segments if size))
        for offset, address, size, _ in self.segments:
            image[address:address + size] = self.data[offset:offset + size]
        return bytes(image)

    def memory_size(self) -> int:
        return max(address + size for _, address, _, size in self.segments)

    def pointers(self) -> list[int]:
        """Where the image holds addresses of its own. The link must have kept its relocations."""
        found = []
        for index, (kind, _, _, _, symbol_table, subject) in enumerate(self.sections):
            if kind == RELOCATION_TABLE and self.sections[subject][1] & OCCUPIES_MEMORY:
                symbols = self.section_table(SYMBOL, symbol_table)
                found += [address for address, info in self.section_table(RELOCATION, index)
                          if info & 0xFF == ABSOLUTE_32
                          and symbols[info >> 8][0] not in (UNDEFINED, NO_SECTION)]
        return found
