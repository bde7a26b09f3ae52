"""Host folders: live in both directions, with stable aliases, and with no way out."""
import os
import re
import time

import pytest
from harness import eventually

ALIAS = re.compile(r"[^ a-z.]{1,8}(\.[^ a-z.]{1,3})?")
ODD_NAMES = ["readme.txt", "README.TXT", "ReadMe.txt", "a long name.text", "a long name 2.text",
             "café.txt", "日本語.txt", "中文名.txt", ".hidden", "two.dots.c", "what?", "dot.", "a\\b"]


@pytest.fixture(autouse=True)
def fileop(machine):
    machine.build("fileop.c", "real")


def aliases(machine):
    """By the number that each file holds."""
    pairs = (line.split("=", 1) for line in machine.run("FILEOP list *.*").lines()
             if "=" in line)
    return {int(content): alias for alias, content in pairs if content.isdigit()}


def test_odd_names_get_distinct_and_stable_aliases(machine):
    for number, name in enumerate(ODD_NAMES):
        machine.write(name, str(number))
    first = aliases(machine)
    assert sorted(first) == list(range(len(ODD_NAMES)))
    assert all(ALIAS.fullmatch(alias) for alias in first.values())
    assert (first[1], first[5]) == ("README.TXT", "CAFÉ.TXT")
    machine.write("a long name 1.text", "99")
    (machine.drive / ODD_NAMES[3]).unlink()
    second = aliases(machine)
    assert all(second[number] == alias for number, alias in first.items() if number != 3)


def test_new_names_reach_the_host_in_utf8(machine):
    machine.write("GO.BAT", '@ECHO x>"Grün und Weiß.txt"\n@FILEOP create old.txt\n')
    machine.run("GO")
    assert {"Grün und Weiß.txt", "OLD.TXT"} < set(os.listdir(machine.drive))


def test_the_hosts_edits_appear_at_once(machine):
    machine.write("same.txt", "before")
    machine.write("gone.txt", "")
    machine.write("sub/f", "old")
    machine.write("GO.BAT", "@FILEOP open 0 SAME.TXT read 3 count GONE.TXT count SUB\\F count NEW "
                            "tell 1 await 2 read 3\n"
                            "@FILEOP count GONE.TXT count NEW open 0 SUB\\F read 3\n")
    with machine.start("GO") as live:
        eventually((machine.drive / "1").exists)
        machine.write("same.txt", "---now")
        (machine.drive / "gone.txt").rename(machine.drive / "new")
        (machine.drive / "sub").rename(machine.drive / "elsewhere")
        machine.write("Sub/F", "new")
        machine.write("2", "")
        assert live.wait() == 0
        assert live.lines() == ["0", "bef", "1", "1", "0", "now", "0", "1", "0", "new"]


def test_small_writes_reach_the_host_while_the_file_is_open(machine):
    machine.write("GO.BAT", "@FILEOP create F write a write b write c write d open 0 CON read 1\n")
    with machine.start("GO"):
        eventually(lambda: (machine.drive / "F").exists()
                   and (machine.drive / "F").read_bytes() == b"abcd")


def test_nothing_leads_outside(machine):
    secret = machine.folder / "secret"
    secret.write_text("secret")
    machine.write("sub/inside", "inside")
    links = {"abs": secret, "rel": "../secret", "up": "..", "sub/deep": "../../secret",
             "via": "sub/../../secret", "loop": "loop", "new": "../new", "good": "sub/../sub"}
    for name, target in links.items():
        (machine.drive / name).symlink_to(target)
    os.mkfifo(machine.drive / "pipe")
    names = ["ABS", "REL", "UP\\SECRET", "SUB\\DEEP", "VIA", "LOOP", "..\\SECRET", "PIPE", "NEW"]
    machine.write("GO.BAT", "".join(f"@FILEOP open 0 {name} create {name}\n" for name in names)
                  + "@FILEOP open 0 GOOD\\INSIDE read 9\n")
    lines = machine.run("GO").lines()
    assert len(lines) == 2 * len(names) + 2 and "0" not in lines[:-2] and lines[-1] == "inside"
    assert secret.read_text() == "secret" and not (machine.folder / "new").exists()


def test_times_and_the_read_only_attribute_are_the_hosts(machine):
    moment = time.mktime((2001, time.localtime().tm_mon, 15, 12, 34, 56, 0, 0, -1))
    kept = machine.write("kept", "kept")
    os.utime(kept, (moment, moment))
    kept.chmod(0o444)
    machine.write("GO.BAT", "@FILEOP open 1 KEPT delete KEPT\n@COPY KEPT COPY >NUL\n")
    assert machine.run("GO").lines() == ["5", "5"]
    assert (machine.drive / "COPY").stat().st_mtime == moment


def test_a_folder_of_ten_thousand_files(machine):
    for number in range(10_000):
        machine.write(f"big/a long name {number}.text", b"")
    result = machine.run('FILEOP count BIG\\*.TEX open 0 "big\\A LONG NAME 9999.TEXT"')
    assert result.lines() == ["10000", "0"]
