"""The packaged extension at work in a real VS Code."""

import re

import pytest
from playwright.sync_api import expect

from tests.editors.support import ENDLESS, EXAMPLE, HOSTILE, write_files

pytestmark = pytest.mark.editors


def test_a_mistake_gets_a_squiggle_while_typing(window):
    window.open("mistake.pnk", "field sw\ncheck sw <- 1 == sw <- 1\n")
    expect(window.status).to_contain_text("holds: 1")
    expect(window.squiggles).to_have_count(0)
    window.append("show missing", line=3)
    expect(window.squiggles).to_have_count(1)
    expect(window.hover("missing")).to_contain_text("unknown-name")


def test_a_hover_shows_the_distribution(window):
    window.open("hover.pnk", EXAMPLE)
    expect(window.status).to_contain_text("holds: 1")
    hover = window.hover("twice = var")
    expect(hover).to_contain_text("A second attempt")
    expect(hover.locator("table").first).to_contain_text("24/25")


def test_lenses_gutter_and_status_bar_agree(window):
    window.open("agree.pnk", EXAMPLE)
    expect(window.status).to_have_text(re.compile(r"fails: 1\s+holds: 1\s+done: 1"))
    window.expect_gutter({16: "holds", 17: "fails", 18: "done"})
    expect(window.lens("holds")).to_be_visible()
    expect(window.lens("fails")).to_be_visible()
    expect(window.line("show prob")).to_contain_text("24/25")

    window.append("\n\n", line=4)
    window.expect_gutter({18: "holds", 19: "fails", 20: "done"})


def test_a_verdict_follows_an_import_that_changes_on_disk(window):
    write_files(window.workspace, {"rate.pnk": "let rate = 1/2\n"})
    window.open("importer.pnk", 'import "rate.pnk"\ncheck rate < 3/4\n')
    window.expect_gutter({2: "holds"})
    write_files(window.workspace, {"rate.pnk": "let rate = 9/10\n"})
    window.expect_gutter({2: "fails"})


def test_a_verdict_follows_the_unsaved_text_of_a_topology(window):
    window.open("net.pnk", 'check len(switches(topology("net.dot"))) == 2\n')
    window.expect_gutter({1: "error"})
    window.open("net.dot", "graph {\n  a -- b\n}\n")
    window.open("net.pnk")
    window.expect_gutter({1: "holds"})

    window.open("net.dot")
    window.append(" -- c", line=2)
    window.open("net.pnk")
    window.expect_gutter({1: "fails"})


def test_a_long_query_can_be_cancelled(window):
    window.open("long.pnk", ENDLESS)
    window.expect_gutter({1: "running"})
    window.lens("running").click()
    window.expect_gutter({1: "outOfDate"})
    expect(window.status).to_contain_text("out of date: 1")

    window.command("ProbNetKAT: Run All Queries in File")
    window.expect_gutter({1: "running"})
    window.command("ProbNetKAT: Cancel All Queries")
    window.expect_gutter({1: "outOfDate"})


def test_progress_shows_a_label_as_text_and_its_button_cancels(window):
    window.open("progress.pnk", ENDLESS.replace("check", f'check "{HOSTILE}":'))
    window.progress.filter(has_text="<img").click()
    notice = window.notifications.filter(has_text="<img")
    expect(notice).to_contain_text("(command:")
    expect(notice.get_by_role("link")).to_have_count(0)
    notice.get_by_role("button", name="Cancel").click()
    window.expect_gutter({1: "outOfDate"})


def test_compare_with_inserts_the_check_that_holds(window):
    window.open("compare.pnk", EXAMPLE)
    expect(window.status).to_contain_text("holds: 1")
    window.move_to(line=8, column=6)
    window.command("ProbNetKAT: Compare with…")
    window.pick("teleport")
    window.results.get_by_role("button", name="Insert check once < teleport").click()
    expect(window.line("check once < teleport")).to_be_visible()
    window.move_to(line=1)
    expect(window.status).to_contain_text("holds: 2")


def test_checks_are_in_the_test_explorer(window):
    window.open("explored.pnk", EXAMPLE)
    expect(window.status).to_contain_text("fails: 1")
    window.command("Testing: Focus on Test Explorer View")
    window.expand_test("explored.pnk")
    window.expect_test("retrying helps", "Passed")
    window.expect_test("never loses a packet", "Failed")

    window.test("never loses a packet").dblclick()
    expect(window.cursor).to_contain_text("Ln 17,")

    window.append("; up <- 1", line=5)
    window.expect_test("retrying helps", "Failed")
    window.expect_test("never loses a packet", "Passed")


def test_a_closed_file_does_not_stay_green_in_the_test_explorer(window):
    window.open("green.pnk", "check 1 < 2\n")
    window.command("Testing: Focus on Test Explorer View")
    window.expect_test("green.pnk", "Passed")
    window.tidy()
    window.expect_test("green.pnk", "Skipped|Not yet run")


def test_the_test_explorer_runs_a_file_that_is_not_open(window):
    write_files(window.workspace, {"closed.pnk": 'check "halves": 1/2 + 1/2 == 1\n'})
    window.command("Testing: Focus on Test Explorer View")
    window.test("closed.pnk").hover()
    window.test("closed.pnk").get_by_role("button", name="Run Test").click()
    window.expect_test("closed.pnk", "Passed")
    window.expand_test("closed.pnk")
    window.expect_test("halves", "Passed")
    window.command("View: Toggle Panel Visibility")


def test_expanding_a_file_that_is_not_open_lists_its_check(window):
    write_files(window.workspace, {"folded.pnk": 'check "thirds": 1/3 > 1/2\n'})
    window.command("Testing: Focus on Test Explorer View")
    window.expand_test("folded.pnk")
    window.expect_test("thirds", "Failed")


def test_labels_and_comments_stay_text(window):
    source = f'field f\n# {HOSTILE}\nlet p = f <- 1\ncheck "{HOSTILE}": p == drop\n'
    window.open("hostile.pnk", source)
    expect(window.status).to_contain_text("fails: 1")
    hover = window.hover("p = f")
    expect(hover).to_contain_text(HOSTILE)
    # The only link is our own, to the panel.
    active = hover.locator(".rendered-markdown").locator("a, img, .codicon-zap")
    expect(active).to_have_text(["Details and exact values"])

    window.command("Testing: Focus on Test Explorer View")
    window.expand_test("hostile.pnk")
    expect(window.test("<img")).to_contain_text("(zap)")
    expect(window.page.locator(".codicon-zap")).to_have_count(0)


def test_symbols_comments_and_snippets_can_be_typed(window):
    window.open("typed.pnk", "field f\n\n")
    expect(window.status).to_contain_text("no queries")
    window.append("check f ", line=2)
    window.keyboard.type("\\ge")
    window.suggestion("\\gets").click()
    expect(window.line("check f ←")).to_be_visible()
    window.append(" 1 ", line=2)
    window.command("ProbNetKAT: Insert Symbol…")
    window.pick("≡  \\equiv")
    expect(window.line("check f ← 1 ≡")).to_be_visible()
    window.append(" f ← 1", line=2)
    expect(window.status).to_contain_text("holds: 1")

    window.keyboard.press("Control+/")
    expect(window.line("# check f")).to_be_visible()

    window.move_to(line=3)
    window.command("Snippets: Insert Snippet")
    window.pick("check")
    expect(window.line('check "label": p == q')).to_be_visible()


def test_the_walkthrough_opens_an_unsaved_example_that_runs(window):
    window.command("Welcome: Open Walkthrough...")
    window.pick("Get Started with ProbNetKAT")
    window.main_area.get_by_role("button", name="Open an Example").click()
    expect(window.status).to_have_text(re.compile(r"fails: 1\s+holds: 1\s+done: 1"))


def test_a_query_past_its_time_limit_is_undecided(window):
    with window.settings({"probnetkat.timeout": 0.1}):
        window.open("limited.pnk", "check len([0 for j in 1..9000000 if j % 7 = 8]) == 0\n")
        expect(window.status).to_contain_text("undecided: 1")
        window.expect_gutter({1: "undecided"})


def test_by_hand_a_click_on_a_lens_gives_the_verdict(window):
    with window.settings({"probnetkat.run": "manual"}):
        window.open("manual.pnk", EXAMPLE.replace("0.8", "0.7"))
        expect(window.status).to_contain_text("out of date: 3")
        window.lens("Check ordering").click()
        expect(window.lens("holds")).to_be_visible()
        window.expect_gutter({16: "holds", 17: "outOfDate", 18: "outOfDate"})
