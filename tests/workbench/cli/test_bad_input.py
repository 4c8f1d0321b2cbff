"""Each bad input is refused by name, and the query after it still runs."""

import os
import random
import sys

import pytest

from tests.workbench.support import answers, check, errors, pnk, write

ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
GRAPHML = '<graphml><graph><node id="1"><data key="label">&e10;</data></node></graph></graphml>'
DATA = {
    "laughs.graphml": f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{ENTITIES}]>{GRAPHML}',
    "external.graphml": f'<!DOCTYPE graphml [<!ENTITY e10 SYSTEM "private.txt">]>{GRAPHML}',
    "private.txt": "not for output",
    "binary.dat": random.Random(0).randbytes(5000),
    "folder/inside.txt": "",
    "other.pnk": 'import "import cycle.pnk"',
}
UNREADABLE = {
    "missing.txt": "no such file",
    "binary.dat": "binary",
    "folder": "folder",
    "huge.txt": "32 MB",
    **({"/dev/zero": "never end", "pipe": "never end"} if sys.platform == "linux" else {}),
}
STATEMENTS = {
    "brackets": ("show " + "(" * 100_000 + "1" + ")" * 100_000, "500"),
    "exponent": ("show 1e10001", "10,000"),
    "vast exponent": ("show 1e-99999999999999999999", "10,000"),
    "range": ("show sum([n for n in 1..1e15])", "ten million"),
    "sweep": ("show n for n in 1..1e15", "ten million"),
    "expansion": ("field f  show seq { f <- i for i in 1..1e5 for j in 1..1e5 }", "ten million"),
    "doubling list": (
        "let x0 = [1, 1]\n"
        + "".join(f"let x{n + 1} = x{n} + x{n}\n" for n in range(60))
        + "show len(x60)",
        "ten million",
    ),
    "squaring": (
        "let x0 = 10\n" + "".join(f"let x{n + 1} = x{n} * x{n}\n" for n in range(60)) + "show x60",
        "million digits",
    ),
    "fat tree": ("show len(switches(fattree(100000)))", "limit"),
    "recursion": ("let f(n) = f(n + 1)  show f(0)", "itself"),
    "self-application": ("let w(f) = f(f)  show w(w)", "itself"),
    "import cycle": ('import "other.pnk"', "cycle"),
    "entity expansion": ('show topology("laughs.graphml")', "entit"),
    "external entity": ('show topology("external.graphml")', "entit"),
}
for number, (path, word) in enumerate(UNREADABLE.items()):
    STATEMENTS[f"import {number}"] = f'import "{path}"', word
    STATEMENTS[f"topology {number}"] = f'show topology("{path}")', word


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bad")
    for name, content in DATA.items():
        write(folder / name, content)
    for name, (text, _) in STATEMENTS.items():
        write(folder / f"{name}.pnk", f"{text}\nshow 42")
    with (folder / "huge.txt").open("wb") as huge:
        huge.truncate(33 * 1024**2)
    if "pipe" in UNREADABLE:
        os.mkfifo(folder / "pipe")
    return folder


@pytest.fixture(scope="module")
def report(folder):
    status, report = check(*UNREADABLE, *(f"{name}.pnk" for name in STATEMENTS), cwd=folder)
    assert status == 2
    assert DATA["private.txt"] not in str(report)
    return report


@pytest.mark.parametrize("name", STATEMENTS)
def test_a_bad_statement(report, name):
    file = f"{name}.pnk"
    assert any(STATEMENTS[name][1] in error["message"] for error in errors(report, file))
    *others, last = answers(report, file)
    assert last == "42"
    assert set(others) <= {"error"}


@pytest.mark.parametrize("path", UNREADABLE)
def test_a_file_that_cannot_be_read(report, path):
    (error,) = errors(report, path)
    assert UNREADABLE[path] in error["message"]


def test_a_very_long_line_is_cut_around_its_error(folder):
    lines = pnk("check", "brackets.pnk", "missing.txt", cwd=folder).stdout.splitlines()
    excerpt, caret = lines[1:3]
    assert max(map(len, lines)) < 200
    assert excerpt[caret.index("^")] == "("
