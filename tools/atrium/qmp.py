"""A client of QMP, QEMU's control protocol."""
import json
import socket
import time

PATIENCE_SECONDS = 30
KEY_SECONDS = 0.012  # The keyboard controller queues few codes, and a DOS program few keys.


class Qmp:
    def __init__(self, connection: socket.socket) -> None:
        connection.settimeout(PATIENCE_SECONDS)
        self.stream = connection.makefile("rw")
        self.greeted = False

    def execute(self, command: str, arguments: dict[str, object]) -> None:
        if not self.greeted:
            self.greeted = True
            self.execute("qmp_capabilities", {})
        print(json.dumps({"execute": command, "arguments": arguments}),
              file=self.stream, flush=True)
        for line in self.stream:  # The greeting and events come between the answers.
            answer = json.loads(line)
            if "error" in answer:
                raise OSError(f"QEMU refused {command}: {answer['error']['desc']}")
            if "return" in answer:
                return
        raise ConnectionError(f"QEMU ended before it answered {command}")

    def press(self, chord: str) -> None:
        """Presses keys together, such as "alt-f", and lets them go."""
        keys = [{"type": "qcode", "data": name} for name in chord.split("-")]
        for down, order in ((True, keys), (False, keys[::-1])):
            events = [{"type": "key", "data": {"key": key, "down": down}} for key in order]
            self.execute("input-send-event", {"events": events})
            time.sleep(KEY_SECONDS / 2)
