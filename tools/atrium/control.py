"""The launcher's own line to QEMU, for runs that take a screenshot or press keys."""
import socket

from . import qemu
from .png import png_from_ppm
from .process import contents, nameless_file
from .qmp import Qmp


class Control:
    """Set up before QEMU starts, which must be given `qemu_arguments` and `qemu_end`."""

    def __init__(self) -> None:
        our_end, self.qemu_end = socket.socketpair()
        self.qmp = Qmp(our_end)
        self.film = nameless_file()
        self.film_path = qemu.path_of(self.film)
        self.qemu_arguments = [*qemu.socket_arguments("control", self.qemu_end.fileno()),
                               "-mon", "chardev=control,mode=control"]

    def take_screenshot(self, path: str) -> None:
        self.qmp.execute("screendump", {"filename": self.film_path})
        with open(path, "wb") as file:
            file.write(png_from_ppm(contents(self.film)))
