"""Times one job on several systems in turn, round after round, and prints the figures."""
import statistics
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from .jobs import Job
from .systems import TIME_LIMIT, System

SHORTEST_MEASURABLE = 0.001  # seconds; noise can make a difference of two runs negative


@dataclass
class Figures:
    whole: list[float] = field(default_factory=list)  # the emulator's life
    empty: list[float] = field(default_factory=list)  # the same, with nothing to do
    failure: str = ""

    def steps(self, job: Job) -> list[float]:
        start_up = statistics.median(self.empty or [0])
        return [max(whole - start_up, SHORTEST_MEASURABLE) / job.steps for whole in self.whole]


def measure(system: System, job: Job, programs: Path, figures: Figures) -> None:
    try:
        run = system.run(programs, job, job.commands)
        figures.whole.append(run.seconds)
        if not all(job.was_done(product) for product in run.products):
            figures.failure = "wrong result"
        elif job.empty is not None:
            figures.empty.append(system.run(programs, job, job.empty).seconds)
    except subprocess.TimeoutExpired:
        figures.failure = f"over {TIME_LIMIT} s"


def describe(times: list[float], ours: list[float] | None) -> str:
    median = statistics.median(times)
    scale, unit = (1, "s") if median > 0.1 else (1e3, "ms") if median > 1e-4 else (1e6, "us")
    text = f"{median * scale:.4g} {unit} ({min(times) * scale:.3g} to {max(times) * scale:.3g})"
    return text + (f", {median / statistics.median(ours):.2f}x Atrium's" if ours else "")


def compare(job: Job, systems: list[System], programs: Path, rounds: int) -> dict[System, Figures]:
    """The first system is the one to compare with."""
    results = {system: Figures() for system in systems}
    for system in systems * rounds:
        if not results[system].failure:
            measure(system, job, programs, results[system])
    ours = results[systems[0]]
    print(job.title)
    for system, figures in results.items():
        basis = None if figures is ours or ours.failure else ours.steps(job)
        print(f"    {system.name:12} {figures.failure or describe(figures.steps(job), basis)}",
              flush=True)
    return results


def leads(job: Job, results: dict[System, Figures]) -> tuple[float, float] | None:
    """The faster peer's time over Atrium's: for the job alone, and with the emulator's start."""
    ours, *others = results.values()
    peers = [figures for figures in others if not figures.failure]
    if ours.failure or not peers:
        return None
    return (min(statistics.median(peer.steps(job)) for peer in peers)
            / statistics.median(ours.steps(job)),
            min(statistics.median(peer.whole) for peer in peers) / statistics.median(ours.whole))


def summarize(all_leads: list[tuple[float, float]]) -> None:
    print(f"corpus: the faster peer's time over Atrium's, in {len(all_leads)} jobs")
    for title, ratios in zip(("job alone", "with launch"), zip(*all_leads)):
        print(f"    {title:12} geometric mean {statistics.geometric_mean(ratios):.2f}, least "
              f"{min(ratios):.2f}, below 1 in {sum(ratio < 1 for ratio in ratios)}")
