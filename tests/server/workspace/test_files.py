"""Files as people really save them, and paths and positions on every system."""

import pytest
from lsprotocol import types

from pnk_language.text import Source
from pnk_server.workspace.positions import Positions
from pnk_server.workspace.uris import to_file, to_uri

LIBRARY = "# Café\nlet café = 2\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("opening", ["", "\ufeff"], ids=["plain", "byte-order mark"])
def test_positions_after_wide_characters_and_odd_line_ends(any_editor, opening, line_end):
    lines = [
        f"{opening}let 𝑝 = skip # 😀 \u2028 \x85",
        "\f",
        'check "😀":\t𝑝 ⊕[1/2]\u00a0‸𝑝 ≡ missing # the end',
    ]
    buffer = any_editor.open(line_end.join(lines))
    (error,) = buffer.diagnostics()
    assert (error.range.start.line, buffer.excerpt(error.range)) == (2, "missing")
    assert [buffer.excerpt(h.range) for h in buffer.ask("documentHighlight")] == ["𝑝"] * 3


@pytest.mark.parametrize(
    "content",
    [
        LIBRARY.encode("utf-8-sig"),
        LIBRARY.encode("utf-16"),
        LIBRARY.replace("\n", "\r\n").encode("cp1252"),
        LIBRARY.replace("é", "e\u0301").replace("\n", "\r").encode(),
    ],
    ids=["byte-order mark", "UTF-16", "Windows-1252", "decomposed"],
)
def test_an_import_in_any_encoding(editor, content):
    editor.write("ma bibliothèque.pnk", content)
    buffer = editor.open('import "ma bibliothèque.pnk"\ncheck ca‸fé == 2')
    assert buffer.verdicts() == ["holds"]
    assert "Café" in buffer.hover().replace("e\u0301", "é")
    start = buffer.ask("definition").range.start
    assert (start.line, start.character) == (1, 4)


@pytest.mark.parametrize("uri", ["untitled:Untitled-1", "file://", "git:/a/b.pnk?%7B%7D"])
def test_an_unsaved_new_file_works_and_imports_from_the_workspace(editor, uri):
    editor.write("lib.pnk", "let n = 2")
    buffer = editor.open('import "lib.pnk"\nlet m = n\ncheck ‸m == 2', uri=uri)
    assert buffer.verdicts() == ["holds"]
    assert buffer.ask("definition").uri == uri


def test_an_open_file_keeps_the_editors_spelling_of_its_uri(editor):
    uri = f"file://{editor.folder}/lib.pnk".replace("%", "%25")
    editor.open("let n = 2", uri=uri)
    assert editor.open('import "lib.pnk"\nshow ‸n').ask("definition").uri == uri


@pytest.mark.parametrize("name", ["folder", "binary.pnk", "missing.pnk", "main.pnk", "a" * 5000])
def test_a_bad_import_is_an_error_on_its_path_and_the_rest_runs(editor, name):
    editor.write("folder/file", "")
    editor.write("binary.pnk", bytes(range(256)))
    buffer = editor.open(f'import "{name}"\ncheck 1 < 2')
    assert buffer.verdicts() == ["holds"]
    assert [buffer.excerpt(error.range) for error in buffer.diagnostics()] == [f'"{name}"']
    assert buffer.ask("documentLink") is not None


def test_a_topology_buffer_gets_no_features(editor):
    buffer = editor.open("graph [ ]", "net.gml", language="gml")
    assert buffer.ask("formatting", options={"tabSize": 2, "insertSpaces": True}) is None
    assert not editor.heard["textDocument/publishDiagnostics"]


@pytest.mark.parametrize(
    ("uri", "file", "windows"),
    [
        ("file:///C:/My%20Nets/r%C3%A9seau.pnk", r"C:\My Nets\réseau.pnk", True),
        ("file://server/share/a.pnk", r"\\server\share\a.pnk", True),
        ("file:///Users/me/a%23b%3F%25.pnk", "/Users/me/a#b?%.pnk", False),
        ("file:///c%3A/a%5Cb.pnk", "/c:/a\\b.pnk", False),
        ("file:///caf%E9.pnk", "/caf\udce9.pnk", False),
    ],
)
def test_uris_and_files_correspond(uri, file, windows):
    assert to_file(uri, windows=windows) == file
    assert to_uri(file, windows=windows) == uri


@pytest.mark.parametrize(
    "uri", ["file:///c%3A/a.pnk", "file:/c:/a.pnk", "FILE://localhost/C:/a.pnk"]
)
def test_each_editors_spelling_of_a_drive_is_one_file(uri):
    assert to_file(uri, windows=True) == r"C:\a.pnk"


@pytest.mark.parametrize(
    ("encoding", "offsets"),
    [
        ("utf-8", [0, 1, 1, 1, 1, 2, 2, 2, 3, 3]),
        ("utf-16", [0, 1, 1, 2, 3, 3]),
        ("utf-32", [0, 1, 2, 3, 3]),
    ],
)
def test_a_column_inside_a_character_or_past_the_line_is_clamped(encoding, offsets):
    positions = Positions(Source("", "a😀⊕\r\nb"), encoding)
    assert [positions.offset(types.Position(0, n)) for n in range(len(offsets))] == offsets
    assert positions.offset(types.Position(7, 0)) == 6


def test_a_malformed_topology_is_an_error_on_its_call(editor):
    editor.write("net.gml", "graph [\n node [ id 1 \n")
    buffer = editor.open('let net = topology("net.gml")\nshow switches(net)')
    assert buffer.verdicts() == ["error"]
    (error,) = buffer.diagnostics()
    assert "net.gml" in buffer.excerpt(error.range)
