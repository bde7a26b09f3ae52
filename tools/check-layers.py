"""Checks that includes point one way:  boot -> kernel <- vdm <- dpmi,  and userland sees only abi/.

    python3 tools/check-layers.py [ROOT]
"""
import posixpath
import re
import sys
from collections.abc import Iterator
from pathlib import Path

MAY_INCLUDE = {
    "boot": ("boot/", "kernel/"),
    "kernel": ("kernel/",),
    "vdm": ("vdm/", "kernel/"),
    "dpmi": ("dpmi/", "vdm/", "kernel/"),
    "userland": ("userland/", "kernel/abi/", "vdm/abi/"),
}
INCLUDE = re.compile(r'\s*[#%]\s*include\s*["<](.+?)[">]')


def crosses(layer: str, included: str) -> bool:
    path = posixpath.normpath(included)
    names_a_layer = path.split("/")[0] in (*MAY_INCLUDE, "tests", "..")
    return names_a_layer and not path.startswith(MAY_INCLUDE[layer])


def faults(root: Path, layer: str) -> Iterator[str]:
    for path in sorted((root / layer).rglob("*")):
        if path.suffix in (".c", ".h", ".asm", ".inc"):
            for number, line in enumerate(path.read_text().splitlines(), 1):
                if (found := INCLUDE.match(line)) and crosses(layer, found[1]):
                    yield f"{path}:{number}: {layer}/ may not include {found[1]}"


def main(root: Path) -> int:
    found = [fault for layer in MAY_INCLUDE for fault in faults(root, layer)]
    for fault in found:
        print(fault, file=sys.stderr)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if len(sys.argv) > 1 else ".")))
