"""Measures of Atrium alone, with many sessions. No peer has more than one."""
import re
import resource
import socket
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from atrium.qmp import Qmp

from .jobs import PRIMES_PER_SIEVE
from .systems import TIME_LIMIT

IDLE_SECONDS = 5
RACERS = 16
SIEVES, TURNS = 32000, 9
HOG = "WORK32 sieve 100000000"


def command(launcher: Path, programs: Path, sessions: list[str], *options: str) -> list[str | Path]:
    return [launcher, "run", "--headless", f"--dir={programs}", f"--timeout={TIME_LIMIT}", *options,
            *(word for session in sessions for word in ("-s", session))]


def output_of(words: list[str | Path]) -> str:
    return subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, check=True,
                          timeout=2 * TIME_LIMIT).stdout.decode("cp437")


def idle_share(crowd: list[str], launcher: Path, programs: Path) -> str:
    def cpu_seconds(sleep: int) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output_of(command(launcher, programs, [f"SLEEP {sleep}"] + crowd, "--until=1"))
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    share = (cpu_seconds(2 + 4 * IDLE_SECONDS) - cpu_seconds(2)) / (4 * IDLE_SECONDS)
    return f"{share:.1%} of a core"


def idle_memory(launcher: Path, programs: Path) -> str:
    (programs / "LOOK.BAT").write_text(f"@SLEEP {IDLE_SECONDS}\n@TOP /N:1\n")
    output = output_of(command(launcher, programs, ["LOOK"] + ["COMMAND"] * 128, "--until=1",
                               "--mem=128"))
    sizes = [int(size) for size in re.findall(r"(?m)\d+ COMMAND .* (\d+)K\r?$", output)]
    return f"{len(sizes)} alive, at most {max(sizes, default=0)} KB resident each"


def shares(launcher: Path, programs: Path) -> str:
    """How many sieves each session finishes between the same two moments."""
    output = output_of(command(launcher, programs, [f"WORK32 race {RACERS}"] * RACERS))
    counts = [int(count) for count in re.findall(r"result (\d+)", output)]
    mean = statistics.mean(counts)
    return f"{len(counts)} shares, {min(counts) / mean:.1%} to {max(counts) / mean:.1%} of the mean"


def joint_rate(launcher: Path, programs: Path) -> str:
    """The same work in one session and split among many, by turns, since the host drifts."""
    def seconds(sessions: int, count: int) -> float:
        start = time.perf_counter()
        output = output_of(command(launcher, programs, [f"WORK32 sieve {count}"] * sessions))
        if output.count(f"result {count * PRIMES_PER_SIEVE}") != sessions:
            raise ValueError(f"wrong result: {output}")
        return time.perf_counter() - start

    def work_time(sessions: int) -> float:
        return seconds(sessions, SIEVES // sessions) - seconds(sessions, 0)
    rates = [work_time(1) / work_time(RACERS) for _ in range(TURNS)]
    return f"{statistics.median(rates):.2f}x ({min(rates):.2f} to {max(rates):.2f}) one session's"


def wait_until(condition: Callable[[], bool]) -> float:
    start = time.perf_counter()
    while not condition():
        if time.perf_counter() - start > TIME_LIMIT:
            raise TimeoutError("the machine does not answer")
        time.sleep(0.0002)
    return time.perf_counter() - start


def key_to_echo(launcher: Path, programs: Path) -> str:
    """From sending a key to QEMU until its echo is in the launcher's log."""
    path, log = str(programs / "qmp"), programs / "logs" / "1.out"
    words = command(launcher, programs, ["COMMAND"] + [HOG] * 8, f"--qmp={path}",
                    f"--logs={log.parent}")
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as machine:
        try:
            wait_until(lambda: log.exists() and b">" in log.read_bytes())
            with socket.socket(socket.AF_UNIX) as connection:
                connection.connect(path)
                qmp = Qmp(connection)
                delays = [time_a_key(qmp, log) for _ in range(21)]
        finally:
            machine.terminate()
    return f"median {statistics.median(delays) * 1000:.1f} ms, at most {max(delays) * 1000:.1f}"


def time_a_key(qmp: Qmp, log: Path) -> float:
    def send(down: bool) -> None:
        key = {"down": down, "key": {"type": "qcode", "data": "a"}}
        qmp.execute("input-send-event", {"events": [{"type": "key", "data": key}]})
    time.sleep(0.1)
    size, start = log.stat().st_size, time.perf_counter()
    send(down=True)
    wait_until(lambda: log.stat().st_size > size)
    delay = time.perf_counter() - start
    send(down=False)
    return delay


MEASURES: dict[str, Callable[[Path, Path], str]] = {
    "crowd: the joint rate of 16 busy sessions": joint_rate,
    "crowd: the shares of 16 busy sessions": shares,
    "crowd: 32 sessions at the prompt": partial(idle_share, ["COMMAND"] * 32),
    "crowd: 32 sessions waiting on a lock": partial(idle_share, ["WORK32 hold 1000"] * 33),
    "crowd: 128 idle sessions in 128 MB": idle_memory,
    "crowd: key to echo beside 8 hogs": key_to_echo,
}
