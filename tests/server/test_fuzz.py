"""Random edits to our own files: no request fails, and nothing depends on the way there."""

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.fuzz.support import cases, damaged, excerpt, naming
from tests.server.support import CONVERTER

EDITS = 4
AT_THE_CURSOR = ("completion", "signatureHelp", "definition", "documentHighlight", "prepareRename")
OF_THE_WHOLE = ("documentSymbol", "foldingRange", "documentLink", "semanticTokens/full")
REFUSED = types.LSPErrorCodes.RequestFailed.value


def answer(buffer, feature, **more):
    try:
        return buffer.ask(feature, **more)
    except JsonRpcException as error:
        assert error.code == REFUSED, error.data
        return None


def ranges(value):
    if isinstance(value, dict) and value.keys() == {"start", "end"}:
        yield CONVERTER.structure(value, types.Range)
    elif isinstance(value, dict | list | tuple):
        is_elsewhere = isinstance(value, dict) and "library" in value.get("uri", "")
        parts = value.values() if isinstance(value, dict) else value
        yield from (found for part in parts if not is_elsewhere for found in ranges(part))


def everything(buffer):
    found = [answer(buffer, feature) for feature in (*AT_THE_CURSOR, *OF_THE_WHOLE)]
    found.append(answer(buffer, "references", context={"includeDeclaration": False}))
    found.append(answer(buffer, "formatting", options={"tabSize": 2, "insertSpaces": True}))
    return CONVERTER.unstructure([*found, buffer.titles()])


def test_random_edits(any_editor):
    editor = any_editor
    editor.configure(run="manual", timeout=0.5)
    for rng in cases(8):
        texts = ["import network\n" + excerpt(rng)]
        buffer = editor.open(texts[0])
        for _ in range(EDITS):
            texts.append(damaged(rng, texts[-1]))
            buffer.change(texts[-1])
            buffer.cursor = cursor = rng.randint(0, len(buffer.text))
            with naming(*texts, cursor):
                edited = everything(buffer)
                others = [
                    buffer.diagnostics(),
                    list(buffer.actions().values()),
                    buffer.ask("hover"),
                ]
                others.append(answer(buffer, "rename", newName="renamed"))
                for range_ in ranges([edited, CONVERTER.unstructure(others)]):
                    assert range_.start <= range_.end
                    buffer.excerpt(range_)
        buffer.close()
        fresh = editor.open(texts[-1])
        fresh.cursor = cursor
        with naming(*texts, cursor):
            assert everything(fresh) == edited
        fresh.close()


def test_a_verdict_is_always_that_of_the_current_texts(editor):
    """The truth of `a + b < 10` is known here, so any stale verdict shows."""
    for rng in cases(2):
        a = on_disk = 0
        editor.write("b.pnk", "let b = 0")
        buffer, library = editor.open(""), None
        for _ in range(25):
            a, b = rng.choice([a, rng.randrange(10)]), rng.randrange(10)
            if library and rng.random() < 0.3:
                library, b = library.close(), on_disk
            elif library:
                library.change(f"let b = {b}")
            elif rng.random() < 0.3:
                library = editor.open(f"let b = {b}", "b.pnk")
            else:
                on_disk = b
                editor.write("b.pnk", f"let b = {b}")
            lines = ['import "b.pnk"', f"let a = {a}", "check a + b < 10", ""]
            rng.shuffle(lines)
            if rng.random() < 0.5 or f"let a = {a}" not in buffer.text:
                buffer.change("\n".join(lines))
            right = "✓ holds" if a + b < 10 else f"✗ fails: {a + b}, needs less than 10"
            assert buffer.titles()[0] in (right, "Waiting… (cancel)", "Running… (cancel)")
            if rng.random() < 0.25:
                editor.until(lambda: "(cancel)" not in buffer.titles()[0])  # noqa: B023
                assert buffer.titles() == [right]
        for opened in filter(None, (buffer, library)):
            opened.close()
