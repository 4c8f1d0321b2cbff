"""Definition, references, highlights and rename, across imports and in files with errors."""

import pytest
from pygls.exceptions import JsonRpcException

LIBRARY = "field sw\nlet go(to) = sw <- to\ncheck go(1) == go(1)\n"


def places(editor, locations):
    return sorted(
        (at.uri.rsplit("/", 1)[-1], at.range.start.line, editor.excerpt(at.uri, at.range))
        for at in locations
    )


@pytest.fixture(autouse=True)
def _files(editor):
    editor.configure(run="manual")
    editor.write("lib.pnk", LIBRARY)
    editor.write("deep/user.pnk", 'import "../lib.pnk"\nlet mine = go(2); (\n')
    editor.write("stranger.pnk", "let go = 1\nshow go")


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("show g‸o(1)", ("lib.pnk", 1, "go")),
        ("show go‸(1)", ("lib.pnk", 1, "go")),
        ("let broken = ‸sw <- ; (", ("lib.pnk", 0, "sw")),
        ("let f(go) =\n ‸go", ("main.pnk", 1, "go")),
        ("let f = \\go ->\n \\x -> ‸go", ("main.pnk", 1, "go")),
        ("show ‸k\n for k in 1..2", ("main.pnk", 2, "k")),
        ('import "li‸b.pnk"', ("lib.pnk", 0, "")),
    ],
)
def test_definition(editor, source, target):
    buffer = editor.open('import "lib.pnk"\n' + source)
    assert places(editor, [buffer.ask("definition")]) == [target]


def test_definition_in_the_standard_library(editor):
    assert editor.open("import network\nshow s‸w").ask("definition").uri.endswith("/parts.pnk")


@pytest.mark.parametrize("source", ["show l‸en([])", "show unkn‸own", "show ‸1"])
def test_no_definition(editor, source):
    assert editor.open(source).ask("definition") is None


def test_references_reach_files_that_are_not_open(editor):
    buffer = editor.open('import "lib.pnk"\nshow g‸o(3)\nlet f(go) = go')
    uses = [("lib.pnk", 2, "go")] * 2 + [("main.pnk", 1, "go"), ("user.pnk", 1, "go")]
    for declaration in ([], [("lib.pnk", 1, "go")]):
        found = buffer.ask("references", context={"includeDeclaration": bool(declaration)})
        assert places(editor, found) == declaration + uses


def test_highlights_respect_scopes(editor):
    found = editor.open("let x = 1\nlet f(x) = x\nshow ‸x + f(x)").ask("documentHighlight")
    assert [(h.range.start.line, h.kind) for h in found] == [(0, 3), (2, 2), (2, 2)]


def test_rename_changes_every_file_and_nothing_else(editor):
    buffer = editor.open('import "lib.pnk"\nshow g‸o(3) # go\nlet f(go) = go')
    assert editor.apply(buffer.ask("rename", newName="aller'")) == {
        "lib.pnk": LIBRARY.replace("go", "aller'"),
        "main.pnk": 'import "lib.pnk"\nshow aller\'(3) # go\nlet f(go) = go',
        "user.pnk": 'import "../lib.pnk"\nlet mine = aller\'(2); (\n',
    }


def test_rename_keeps_to_a_closure(editor):
    buffer = editor.open(r"let x = 2 show [\x, y -> ‸x ^ y, \y -> x]")
    renamed = editor.apply(buffer.ask("rename", newName="z"))
    assert renamed == {"main.pnk": r"let x = 2 show [\z, y -> z ^ y, \y -> x]"}


def test_rename_keeps_together_a_field_that_two_files_declare(editor):
    editor.write("b.pnk", "field f\nlet b = f <- 2")
    editor.write("both.pnk", 'import "a.pnk"\nimport "b.pnk"\ncheck a; b == b')
    buffer = editor.open("field ‸f\nlet a = f <- 1", "a.pnk")
    assert editor.apply(buffer.ask("rename", newName="g")) == {
        "a.pnk": "field g\nlet a = g <- 1",
        "b.pnk": "field g\nlet b = g <- 2",
    }


@pytest.mark.parametrize(
    ("source", "new", "why"),
    [
        ("let ‸a = 1\nlet b = 2", "b", "clash"),
        ("let ‸a = 1\nlet f(x) = x + a", "x", "clash"),
        ("let a = 1\nlet f(‸x) = x + a", "a", "clash"),
        (r"let f = \‸x -> \y -> x + y", "y", "clash"),
        ("let ‸a = 1\nshow len([a])", "len", "clash"),
        ("let ‸a = 1\nshow go(a)", "go", "clash"),
        ("show ‸go(1)", "mine", "clash with another name in user.pnk"),
        ("field ‸pt", "sw", "clash"),
        ("let ‸a = 1", "while", "keyword"),
        ("let ‸a = 1", "two words", "not a name"),
        ("let ‸a = 1", "", "not a name"),
        ("show ‸len([])", "size", "comes with the language"),
        ("import network\nshow ‸pt = 1", "port", "comes with the language"),
        ("show ‸1", "x", "no declared name"),
    ],
)
def test_rename_refuses(editor, source, new, why):
    buffer = editor.open('import "lib.pnk"\n' + source)
    with pytest.raises(JsonRpcException, match=why):
        buffer.ask("rename", newName=new)


def test_prepare_rename_selects_the_name(editor):
    buffer = editor.open("let long' = 1\nshow lo‸ng'")
    assert buffer.excerpt(buffer.ask("prepareRename")) == "long'"


def test_rename_for_a_client_without_versioned_edits(bare):
    edit = bare.open("let ‸a = 1\nshow a").ask("rename", newName="b")
    assert edit.document_changes is None
    assert bare.apply(edit) == {"main.pnk": "let b = 1\nshow b"}
