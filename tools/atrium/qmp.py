"""A client of QMP, QEMU's control protocol."""
import contextlib
import json
import socket
import time

PATIENCE_SECONDS = 30
KEY_SECONDS = 0.012  # The keyboard controller queues few codes, and a DOS program few keys.
ALT_SECONDS = 0.08  # Some programs look whether Alt is down only when they get to the key.


class Qmp:
    def __init__(self, connection: socket.socket) -> None:
        connection.settimeout(PATIENCE_SECONDS)
        self.connection = connection
        self.answers = connection.makefile()
        self.greeted = False

    def execute(self, command: str, arguments: dict[str, object]) -> object:
        if not self.greeted:
            self.greeted = True
            self.execute("qmp_capabilities", {})
        self.connection.sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        for line in self.answers:  # The greeting and events come between the answers.
            answer = json.loads(line)
            if "error" in answer:
                raise OSError(f"QEMU refused {command}: {answer['error']['desc']}")
            if "return" in answer:
                return answer["return"]
        raise ConnectionError(f"QEMU ended before it answered {command}")

    def press(self, chord: str) -> None:
        """Presses keys together, such as "alt-f", and lets them go."""
        names = chord.split("-")
        with contextlib.suppress(ConnectionError):  # A key can be what stops the machine.
            self.move_keys(names, down=True)
            if "alt" in names:
                time.sleep(ALT_SECONDS)
            self.move_keys(names[::-1], down=False)

    def move_keys(self, names: list[str], down: bool) -> None:
        events = [{"type": "key", "data": {"key": {"type": "qcode", "data": name}, "down": down}}
                  for name in names]
        self.execute("input-send-event", {"events": events})
        time.sleep(KEY_SECONDS / 2)
