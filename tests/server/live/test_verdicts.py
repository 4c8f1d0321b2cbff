"""Live verdicts: their states, when they run, and that they are never stale."""

import os

import pytest

from tests.server.support import ENDLESS

COIN = "field f : 0..1\nlet coin = f <- 0 +[1/3] f <- 1\n"
LINE = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
TRIANGLE = LINE[:-1] + "node [ id 3 ] ]"


def test_queries_run_by_themselves_and_lens_and_state_agree(editor):
    buffer = editor.open(
        COIN + "check coin; coin == coin\ncheck coin == skip\nshow prob(coin; f = 0)\n"
        "compare drop, coin\ncheck nothing == skip\ncheck 1 < k for k in 1..3\n"
    )
    assert buffer.verdicts() == ["holds", "fails", "done", "done", "error", "fails"]
    assert buffer.titles() == [query.title for query in buffer.queries()]
    holds, fails, shown, compared, error, sweep = buffer.titles()
    assert (holds, compared) == ("✓ holds", "left < right")
    assert fails == "✗ fails: ≈ 0.333333 on the left, 0 on the right"
    assert shown == "≈ 0.333333 (1/3)"
    assert "`nothing` is not declared" in error
    assert sweep == "✗ fails for 1 of 3, at k = 1: 1, needs less than 1"
    assert buffer.hints() == [(4, shown)]
    assert editor.heard["workspace/codeLens/refresh"]
    assert editor.heard["workspace/inlayHint/refresh"]


def test_by_hand_a_lens_invites_and_a_click_runs(editor):
    editor.configure(run="manual")
    buffer = editor.open(
        COIN + "check coin == coin\ncheck drop <= coin\ncompare coin, skip\nshow 1\n"
        "check prob(coin) == 1"
    )
    invitations = ["Check equivalence", "Check ordering", "Compare", "Evaluate", "Check"]
    assert buffer.titles() == invitations
    (query,) = editor.click(buffer.lenses()[1])
    assert query["state"] == "holds"
    assert buffer.states() == ["outOfDate", "holds", "outOfDate", "outOfDate", "outOfDate"]
    states = [query["state"] for query in editor.command("pnk.run", {"uri": buffer.uri})]
    assert states == ["holds", "holds", "done", "done", "holds"]


def test_on_save_an_edit_withdraws_the_verdict_and_saving_runs_it(editor):
    editor.configure(run="onSave")
    buffer = editor.open("check 1 < 2")
    buffer.reaches("holds")
    buffer.change("check 3 < 2")
    assert buffer.verdicts() == ["outOfDate"]
    buffer.save()
    buffer.reaches("fails")


def test_an_edit_reruns_only_what_it_affects_and_undoing_it_reruns_nothing(editor):
    text = "let a = 1\nlet b = 2\ncheck a < 5\ncheck b < 5\n"
    buffer = editor.open(text)
    assert buffer.verdicts() == ["holds", "holds"]
    editor.configure(run="manual")
    buffer.change("# a comment\n" + text.replace("b = 2", "b = 7"))
    assert buffer.states() == ["holds", "outOfDate"]
    buffer.change(text)
    assert buffer.states() == ["holds", "holds"]


def test_ids_survive_moves_and_edits(editor):
    editor.configure(run="manual")
    buffer = editor.open('show 1\nshow "x": 2\nshow 3\nshow 3')
    one, labelled, three, again = (query.id for query in buffer.queries())
    buffer.change('show "x": 22\nshow 3\nshow 11\nshow 3\nshow 4')
    *known, new = (query.id for query in buffer.queries())
    assert known == [labelled, three, one, again]
    assert new not in known


def test_a_broken_statement_stops_only_what_uses_it(editor):
    buffer = editor.open("let a = (1 +\nlet b = 2\ncheck a < 5\ncheck b < 5\ncheck (\n")
    assert buffer.verdicts() == ["error", "holds", "error"]


@pytest.mark.parametrize(
    ("name", "language", "use", "good", "bad"),
    [
        ("sub/lib.pnk", "pnk", 'import "middle.pnk"\ncheck n < 3', "let n = 2", "let n = 3"),
        ("net.gml", "gml", 'check len(switches(topology("net.gml"))) < 3', LINE, TRIANGLE),
        (
            "net.gml",
            "gml",
            'let read(path) = topology(path)\ncheck len(switches(read("net.gml"))) < 3',
            LINE,
            TRIANGLE,
        ),
    ],
    ids=["import", "topology", "computed path"],
)
def test_no_verdict_stays_green_when_an_input_changes(editor, name, language, use, good, bad):
    editor.write("middle.pnk", 'import "sub/lib.pnk"')
    path = editor.write(name, good)
    buffer = editor.open(use)
    buffer.reaches("holds")

    editor.write(name, bad)
    buffer.reaches("fails")

    unsaved = editor.open(good, name, language=language)
    buffer.reaches("holds")
    unsaved.change(bad + "\n")
    assert buffer.titles() != ["✓ holds"]
    buffer.reaches("fails")
    unsaved.change(good)
    buffer.reaches("holds")
    unsaved.close()
    assert buffer.titles() != ["✓ holds"]

    path.unlink()
    buffer.reaches("error")
    editor.write(name, good)
    buffer.reaches("holds")


def test_a_change_that_keeps_size_and_time_is_noticed_at_the_next_request(editor):
    path = editor.write("lib.pnk", "let n = 2")
    buffer = editor.open('import "lib.pnk"\ncheck n < 3')
    buffer.reaches("holds")
    before = path.stat()
    editor.write("lib.pnk", "let n = 3")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert buffer.titles() != ["✓ holds"]


def test_a_buffer_opened_by_a_link_hides_the_file_behind_it(editor):
    (editor.folder / "link.pnk").symlink_to(editor.write("lib.pnk", "let n = 2"))
    buffer = editor.open('import "lib.pnk"\ncheck n < 3')
    buffer.reaches("holds")
    editor.open("let n = 3", "link.pnk")
    buffer.reaches("fails")


def test_a_cheap_query_answers_while_endless_ones_run(editor):
    buffer = editor.open(ENDLESS + ENDLESS.replace("endless", "also") + "check k > 0 for k in [1]")
    editor.until(lambda: buffer.states()[2] == "holds")
    assert "Running… (cancel)" in buffer.titles()


def test_out_of_time_is_undecided_until_the_limit_changes(editor):
    editor.configure(timeout=0.01)
    # The loop must far outlast the limit and the worker's grace, on a fast machine too.
    buffer = editor.open(
        "field f\nlet slow = f <- len([0 for j in 1..9000000 if j = 0])\n"
        "‸check slow == f <- 0 ignoring f for k in [1]"
    )
    assert buffer.verdicts() == ["undecided"]
    (diagnostic,) = buffer.diagnostics("undecided")
    assert "ran out of time" in diagnostic.message
    editor.apply(buffer.actions()["Add `per packet`"].edit)
    assert buffer.text.endswith("ignoring f per packet for k in [1]")
    assert buffer.verdicts() == ["undecided"]
    editor.configure(timeout=0)
    buffer.reaches("holds")


def test_closing_withdraws_diagnostics_and_queries(editor):
    buffer = editor.open("check 2 < 1")
    buffer.diagnostics("check-failed")
    buffer.close()
    editor.until(lambda: not editor.heard["probnetkat/queries"][-1].queries)
    assert not editor.heard["textDocument/publishDiagnostics"][-1].diagnostics


def test_without_live_lenses_verdicts_come_as_hints_and_messages(neovim):
    buffer = neovim.open('‸check "order": 1 < 2\nshow 2 + 2\n')
    neovim.until(lambda: buffer.hints() == [(0, "✓ holds"), (1, "= 4")])
    neovim.click(buffer.actions()["Check"])
    assert [message.message for message in neovim.client.messages] == ["check order: holds"]
    assert not neovim.heard["workspace/codeLens/refresh"]
    assert not neovim.heard["probnetkat/queries"]


def test_a_client_that_asks_for_hints_once_gets_values_and_no_verdict(bare):
    buffer = bare.open("check 1 < 2\nshow 6 * 7")
    assert bare.until(buffer.hints) == [(1, "= 42")]


def test_the_lens_of_a_shown_program_gives_its_gist(editor):
    buffer = editor.open(COIN + "show f = 1; coin; f = 0\nshow if f = 0 then coin else f <- 0")
    buffer.reaches("done", "done")
    assert buffer.titles() == [
        "delivers ≈ 0.333333 (1/3) on input: f = 1",
        "at worst 1, on f = 0; 2 classes of input",
    ]
