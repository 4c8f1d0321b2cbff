"""Warnings that only evaluation finds are shown once, and only while they are true."""

from tests.workbench.support import DOUBTFUL

CODE = "doubtful-topology"
CALL = 'topology("net.dot")'


def warnings(buffer):
    buffer.verdicts()
    return [each for each in buffer.diagnostics() if each.code == CODE]


def test_a_warning_follows_its_call_and_goes_when_the_file_is_mended(editor):
    editor.write("net.dot", DOUBTFUL)
    text = f"let net = {CALL}\nshow switches(net)\ncheck len(switches(net)) > n for n in 0..1"
    buffer = editor.open(text)
    for lines_above in (0, 2):
        buffer.change("\n" * lines_above + text)
        (found,) = warnings(buffer)
        assert (buffer.excerpt(found.range), found.range.start.line) == (CALL, lines_above)
        assert found.severity == 2
    editor.write("net.dot", "graph { a -- b }")
    editor.until(lambda: not warnings(buffer))


def test_a_warning_does_not_stick_to_a_query_that_ran_beside_it(editor):
    editor.write("net.dot", DOUBTFUL)
    buffer = editor.open(f"show switches({CALL})\nshow 1 + 1")
    assert len(warnings(buffer)) == 1
    editor.write("net.dot", "graph { a -- b }")
    editor.until(lambda: not warnings(buffer))


def test_a_warning_in_an_import_is_shown_on_the_import(editor):
    editor.write("net.dot", DOUBTFUL)
    editor.write("lib.pnk", f"let net = {CALL}")
    buffer = editor.open('import "lib.pnk"\nshow switches(net)\nshow len(switches(net))')
    (found,) = warnings(buffer)
    assert (buffer.excerpt(found.range), found.severity) == ('"lib.pnk"', 2)
