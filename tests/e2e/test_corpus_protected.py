"""Protected-mode programs that others wrote, on six different extenders and none.

Each job is prepared in C: and then runs four times at once, in four folders.
"""
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from harness import PATIENCE
from test_corpus_real import FREEDOS, GPL, fingerprint, inputs, take  # noqa: F401 (fixtures)

COPIES = "1234"
FASM = Path("/usr/share/fasm")
HX = "HX/Src/HDPMI"


def four_at_once(machine, *commands, options=(), timeout=PATIENCE):
    """Returns each session's errorlevel and lines, which must be the same for all."""
    machine.write("JOB.BAT", "@CD %1\n" + "".join(f"@{command}\n" for command in commands))
    files = list(machine.drive.iterdir())
    for copy in COPIES:
        (machine.drive / copy).mkdir()
        for file in files:
            shutil.copy(file, machine.drive / copy)
    result = machine.run(*(f"JOB {copy}" for copy in COPIES), options=options, timeout=timeout)
    outcomes = [(result.errorlevel(int(copy)), result.lines(int(copy))) for copy in COPIES]
    assert all(errorlevel == outcomes[0][0] for errorlevel, _ in outcomes), outcomes
    assert all(lines[-1:] == outcomes[0][1][-1:] for _, lines in outcomes), outcomes
    return outcomes[0]


def fingerprints(machine, name):
    return {fingerprint(machine, f"{copy}/{name}") for copy in COPIES}


@pytest.mark.skipif(not FASM.exists(), reason="Debian has fasm only for x86")
def test_fasm_tools(machine):
    for tool in ("listing", "symbols", "prepsrc"):
        subprocess.run(["fasm", FASM / f"tools/dos/{tool}.asm", machine.drive / f"{tool}.exe"],
                       check=True)
    shutil.copy(FASM / "examples/elfexe/hello.asm", machine.drive)
    subprocess.run(["fasm", "hello.asm", "hello", "-s", "hello.fas"], cwd=machine.drive, check=True)
    four_at_once(machine, "LISTING HELLO.FAS HELLO.LST", "SYMBOLS HELLO.FAS HELLO.SYM",
                 "PREPSRC HELLO.FAS HELLO.PRE")
    assert fingerprints(machine, "HELLO.LST") == {"2356/6d32de1357f2"}
    assert fingerprints(machine, "HELLO.SYM") == {"159/05171e4dc7ad"}
    assert fingerprints(machine, "HELLO.PRE") == {"263/fe1bd600b203"}


def build_with_go32_stub(machine):
    source = (".globl start\nstart: mov $2, %ah; mov $'G', %dl; int $0x21\n"
              "mov $0x4C07, %ax; int $0x21\n")
    subprocess.run(["i586-pc-msdosdjgpp-as", "-o", machine.folder / "g.o"], input=source.encode(),
                   check=True)
    subprocess.run(["i586-pc-msdosdjgpp-ld", machine.folder / "g.o", "-o",
                    machine.drive / "GO.EXE"], check=True)


@pytest.mark.parametrize("version", ["1.00", "0.90"])
def test_go32_stub(machine, version):
    build_with_go32_stub(machine)
    assert four_at_once(machine, "GO", options=["--iso", "--dpmi-version", version]) == (7, ["G"])


def test_smaller_c(machine, take):  # noqa: F811
    take("SC/v0100/bindp", "smlrc.exe")
    assert four_at_once(machine, "SMLRC H.C H.ASM")[0] == 0
    assert fingerprints(machine, "H.ASM") == {"1210/2d0af224aba0"}


def test_bzip2_and_unzip(machine, take):  # noqa: F811
    take(FREEDOS, "BZIP2.EXE", "UNZIP.EXE")
    with zipfile.ZipFile(machine.drive / "T.ZIP", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(GPL, "GPL.TXT")
    four_at_once(machine, "BZIP2 -c GPL.TXT >G.BZ2", "UNZIP -p T.ZIP >U.TXT")
    assert fingerprints(machine, "G.BZ2") == {"10706/4af1df3db09d"}
    assert fingerprints(machine, "U.TXT") == {fingerprint(machine, "GPL.TXT")}


def test_gnu_make_nests(machine, take):  # noqa: F811
    take(FREEDOS, "BZIP2.EXE", "GZIP.EXE")
    take("DJ/bin", "make.exe")
    machine.write("Makefile", b"A.BZ2:\n\tgzip -9 -n <GPL.TXT >A.GZ\n\tbzip2 -c A.GZ >A.BZ2\n")
    assert four_at_once(machine, "MAKE")[0] == 0
    assert fingerprints(machine, "A.BZ2") == {"12594/f934b2e4f9ee"}


def test_objdump(machine, take):  # noqa: F811
    take("DJ/bin", "objdump.exe", "ld.exe")
    four_at_once(machine, "OBJDUMP -d LD.EXE >LD.TXT", timeout=300)
    assert fingerprints(machine, "LD.TXT") == {"10481368/942774f08a33"}


def take_watcom(take):  # noqa: F811
    take("OW/binw", "wcc386.exe", "wlink.*", "wstub.exe", "dos4gw.exe", "dos32a.exe", "pmodew.exe",
         "cwstub.exe", "pmwlite.exe")
    take("OW/lib386/dos", "clib3r.lib")


@pytest.mark.parametrize("system, program", [
    ("DOS4G", "19784/f22ae5960169"), ("DOS32A", "46776/c99e9553e8b2"),
    ("PMODEW", "30760/7ea4037aaa39"), ("CAUSEWAY", "66600/4a66a3fa4729")])
def test_watcom_c(machine, take, system, program):  # noqa: F811
    take_watcom(take)
    errorlevel, lines = four_at_once(machine, "WCC386 H.C", f"WLINK SYS {system} F H", "H")
    assert (errorlevel, lines[-1]) == (5, "42")
    assert fingerprints(machine, "H.EXE") == {program}


def test_pmwlite(machine, take):  # noqa: F811
    take_watcom(take)
    errorlevel, lines = four_at_once(machine, "WCC386 H.C", "WLINK SYS DOS4G F H",
                                     "PMWLITE /C4 /SPMODEW.EXE H.EXE", "H")
    assert (errorlevel, lines[-1]) == (5, "42")
    assert fingerprints(machine, "H.EXE") == {"21834/6b96eaaf68b6"}


@pytest.mark.parametrize("folder, program, text, times", [
    ("Regression", "I3102101", "divide error cured", 2),
    ("Regression", "I3102102", "page fault cured", 1),
    ("Regression", "I310509", "NC", 2),
    ("Regress16", "I310102A", "returned NC", 3),
    ("Regress16", "I310102A", "limit=fff\n", 1)])
def test_hx_regression(machine, take, folder, program, text, times):  # noqa: F811
    take(f"{HX}/{folder}", f"{folder}.zip")
    with zipfile.ZipFile(machine.drive / f"{folder}.zip") as archive:
        archive.extractall(machine.drive)
    assert machine.run(program).out().count(text) == times
