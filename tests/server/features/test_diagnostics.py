"""Diagnostics, their places, and the quick fixes that come with them."""

import pytest
from lsprotocol import types

LOSSY = """field sw
let link = sw <- 2 +[4/5] sw <- 3
let exit = sw = 2
check sw = 1; link; exit == sw = 1; sw <- 2
"""


def places(editor, diagnostic):
    related = diagnostic.related_information
    return [(r.location.uri, editor.excerpt(r.location.uri, r.location.range)) for r in related]


def test_a_failed_check_gives_input_event_probabilities_and_run(editor):
    buffer = editor.open(LOSSY)
    (failure,) = buffer.diagnostics("check-failed")
    assert buffer.excerpt(failure.range) == LOSSY.splitlines()[-1]
    assert "On input {sw = 1}" in failure.message
    assert "1/5" in failure.message or "4/5" in failure.message
    assert any(text in ("sw = 2", "exit") for _, text in places(editor, failure))


def test_without_related_locations_the_run_is_in_the_message(bare):
    buffer = bare.open(LOSSY)
    (failure,) = buffer.diagnostics("check-failed")
    assert not failure.related_information
    assert "main.pnk:2" in failure.message
    buffer.change("\n\n" + LOSSY)
    assert "main.pnk:6" in buffer.diagnostics("check-failed")[0].message


def test_a_result_moves_with_its_statement_and_its_run_with_the_definitions(editor):
    buffer = editor.open(LOSSY)
    before = places(editor, *buffer.diagnostics("check-failed"))
    editor.configure(run="manual")
    field, link, exit_, check = LOSSY.splitlines()
    buffer.change(f"{check}\n# 😀\n{exit_}\n\n  {field} {link}\n{check}")
    first, second = buffer.diagnostics("check-failed")
    assert (first.range.start.line, second.range.start.line) == (0, 5)
    assert places(editor, first) == places(editor, second) == before


def test_an_error_in_an_import_is_shown_on_the_call_that_led_there(editor):
    library = editor.write("lib é.pnk", "field f : 0..1\nlet set(n) = f <- n")
    buffer = editor.open('import "lib é.pnk"\ncheck set(7) == skip')
    assert buffer.verdicts() == ["error"]
    (error,) = buffer.diagnostics()
    assert buffer.excerpt(error.range) == "set(7)"
    assert places(editor, error)[0][0] == library.as_uri()


def test_evaluation_finds_errors_in_definitions_that_no_query_uses(editor):
    text = "let bad = choice { skip @ 1/3, drop @ 1/3 }\n"
    buffer = editor.open(text)
    (error,) = editor.until(buffer.diagnostics)
    assert "2/3" in error.message
    buffer.change("let other = 1\n" + text)
    assert [d.range.start.line for d in buffer.diagnostics()] == [1]
    buffer.change(text.replace("1/3", "1/2"))
    assert not buffer.diagnostics()


def test_an_error_is_reported_once_however_many_queries_meet_it(editor):
    buffer = editor.open("let bad = 1 / 0\nshow bad\nshow bad + k for k in 1..3")
    assert buffer.verdicts() == ["error", "error"]
    assert len(buffer.diagnostics()) == 1


def test_unused_definitions_and_unreachable_arms_are_faded(editor):
    buffer = editor.open("field f\nlet idle = 1\nshow case { f = 1 -> skip, f = 1 -> drop }")
    warnings = buffer.diagnostics()
    assert [buffer.excerpt(warning.range) for warning in warnings] == ["idle", "f = 1 -> drop"]
    assert {warning.severity for warning in warnings} == {types.DiagnosticSeverity.Warning}
    assert all(list(warning.tags) == [types.DiagnosticTag.Unnecessary] for warning in warnings)


@pytest.mark.parametrize(
    ("mistake", "mended"),
    [
        ("let p = f <- 0 ‸+ f <- 1", "let p = f <- 0 & f <- 1"),
        ("let q = f <- 0\nlet p = q ‸+ q", "let q = f <- 0\nlet p = q & q"),
        ("let q = f <- 0\ncheck q ‸!= q", "let q = f <- 0\ncheck q !== q"),
        ("let p = f ‸== 1; skip", "let p = f = 1; skip"),
        ("let p = f ‸< 1 and f = 0", "let p = (f < 1) and f = 0"),
        ("let p = f <- 1‸*", "let p = (f <- 1)*"),
        ("let p = skip ‸⊕ drop", "let p = skip ⊕[1/2] drop"),
        ("‸// note", "# note"),
        ("‸(* note *)", "# note"),
        ("let p = ‸if f = 1 then skip‸", "let p = if f = 1 then skip else drop"),
        ("let fine = 1\nshow ‸fien", "let fine = 1\nshow fine"),
        ("let p = ‸port <- 1", "field port\nlet p = port <- 1"),
    ],
)
def test_quick_fixes(editor, mistake, mended):
    editor.configure(run="onChange" if "check" in mistake else "manual")
    buffer = editor.open(f"field f\n{mistake}")

    def outcomes():
        fixes = [a.edit for a in buffer.actions().values() if isinstance(a, types.CodeAction)]
        return [editor.edited(buffer.text, fix.document_changes[0].edits) for fix in fixes]

    assert f"field f\n{mended}" in editor.until(outcomes)


def test_only_the_kinds_of_action_asked_for(editor):
    buffer = editor.open("let fine = 1\nshow fien")

    def titles(kind):
        context = {"diagnostics": [], "only": [kind]}
        return [a.title for a in buffer.ask("codeAction", range=buffer.whole, context=context)]

    assert "Change to `fine`" in titles("quickfix")
    assert titles("source") == []
