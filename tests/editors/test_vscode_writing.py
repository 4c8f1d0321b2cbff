"""Writing a model of a real backbone in a real VS Code."""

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
