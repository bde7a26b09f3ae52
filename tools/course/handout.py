"""Writes a student's tree: the sources with one lab, its functions emptied, and no history."""
import shutil
from pathlib import Path

from .lab import ROOT, Lab, LabError, change

LEFT_OUT = shutil.ignore_patterns("build", "labs", ".git", ".github", "__pycache__", ".*_cache")


def copy_project(tree: Path, lab_names: list[str]) -> None:
    shutil.copytree(ROOT, tree, ignore=LEFT_OUT, dirs_exist_ok=True)
    for name in lab_names:
        shutil.copytree(ROOT / "labs" / name, tree / "labs" / name)
    for header in ROOT.glob("labs/*.h"):
        shutil.copy(header, tree / "labs")


def write(lab: Lab, tree: Path) -> None:
    if tree.exists():
        raise LabError(f"{tree} exists, and may hold someone's work; name another with TO=")
    if ROOT in tree.resolve().parents:
        raise LabError("name a folder outside the project with TO=")
    copy_project(tree, [lab.name])
    change(tree, lab.holes)
