"""Terminals, pipes, full disks, and the reports for CI and spreadsheets."""

import csv
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.workbench.support import ENDLESS, VAST, check, linux_only, pnk, started, write

EVERY_KIND = f"""{VAST}field f
check "a <b> & \x1b[2J": f = 1 <= skip
check f = n == f = 1 for n in 1..2
show "=cmd|' /C calc'!A0": value / 3 for value in [-1, 2]
show " @x;+y": text for text in ["a"]
compare skip, skip
show {ENDLESS}
show 1 / 0
let broken = (
"""


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    (folder / "a.pnk").write_text(EVERY_KIND)
    flags = "--timeout", 1, "--junit", "out/a.xml", "--csv", "out/a.csv"
    assert pnk("check", "a.pnk", *flags, cwd=folder).returncode == 2
    return folder / "out"


def test_junit(reports):
    (suite,) = ElementTree.parse(reports / "a.xml").getroot()
    counts = [suite.get(key) for key in ("name", "tests", "failures", "errors", "skipped")]
    assert counts == ["a.pnk", "10", "1", "2", "1"]
    assert suite[0].get("name") == "a <b> & \\x1b[2J"
    assert suite[2].get("name").endswith("[n = 2]")
    assert "On input {f = " in suite[2].find("failure").text


def test_csv(reports):
    with (reports / "a.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == (
        ["holds", "holds", "fails"] + ["done"] * 4 + ["undecided", "error"]
    )
    third = rows[3]
    assert (third["for value"], third["value"]) == ("-1", "-1/3")
    assert float(third["decimal"]) == -1 / 3
    assert (third["label"], rows[5]["label"]) == ("'=cmd|' /C calc'!A0", "' @x;'+y")
    assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row.values())


def test_control_characters_are_shown_and_never_obeyed():
    text = 'show "\x1b]0;x\x07\u202e": s for s in ["\x9b2J"]\nshow nope # \x1b[2J' + " " * 200
    out = pnk("check", write("\x1b[1m.pnk" if os.name == "posix" else "a.pnk", text)).stdout
    assert "\\x1b]0;x\\x07\\u202e" in out and "# \\x1b[2J" in out
    assert all(character.isprintable() for character in out.replace("\n", ""))


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_that_is_not_utf8(encoding):
    options = {"env": os.environ | {"PYTHONIOENCODING": encoding}, "encoding": encoding}
    file = write("a.pnk", 'show "→": 1/3')
    assert 'show "\\u2192": ~ 0.333333 (1/3)' in pnk("check", file, **options).stdout
    assert check(file, **options)[1]["results"][0]["label"] == "→"


@linux_only
def test_a_terminal_gets_progress_and_colour():
    import pty

    ours, theirs = pty.openpty()
    file = write("a.pnk", f'{VAST}check true  show "slow": {ENDLESS}')
    terminal = {
        "stdout": theirs,
        "stderr": theirs,
        "env": os.environ | {"TERM": "xterm", "NO_COLOR": ""},
    }
    with started("check", file, **terminal):
        os.close(theirs)
        seen = b""
        while b"] line 2: show slow" not in seen:
            seen += os.read(ours, 1000)
    os.close(ours)
    assert b"\x1b[32ma.pnk:2: check true: holds" in seen


@linux_only
@pytest.mark.parametrize("flags", [[], ["--json"], ["--help"]])
def test_a_closed_pipe_is_a_quiet_exit(flags):
    reading, writing = os.pipe()
    os.close(reading)
    done = pnk("check", write("a.pnk", "show 1"), *flags, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


@linux_only
def test_a_full_disk_under_standard_output_does_not_cost_the_reports():
    with Path("/dev/full").open("w") as full:
        done = pnk("check", write("a.pnk", "show 1"), "--json", "--csv", "a.csv", stdout=full)
    assert (done.returncode, done.stderr) == (
        2,
        "error: cannot write the output: no space left on device\n",
    )
    assert Path("a.csv").exists()


@linux_only
@pytest.mark.parametrize(
    "command", [["check", "--csv", "old"], ["check", "--junit", "old"], ["fmt"]]
)
def test_a_write_that_fails_midway_leaves_the_old_file(command):
    def allow_only_small_files():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    before = {"a.pnk": "show   1\n" * 50, "old": "precious"}
    for name, text in before.items():
        write(name, text)
    quiet = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = pnk(*command, "a.pnk", preexec_fn=allow_only_small_files, env=quiet)
    assert done.returncode == 2
    assert "cannot write" in done.stderr
    assert {file.name: file.read_text() for file in Path().iterdir()} == before


@linux_only
def test_a_report_can_go_to_standard_output():
    assert (
        "a.pnk,1,show,,done,5,5,"
        in pnk("check", write("a.pnk", "show 5"), "--csv", "/dev/stdout").stdout
    )


@linux_only
@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_a_report_on_standard_output_keeps_the_log_that_it_is_added_to(name):
    with Path(write("log", "earlier\n")).open("a") as log:
        pnk("check", write("a.pnk", "show 5"), "--csv", name, stdout=log)
    earlier, shown, _, header, row = Path("log").read_text().splitlines()
    assert (earlier, shown) == ("earlier", "a.pnk:1: show 5: 5")
    assert header.startswith("file,line,") and row.startswith("a.pnk,1,show,,done,5,")


@pytest.mark.parametrize(
    "flags",
    [
        ["--csv", ""],
        ["--csv", "new/"],
        ["--csv", "net.gml"],
        ["--junit", "./model"],
        ["--junit", "report", "--csv", "./report"],
    ],
)
def test_a_report_with_no_good_place_is_refused_before_the_work(flags):
    done = pnk("check", write("model", "show 5"), *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"model": "show 5"}


def test_verdicts_under_two_variables_form_a_cross_table():
    text = "field f  compare (f < a), (f < b) for a in 1..2 for b in 1..3\n"
    text += "check a < b for a in 1..2 for b in 1..2 if a + b > 2"
    lines = [line.split() for line in pnk("check", write("a.pnk", text)).stdout.splitlines()]
    assert lines[1] == ["a", "\\", "b", "1", "2", "3"]
    assert lines[3:5] == [["1", "==", "<", "<"], ["2", ">", "==", "<"]]
    assert ["a", "b", "result"] in lines and ["1", "2", "holds"] in lines


def test_a_repeated_mistake_does_not_bury_another():
    text = "".join(f"let a{n} = missing{n}\n" for n in range(50)) + "let b = ("
    shown = pnk("check", write("a.pnk", text)).stdout
    assert shown.count("is not declared") == 20 and "and 30 more [unknown-name]" in shown
    assert "a.pnk:51:" in shown and "51 errors" in shown
