"""Builds a tree and runs a lab's checks on it. Each has a machine of its own, so that one crash
costs one check."""
import json
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .lab import Check, Lab, LabError

SECONDS_PER_CHECK = 15
SECONDS_PER_BUILD = 600
SHOWN_LINES = 6
LAUNCHER = "build/bin/atrium"


@dataclass
class Outcome:
    check: Check
    passed: bool
    output: str

    @property
    def score(self) -> int:
        return self.check.points if self.passed else 0

    @property
    def advice(self) -> str:
        lines = [*self.output.splitlines()[:SHOWN_LINES], f"Hint: {self.check.hint}"]
        return "" if self.passed else "".join(f"    {line}\n" for line in lines)


def execute(tree: Path, command: list[str], seconds: int) -> tuple[bool, str]:
    """An emptied function leaves warnings behind, so they are never errors here."""
    environment = {key: value for key, value in os.environ.items()
                   if key not in ("CI", "MAKEFLAGS", "BUILD")}
    try:
        ran = subprocess.run(command, cwd=tree, env=environment, timeout=seconds, errors="replace",
                             stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT)
    except subprocess.TimeoutExpired:
        return False, f"It did not end within {seconds} seconds."
    return ran.returncode == 0, ran.stdout


def build(tree: Path, command: list[str]) -> None:
    built, output = execute(tree, command, SECONDS_PER_BUILD)
    if not built:
        raise LabError(f"it does not build:\n{output}")


def build_system(tree: Path) -> None:
    build(tree, ["make", "-sj2", LAUNCHER, "build/atrium.elf", "build/system.img", "sdk"])


def build_checks(tree: Path, lab: Lab, folder: str) -> None:
    """Builds the lab's unit test; or else the system, and the lab's guest program in `folder`."""
    if lab.unit:
        build(tree, ["make", "-sj2", f"build/unit/test_{lab.unit}"])
        return
    build_system(tree)
    program = "CHECK.COM" if "--real" in lab.compile else "CHECK.EXE"
    build(tree, [LAUNCHER, "cc", "-idirafter.", *lab.compile, f"labs/{lab.name}/check.c",
                 "-o", f"{folder}/{program}"])


def boot(tree: Path, options: list[str]) -> tuple[bool, str]:
    command = [LAUNCHER, "run", "--headless", "--timeout", str(SECONDS_PER_CHECK), *options]
    return execute(tree, command, 2 * SECONDS_PER_CHECK)


def run_check(tree: Path, lab: Lab, check: Check, folder: str) -> Outcome:
    if lab.unit:
        ended, output = execute(tree, [f"build/unit/test_{lab.unit}", check.name],
                                SECONDS_PER_CHECK)
        return Outcome(check, ended and f"OK ] {check.name}" in output, output)
    ended, output = boot(tree, ["--dir", folder, *lab.run, "-s", f"CHECK {check.name}"])
    return Outcome(check, ended and "passed" in output.split(), output)


def grade(tree: Path, lab: Lab, only: str = "") -> list[Outcome]:
    checks = [check for check in lab.checks if only in check.name]
    if not checks:
        raise LabError(f"no check has '{only}' in its name")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        build_checks(tree, lab, folder)
        return list(pool.map(lambda check: run_check(tree, lab, check, folder), checks))


def report(outcomes: list[Outcome]) -> str:
    lines = [f"{'ok  ' if each.passed else 'FAIL'} {each.score:3}/{each.check.points:<3} "
             f"{each.check.name}\n{each.advice}" for each in outcomes]
    return "".join(lines) + (f"Score: {sum(each.score for each in outcomes)}/"
                             f"{sum(each.check.points for each in outcomes)}")


def write_for_gradescope(path: Path, outcomes: list[Outcome], remark: str = "") -> None:
    tests = [{"name": each.check.name, "score": each.score, "max_score": each.check.points,
              "status": "passed" if each.passed else "failed", "output": each.advice}
             for each in outcomes]
    results = {"score": sum(each.score for each in outcomes), "output": remark, "tests": tests}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(results, indent=2) + "\n")
