"""Editors and graphical programs that others wrote, driven by keys and the mouse."""
import pytest
from test_corpus_protected import take_watcom
from test_corpus_real import FREEDOS, HELLO, take  # noqa: F401 (a fixture)

from harness import eventually
from pictures import COLOURS, click, desktop, move, screenshot, tile_area, wait_for_colours

ALLEGRO = "AL/djgpp/allegro/bin"
EDITORS = {
    "EDIT": ((FREEDOS, "EDIT.EXE"),
             "{until abc}hi{until hiabc}{hold alt}f{until Save}{release alt}s{wait 0.5}"
             "{hold alt}x"),
    "VI": (("OW/binw", "vi.exe", "dos4gw.exe"), "{until abc}ihi{until hiabc}{esc}ZZ"),
    "DWED16": (("FR/dwed/FDOS/BIN", "*"), "{until abc}hi{until hiabc}{f2}{wait 0.5}{esc}"),
}


@pytest.mark.parametrize("editor", EDITORS)
def test_an_editor_saves_a_host_file(machine, take, editor):  # noqa: F811
    files, script = EDITORS[editor]
    take(*files)
    machine.write("A.TXT", "abc\n")
    assert machine.run(f"{editor} A.TXT", options=["--keys", script]).status == 0
    assert (machine.drive / "A.TXT").read_bytes() == b"hiabc\r\n"


def test_games_and_fractals_beside_a_compiler(machine, take):  # noqa: F811
    take("IN", "invaders.com")
    take("FR/fractint/FDOS/BIN", "*.*")
    take(ALLEGRO, "exscroll.exe")
    take_watcom(take)
    machine.write("H.C", HELLO)
    machine.write("JOB.BAT", "@WCC386 H.C\n@WLINK SYS DOS4G F H\n@H\n@PAUSE\n")
    with desktop(machine, "INVADERS", "FRACTINT video=F4 type=mandel", "EXSCROLL", "JOB") as live:
        wait_for_colours(live, tile_area(0), {COLOURS[11]: 1000})  # the shields
        wait_for_colours(live, tile_area(1), {COLOURS[1]: 50000, COLOURS[2]: 10000})
        wait_for_colours(live, tile_area(2), {(0, 255, 255): 20000, (0, 255, 0): 20000})
        live.wait_for_output("\n42\n", session=4)


def test_unchained_and_vbe_modes(machine, take):  # noqa: F811
    take("FR/fractint/FDOS/BIN", "*.*")
    take(ALLEGRO, "extruec.exe")
    with desktop(machine, "EXTRUEC", "FRACTINT video=F10 type=mandel") as live:
        ramps = {(255, 0, 0): 500, (0, 255, 0): 500, (0, 0, 255): 500}
        wait_for_colours(live, tile_area(0), ramps)
        live.type(" ")
        wait_for_colours(live, tile_area(0), {(0x84, 0, 0): 300, (0, 0x8C, 0): 300})
        wait_for_colours(live, tile_area(1), {COLOURS[1]: 100000, COLOURS[2]: 30000})


def test_the_mouse_in_allegro_and_animator(machine, take):  # noqa: F811
    take("FR/animator/fdos/progs/animator", "*.*")
    take(ALLEGRO, "exmouse.exe")

    def changes(area, action):
        before = screenshot(live).crop(area)
        eventually(lambda: action() or screenshot(live).crop(area) != before)

    with desktop(machine, "V", "EXMOUSE") as live:
        wait_for_colours(live, tile_area(1), {(255, 255, 255): 200000, (0, 0, 0): 10000})
        eventually(lambda: len(screenshot(live).crop((0, 400, 640, 460)).getcolors()) > 20)
        changes((0, 110, 100, 200), lambda: move(live, 4, 0) or click(live))  # the first menu
        live.prefix("2")
        changes((640, 130, 940, 160), lambda: move(live, 20, 0))  # mouse_x
