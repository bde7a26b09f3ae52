"""The folder of `make web`, in headless Chromium. Its emulator, v86, is also a third CPU.

The tests read the canvas as a person would: they match each cell with the video BIOS's font.
"""
import base64
import functools
import http.server
import io
import os
import re
import shutil
import subprocess
import threading
from urllib.parse import urlencode

import pytest
from PIL import Image

from harness import BUILD, ROOT, eventually
from test_dos import HOOKS
from test_dpmi import HANDLERS

pytestmark = pytest.mark.browser

CHROMIUM_FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --disable-dev-shm-usage
    --window-size=1440,900""".split()
CELL_WIDTH, CELL_HEIGHT, TILE_COLUMNS, TILE_ROWS = 8, 16, 80, 26
ESCAPE, TAB, SHIFT, CONTROL, RELEASE_ALL = "\ue00c", "\ue004", "\ue008", "\ue009", "\ue000"


@functools.cache
def glyphs():
    """Each printable character by its pixels. The font is found as the kernel finds it."""
    rom = (BUILD / "web/vgabios.bin").read_bytes()
    font = rom[rom.index(b"\xF0" * CELL_HEIGHT + b"\x0F" * CELL_HEIGHT) - 0xDD * CELL_HEIGHT:]
    return {font[code * CELL_HEIGHT:][:CELL_HEIGHT]: chr(code) for code in range(32, 127)}


def read_cell(picture, column, row):
    left, top = column * CELL_WIDTH, row * CELL_HEIGHT
    cell = picture.crop((left, top, left + CELL_WIDTH, top + CELL_HEIGHT)).tobytes()
    ink = bytes(pixel != cell[0] for pixel in cell)
    bits = Image.frombytes("1", (CELL_WIDTH, CELL_HEIGHT), ink, "raw", "1;8").tobytes()
    return glyphs().get(bits, "?")


class Page:
    """A copy of the folder, served from below the site's root, and a browser."""

    def __init__(self, browser, folder, address):
        self.browser, self.folder, self.address = browser, folder, address

    def open(self, *commands):
        self.browser.get(f"{self.address}?{urlencode([('run', line) for line in commands])}")

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def type(self, keys):
        self.browser.switch_to.active_element.send_keys(keys)

    def tile(self, index):
        """The text of one of the desktop's four tiles, from its title down."""
        url = self.browser.execute_script("return document.querySelector('canvas').toDataURL()")
        picture = Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("L")
        left, top = index % 2 * TILE_COLUMNS, index // 2 * TILE_ROWS
        return "\n".join("".join(read_cell(picture, left + x, top + y) for x in range(TILE_COLUMNS))
                         for y in range(TILE_ROWS))

    def wait_for(self, pattern, tile=0):
        return eventually(lambda: re.search(pattern, self.tile(tile)), lambda: self.tile(tile))

    def wait_for_notice(self, text):
        eventually(lambda: text in self.find("#notice").text, lambda: self.find("#notice").text)

    def add_to_z(self, files):
        subprocess.run([ROOT / "tools/make-system-image", self.folder / "system.img",
                        *(BUILD / "z").iterdir(), *files], check=True)


@pytest.fixture(scope="module")
def browser():
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in CHROMIUM_FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser, tmp_path):
    folder = shutil.copytree(BUILD / "web", tmp_path / "site/course/atrium")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield Page(browser, folder, f"http://127.0.0.1:{server.server_port}/course/atrium/")
        server.shutdown()
    browser.get("about:blank")


def test_the_bank_stays_right_only_with_the_lock(page):
    page.open("DEMO BANK")
    page.wait_for("off by")
    page.wait_for(r"right.*\n.* \d\d+ transfers")
    page.type(ESCAPE)
    page.wait_for(r"Bank with the lock: [1-9]\d+ transfers, 0 bad audits, total \$8000")
    page.wait_for(r"Bank without.*transfers, [1-9]\d* bad audits")


def test_it_opens_on_all_the_demos_and_needs_no_other_site(page):
    page.open()
    for pattern in (r"Plato.* [1-9]", r"fib\(", r"16-bit.*took +[1-9]", r"Native.*[1-9]\d* ranges"):
        page.wait_for(pattern)
    page.wait_for("Welcome to Atrium", tile=1)
    page.wait_for(r"\d+ PAINTER", tile=2)
    assert not page.find("#notice").is_displayed()
    page.type(ESCAPE)
    page.wait_for("Philosophers")
    page.type("echo level %ERRORLEVEL%\n")
    page.wait_for("\nlevel 0")
    loaded = page.browser.execute_script("return performance.getEntriesByType('resource')")
    assert loaded and all(page.address in entry["name"] for entry in loaded)


def test_the_prefix_key_its_buttons_and_leaving_the_screen(page):
    page.open("", "", "")
    page.wait_for(r"C:\\>", tile=2)
    page.type(f"{CONTROL}]{RELEASE_ALL}2echo typed\n")
    page.wait_for("\ntyped", tile=1)
    page.type(SHIFT + TAB)
    page.type("x")
    assert page.find("#keyboard-is-off").is_displayed()
    page.find("[data-key='']").click()
    page.type("3echo halfway\n")
    page.wait_for("\nhalfway", tile=2)
    page.find("[data-key='c']").click()
    page.type("echo clicked\n")
    page.wait_for("\nclicked", tile=3)
    assert ">x" not in page.tile(1).lower()


def test_it_boots_where_the_browsers_clock_counts_whole_milliseconds(page):
    script = page.folder / "libv86.js"
    script.write_bytes(b"{ const now = performance.now.bind(performance);"
                       b"performance.now = () => Math.floor(now()); }" + script.read_bytes())
    page.open("DEMO BANK /T:1")
    page.wait_for(r"Bank with the lock: .* total \$8000")


def test_powering_off_and_starting_again(page):
    page.open("")
    page.wait_for(r"C:\\>")
    page.type("shutdown\n")
    page.wait_for_notice("powered off")
    page.find("#restart").click()
    page.wait_for(r"C:\\>(?!shutdown)")
    assert not page.find("#notice").is_displayed()


@pytest.mark.parametrize("name", ["libv86.js", "v86.wasm", "system.img"])
def test_a_missing_file_is_named(page, name):
    (page.folder / name).unlink()
    page.open()
    page.wait_for_notice(f"{name} could not be loaded")


def test_a_damaged_emulator_is_reported(page):
    (page.folder / "v86.wasm").write_text("<html>Please log in</html>")
    page.open()
    page.wait_for_notice("The emulator has failed")


def test_a_panic_is_reported(page):
    script = page.folder / "page.js"
    script.write_text(script.read_text().replace("initrd:", "unused:"))
    page.open()
    page.wait_for_notice("The kernel has panicked")
    assert "no image for drive Z:" in page.find("#log").text


def test_opened_as_a_file_it_asks_for_a_server(page):
    page.browser.get((page.folder / "index.html").as_uri())
    page.wait_for_notice("needs a web server")


# v86 has no debug registers and no trap flag.
WATCHPOINT_CHECKS = ["a watchpoint on writes", "is named in the frame and by 0B02h",
                     "one on an instruction"]


@pytest.mark.parametrize("source, target, flags, may_fail", [
    ("machine.c", "real", HOOKS, []),
    ("wrappers.c", "dpmi16", [], []),
    ("dpmi_interrupts.c", "dpmi32", HANDLERS, WATCHPOINT_CHECKS),
    ("os2_calls.c", "native", [], [])])
def test_guest_programs(page, machine, source, target, flags, may_fail):
    program = machine.build(source, target, "OS2CALLS.EXE" if target == "native" else None, flags)
    name = program.name
    machine.write("T.BAT", f'@ECHO OFF\nCOPY Z:{name} >NUL\n{name} >Y:\\OUT\nCLS\n'
                           'FIND /V "ok " <Y:\\OUT\nECHO finished\n')
    page.add_to_z(machine.drive.iterdir())
    page.open("T", "", "")
    screen = page.wait_for("\nfinished").string
    assert "\ndone" in screen and re.findall("FAIL (.*): got", screen) == may_fail


def test_waiting_for_a_lock(page, machine):
    machine.build("waits.c", flags=HANDLERS)
    page.add_to_z(machine.drive.iterdir())
    page.open("WAITS A", "WAITS B", "WAITS C")
    for tile in range(3):
        assert "FAIL" not in page.wait_for("\ndone", tile).string


def test_v86_stops_at_a_return_to_a_bad_selector(page, machine):
    """A processor raises an exception. When v86 does too, docs/browser.md has a limit less."""
    page.add_to_z([machine.build("dpmi_interrupts.c", name="INTS.EXE", flags=HANDLERS)])
    page.open("INTS missing")
    page.wait_for_notice("The emulator has failed")
