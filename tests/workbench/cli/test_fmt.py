import codecs
from pathlib import Path

import pytest

from probnetkat.cli.group import run
from tests.workbench.support import linux_only, write

UNTIDY = "# Zürich\nfield   f\ncheck f=1==f=1\n"
TIDY = "# Zürich\nfield f\ncheck f = 1 == f = 1\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "cp1252"),
    ],
)
def test_encoding_and_line_ends_are_kept(mark, encoding, line_end):
    write("a.pnk", mark + UNTIDY.replace("\n", line_end).encode(encoding))
    assert run(["fmt", "a.pnk"]) == 0
    assert Path("a.pnk").read_bytes() == mark + TIDY.replace("\n", line_end).encode(encoding)


def test_check_changes_nothing_and_a_folder_means_its_models(capsys):
    for name in ("a/b.pnk", ".venv/c.pnk", "notes.txt"):
        write(name, UNTIDY)
    write("tidy.pnk", TIDY)
    assert run(["fmt", "--check", "."]) == 1
    assert capsys.readouterr().out == f"would format {Path('a/b.pnk')}\n"
    assert Path("a/b.pnk").read_text("utf-8") == UNTIDY


def test_a_broken_or_missing_file_is_left_alone_and_the_others_are_formatted(capsys):
    broken = UNTIDY + "let p = ("
    assert run(["fmt", write("a.pnk", broken), "missing.pnk", write("b.pnk", UNTIDY)]) == 2
    assert [Path(name).read_text("utf-8") for name in ("a.pnk", "b.pnk")] == [broken, TIDY]
    complaints = capsys.readouterr().err
    assert "a.pnk:4:" in complaints and "cannot read missing.pnk" in complaints


@linux_only
def test_links_and_permissions_are_kept():
    real = Path(write("real.pnk", UNTIDY))
    real.chmod(0o640)
    Path("link.pnk").symlink_to(real)
    assert run(["fmt", "link.pnk"]) == 0
    assert Path("link.pnk").is_symlink()
    assert (real.read_text("utf-8"), real.stat().st_mode & 0o777) == (TIDY, 0o640)
