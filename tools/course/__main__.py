"""What `make lab`, `make grade` and `make check-labs` run."""
import argparse
import sys
import tempfile
from pathlib import Path

from . import grade, handout, verify
from .lab import ROOT, LabError, lab_names, load


def grade_this_tree(name: str, only: str, results: Path) -> bool:
    names = lab_names()
    lab = load(name or (names[0] if len(names) == 1 else ""))
    try:
        outcomes = grade.grade(ROOT, lab, only)
    except LabError as error:
        grade.write_for_gradescope(results, [], str(error))
        raise
    grade.write_for_gradescope(results, outcomes)
    print(grade.report(outcomes))
    return all(each.passed for each in outcomes)


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("action", choices=("handout", "grade", "verify"))
    for option in ("--lab", "--only", "--to"):
        parser.add_argument(option, default="")
    options = parser.parse_args()
    if options.action == "grade":
        return 0 if grade_this_tree(options.lab, options.only, Path(options.to)) else 1
    if options.action == "handout":
        handout.write(load(options.lab), Path(options.to))
        print(f"Start with {options.to}/labs/{options.lab}/README.md")
        return 0
    with tempfile.TemporaryDirectory() as tree:
        verify.verify(options.lab.split() or lab_names(), Path(tree))
    return 0


try:
    sys.exit(main())
except LabError as error:
    sys.exit(f"lab: {error}")
