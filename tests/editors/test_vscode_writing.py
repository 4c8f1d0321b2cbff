"""Writing a model of a real backbone in a real VS Code."""

import re

import pytest
from playwright.sync_api import expect

from tests.editors.support import eventually, write_files

pytestmark = pytest.mark.editors

ABILENE = 'import network\nlet net = topology("topohub:topozoo/Abilene")\n'


def choose(window, typed, label):
    window.keyboard.type(typed)
    window.suggestion(label).click()


def test_a_query_on_germany50_is_written_from_suggestions(window):
    window.open("germany.pnk", "import network\n\n")
    expect(window.status).to_contain_text("no queries")
    window.append("let net = topology", line=2)
    choose(window, '("germany5', "topohub:sndlib/germany50")
    window.append("check delivery", line=3)
    window.keyboard.type("(net, ")
    marked = window.editor.locator(".parameter-hints-widget .parameter.active")
    expect(marked).to_have_text("dst")
    choose(window, 'switch(net, "Ber', "Berlin")
    window.keyboard.type("), ")
    expect(marked).to_have_text("scheme")
    window.keyboard.press("Control+Space")
    expect(window.suggestion("lfa")).to_be_visible()
    expect(window.suggestion("independent")).to_have_count(0)
    window.suggestion("lfa").click()
    choose(window, ", no", "no_failures")
    window.keyboard.type(") == 1")
    expect(window.line('delivery(net, switch(net, "Berlin"), lfa, no_failures)')).to_be_visible()
    window.expect_gutter({3: "holds"})


def test_a_label_stays_text_in_the_list_and_is_escaped_in_the_model(window):
    write_files(window.workspace, {"odd.dot": 'graph { a [label="$(zap) \\"<b>\\""]; a -- b }'})
    window.open("odd.pnk", 'let net = topology("odd.dot")\n')
    expect(window.status).to_contain_text("no queries")
    window.append("show switch", line=2)
    window.keyboard.type('(net, "')
    expect(window.suggestion("zap")).to_contain_text('(zap) "<b>"')
    expect(window.page.locator(".codicon-zap")).to_have_count(0)
    window.suggestion("zap").click()
    expect(window.line('switch(net, "$(zap) \\"<b>\\"")')).to_be_visible()
    window.expect_gutter({2: "done"})


def test_quick_fixes_mend_a_check_on_abilene(window):
    checks = 'check delivery(net,\n"New York", lfa,\n1/1000) > 0.9\nshow switch(net,\n"Seatle")\n'
    window.open("fixes.pnk", ABILENE + checks)
    for line, fixed in [
        (7, '"Seattle"'),
        (4, 'switch(net, "New York")'),
        (5, "independent(1/1000)"),
    ]:
        window.move_to(line)

        def fix(fixed=fixed):
            window.keyboard.press("Escape")
            window.keyboard.press("Control+.")
            expect(window.page.locator(".action-widget").first).to_contain_text(fixed, timeout=2000)

        eventually(fix)
        window.keyboard.press("Enter")
        expect(window.line(fixed)).to_be_visible()
    window.expect_gutter({3: "holds", 6: "done"})
    expect(window.squiggles).to_have_count(0)


def test_live_reruns_add_a_run_only_for_a_new_verdict(window):
    check = 'check "arrives": delivery(net, 1, lfa, independent(1/997)) >'
    window.open("reruns.pnk", ABILENE + check)
    window.command("Testing: Focus on Test Explorer View")
    window.expand_test("reruns.pnk")
    window.expect_test("arrives", "Errored")
    window.command("Test: Clear All Results")
    window.append(" 0.9", line=3)
    for _ in range(3):
        window.expect_test("arrives", "Passed")
        window.keyboard.insert_text(" + 1")
        window.expect_test("arrives", "Failed")
        window.keyboard.insert_text(" - 1")
    window.command("Test Results: Focus on Test Results View")
    runs = window.page.locator(".test-output-peek-tree")
    expect(runs).to_contain_text(re.compile(r"(?<!\d)1 older result"))
    expect(runs).to_contain_text("arrives")


def test_the_count_of_tests_is_never_green_beside_a_failure(window):
    window.open("count.pnk", 'check "small": 5 < 2')
    window.command("Testing: Focus on Test Explorer View")
    window.expand_test("count.pnk")
    count = window.page.locator(".result-summary")
    window.expect_test("small", "Failed")
    window.append(" + 9", line=1)
    window.expect_test("small", "Passed")
    expect(count).to_contain_text("1/1")
    window.keyboard.insert_text(" - 9")
    window.expect_test("small", "Failed")
    expect(count).to_contain_text("0/1")
