"""What is timed. Most jobs are functions of tests/bench/work.c."""
from dataclasses import dataclass

PRIMES_PER_SIEVE = 1028
PIECES_IN_32_MB = 1171


@dataclass
class Job:
    title: str
    command: str
    empty: str  # the same program, with nothing to do; its time is subtracted
    expected: str
    steps: int = 1  # the time shown is that of one
    uses_files: bool = False
    has_peers: bool = True
    copies: int = 1  # sessions that run it at once

    @property
    def needs_host(self) -> bool:
        return "32" in self.command.split()[0]


def work(title: str, bits: int, function: str, count: int, steps: int = 0, *, each: int = 1,
         uses_files: bool = False, has_peers: bool = True, copies: int = 1) -> Job:
    program = f"WORK{bits} {function}"
    return Job(title, f"{program} {count}", f"{program} 0", f"result {count * each}",
               steps or count, uses_files, has_peers, copies)


JOBS = [
    Job("launch to exit", "WORK16 sieve 0", "", "result 0"),
    work("sieve, real mode", 16, "sieve", 8000, 1, each=PRIMES_PER_SIEVE),
    work("sieve, 32-bit", 32, "sieve", 8000, 1, each=PRIMES_PER_SIEVE),
    work("sieve, split among 16 sessions", 32, "sieve", 500, 1, each=PRIMES_PER_SIEVE,
         has_peers=False, copies=16),
    work("write and read 32 MB", 16, "big_file", PIECES_IN_32_MB, 1, uses_files=True),
    work("2,000 small files", 16, "small_files", 2000, 1, uses_files=True),
    work("20,000 small files", 16, "small_files", 20000, 1, uses_files=True, has_peers=False),
    work("Int 31h 0003h", 32, "get_increment", 1000000),
    work("Int 21h 19h, real mode", 16, "get_drive", 200000),
    work("Int 21h 19h, 32-bit", 32, "get_drive", 200000),
    work("allocate and free 1 MB", 32, "allocate", 8000),
    work("the same, each page written", 32, "touch", 500),
    work("0D02h + 0D03h", 32, "lock", 300000, has_peers=False),
    work("a lock handed over", 32, "hand_over", 30000, 60000, has_peers=False, copies=2),
    work("0D00h + 0D01h", 32, "share", 30000, has_peers=False),
    work("the same, among 4,000 blocks", 32, "share_in_a_crowd", 30000, has_peers=False),
]
