"""A client of QMP, QEMU's control protocol."""
import json
import socket

PATIENCE_SECONDS = 10


class Qmp:
    def __init__(self, connection: socket.socket) -> None:
        connection.settimeout(PATIENCE_SECONDS)
        self.stream = connection.makefile("rw")
        self.execute("qmp_capabilities")

    def execute(self, command: str, arguments: dict[str, object] | None = None) -> object:
        print(json.dumps({"execute": command, "arguments": arguments or {}}),
              file=self.stream, flush=True)
        for line in self.stream:  # The greeting and events come between the answers.
            answer = json.loads(line)
            if "error" in answer:
                raise OSError(f"QEMU refused {command}: {answer['error']['desc']}")
            if "return" in answer:
                return answer["return"]
        raise ConnectionError(f"QEMU ended before it answered {command}")
