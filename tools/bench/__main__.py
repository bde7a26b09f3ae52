"""Runs each job on each system in turn, round after round, and prints a table."""
import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from .crowds import MEASURES
from .jobs import JOBS, Job
from .systems import HOST, TIME_LIMIT, Atrium, DosBox, FreeDos, System

SOURCES = Path(__file__).resolve().parents[2] / "tests" / "bench"
PROGRAMS = (("WORK16.COM", "work.c", ["--real"]), ("WORK32.EXE", "work.c", ["-DCLIENT"]),
            ("LEAVE.COM", "leave.asm", list[str]()))


class Failure(Exception):
    """A system gave no usable time for a job."""


def measure(system: System, job: Job, programs: Path) -> float:
    try:
        run = system.run(programs, job.command, job.needs_host, job.copies)
        if sum(line.endswith(job.expected) for line in run.output.splitlines()) != job.copies:
            raise Failure("wrong result")
        if job.empty:
            run.seconds -= system.run(programs, job.empty, job.needs_host, job.copies).seconds
    except subprocess.TimeoutExpired:
        raise Failure(f"over {TIME_LIMIT} s") from None
    return run.seconds / job.steps


def describe(times: list[float], ours: float | None) -> str:
    median = statistics.median(times)
    scale, unit = (1, "s") if median > 0.01 else (1e6, "us")
    text = f"{median * scale:.4g} {unit} ({min(times) * scale:.3g} to {max(times) * scale:.3g})"
    return text + (f", {median / ours:.2f}x Atrium's" if ours else "")


def compare(job: Job, systems: list[System], programs: Path, rounds: int) -> bool:
    """The first system is the one to compare with. False if Atrium itself failed."""
    times: dict[System, list[float]] = {system: [] for system in systems}
    failures: dict[System, Failure] = {}
    for system in systems * rounds:
        try:
            if system not in failures:
                times[system].append(measure(system, job, programs))
        except Failure as failure:
            failures[system] = failure
    ours = statistics.median(times[systems[0]] or [0])
    print(job.title)
    for system in systems:
        figures = failures.get(system) or describe(times[system],
                                                   None if system is systems[0] else ours)
        print(f"    {system.name:12} {figures}", flush=True)
    return not any(isinstance(system, Atrium) for system in failures)


def systems_for(job: Job, options: argparse.Namespace) -> list[System]:
    systems: list[System] = [Atrium(options.launcher, on_fat=False)]
    systems += [Atrium(options.launcher, on_fat=True)] * job.uses_files
    if job.has_peers and (options.dpmi_host or not job.needs_host):
        systems += [DosBox()] + [FreeDos(Path(options.freedos))] * bool(options.freedos)
    return systems


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make bench")
    parser.add_argument("launcher", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    for option in ("--freedos", "--dpmi-host", "--only"):
        parser.add_argument(option, default="")
    options = parser.parse_args()
    for path in (options.freedos, options.dpmi_host):
        if path and not Path(path).is_file():
            parser.error(f"there is no file {path}")
    titles = [job.title for job in JOBS] + list(MEASURES)
    if options.rounds < 1 or not any(options.only in title for title in titles):
        parser.error("that leaves nothing to run; see ROUNDS= and ONLY=")
    return options


def main() -> int:
    options = parse_options()
    with tempfile.TemporaryDirectory() as folder:
        programs = Path(folder)
        for name, source, flags in PROGRAMS:
            subprocess.run([options.launcher, "cc", *flags, SOURCES / source, "-o",
                            programs / name], check=True)
        if options.dpmi_host:
            shutil.copyfile(options.dpmi_host, programs / HOST)
        worked = [compare(job, systems_for(job, options), programs, options.rounds)
                  for job in JOBS if options.only in job.title]
        for title, take in MEASURES.items():
            if options.only in title:
                print(f"{title}\n    {take(options.launcher, programs)}", flush=True)
    return 0 if all(worked) else 1


sys.exit(main())
