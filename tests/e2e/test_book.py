"""The book and the labs name only what exists, and the book's commands show what it says."""
import functools
import os
import re
import subprocess

import pytest

from harness import ATRIUM, PATIENCE, ROOT

CHAPTERS = sorted(ROOT.glob("docs/book/[0-9]*.md"))
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("labs/*/README.md")])
LAYERS = ("boot", "kernel", "vdm", "dpmi", "userland")


@functools.cache
def source_words():
    return {word for layer in LAYERS for path in (ROOT / layer).rglob("*")
            if path.suffix in (".c", ".h", ".asm") for word in re.findall(r"\w+", path.read_text())}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_what_a_page_names_exists(page):
    text = page.read_text()
    paths = re.findall(rf"`((?:{'|'.join(LAYERS)}|tools|tests)/[\w./-]*)`", text)
    assert [path for path in paths if not (ROOT / path).exists()] == []
    links = re.findall(r"\]\(([^):#]+)[#)]", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
    if {"book", "labs"} & set(page.relative_to(ROOT).parts):
        names = re.findall(r"`(\w+)\(\)`", text) + re.findall(r"`struct (\w+)`", text)
        assert set(names) - source_words() == set()


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.stem)
def test_a_chapters_commands_work(chapter, tmp_path):
    transcript = "".join(re.findall(r"(?s)```console\n(.*?)```", chapter.read_text()))
    steps = re.split(r"(?m)^\$ ", transcript)[1:]
    assert steps
    for command, *expected in map(str.splitlines, steps):
        ran = subprocess.run(command, shell=True, cwd=tmp_path, timeout=PATIENCE, errors="replace",
                             env={**os.environ, "PATH": f"{ATRIUM.parent}:{os.environ['PATH']}"},
                             stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT)
        assert ran.returncode == 0, f"{command}\n{ran.stdout}"
        for line in expected:
            assert re.search(".*".join(map(re.escape, line.split("..."))), ran.stdout), ran.stdout
