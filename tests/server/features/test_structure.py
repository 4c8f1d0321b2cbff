"""Symbols, semantic tokens, folding, links and formatting."""

import pytest
from lsprotocol import types

OPTIONS = {"tabSize": 2, "insertSpaces": True}


def coloured(buffer, request="semanticTokens/full", **more):
    legend = buffer.editor.capabilities.semantic_tokens_provider.legend
    data, found, line, column = buffer.ask(request, **more).data, [], 0, 0
    for at in range(0, len(data), 5):
        down, right, length, type_, bits = data[at : at + 5]
        line, column = line + down, right if down else column + right
        ends = types.Position(line, column), types.Position(line, column + length)
        modifiers = [name for bit, name in enumerate(legend.token_modifiers) if bits >> bit & 1]
        found.append((buffer.excerpt(types.Range(*ends)), legend.token_types[type_], *modifiers))
    return found


def test_the_outline_lists_declarations_and_queries_even_if_broken(editor):
    buffer = editor.open(
        'field p : {a, b}\nlet f(x) = (\nparam k = 1\ncheck "": k = 1\nshow "it": k'
    )
    found = [(symbol.name, symbol.kind.name) for symbol in buffer.ask("documentSymbol")]
    assert [name for name, _ in found] == ["p", "a", "b", "f", "k", '"": k = 1', "it"]
    assert dict(found)["f"] == "Function"


def test_a_flat_outline_for_a_client_without_trees(bare):
    (symbol,) = bare.open("let one = 1").ask("documentSymbol")
    assert bare.excerpt(symbol.location.uri, symbol.location.range) == "one"


def test_workspace_symbols_come_from_disk_and_from_unsaved_buffers(editor):
    editor.write("a/far.pnk", "let fast_route = 1\nlet other = 2")
    editor.write("main.pnk", "let former_route = 1")
    editor.write("binary.pnk", b"\0\1\2")
    editor.open("let fresh_route = 1")
    found = editor.request("workspace/symbol", {"query": "frout"})
    assert {symbol.name for symbol in found} == {"fast_route", "fresh_route"}


def test_semantic_tokens_say_what_names_are(editor):
    buffer = editor.open("field p : {tcp}\nlet f(𝑥) = p = tcp; 𝑥\n\nlet broken = len(f")
    assert coloured(buffer) == [
        ("p", "property", "declaration"),
        ("tcp", "enumMember", "declaration"),
        ("f", "function", "declaration"),
        ("𝑥", "parameter", "declaration"),
        ("p", "property"),
        ("tcp", "enumMember"),
        ("𝑥", "parameter"),
        ("broken", "variable", "declaration"),
        ("len", "function", "defaultLibrary"),
        ("f", "function"),
    ]
    last_line = {**buffer.whole, "start": {"line": 3, "character": 0}}
    assert coloured(buffer, "semanticTokens/range", range=last_line) == coloured(buffer)[-3:]


def test_a_closure_has_parameters(editor):
    found = coloured(editor.open(r"show \x -> x"))
    assert found == [("x", "parameter", "declaration"), ("x", "parameter")]


def test_an_editor_without_our_grammar_gets_all_tokens(neovim):
    assert coloured(neovim.open('show "é": 1 ≤ 2 # 😀\r\nlet a = 1')) == [
        ("show", "keyword"),
        ('"é"', "string"),
        ("1", "number"),
        ("≤", "operator"),
        ("2", "number"),
        ("# 😀", "comment"),
        ("let", "keyword"),
        ("a", "variable", "declaration"),
        ("=", "operator"),
        ("1", "number"),
    ]


def test_folding(editor):
    buffer = editor.open(
        "# one\n# two\nimport network\nimport network\n"
        "let p =\n  case {\n    sw = 1 -> skip,\n    else -> drop,\n  };\n  skip\n"
        "let broken = (\n  1 +\nshow 1"
    )
    found = [(fold.start_line, fold.end_line, fold.kind) for fold in buffer.ask("foldingRange")]
    assert found == [
        (0, 1, "comment"),
        (2, 3, "imports"),
        (4, 9, None),
        (5, 7, None),
        (10, 11, None),
    ]


def test_links_lead_to_files_that_exist(editor):
    targets = [editor.write(name, "").as_uri() for name in ("a b.pnk", "nets/é.gml")]
    buffer = editor.open('import "a b.pnk"\nimport "none.pnk"\nlet n = topology("nets/é.gml")')
    links = [(buffer.excerpt(link.range), link.target) for link in buffer.ask("documentLink")]
    assert links == list(zip(['"a b.pnk"', '"nets/é.gml"'], targets, strict=True))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_formatting_touches_only_the_lines_between_the_first_and_last_change(editor, line_end):
    tidy = line_end.join(["# 😀", "let a = 1 + 2  # kept", "show a", ""])
    buffer = editor.open(tidy.replace("a = 1 + 2", "  a=1+2"))
    (edit,) = buffer.ask("formatting", options=OPTIONS)
    assert (edit.range.start.line, edit.range.end.line) == (1, 2)
    buffer.change(editor.edited(buffer.text, [edit]))
    assert buffer.text == tidy
    assert not buffer.ask("formatting", options=OPTIONS)


def test_a_file_with_a_syntax_error_is_not_formatted(editor):
    assert editor.open("let  a=(").ask("formatting", options=OPTIONS) is None
