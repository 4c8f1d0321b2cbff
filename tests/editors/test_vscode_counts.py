"""How many tests and runs the Testing view of a real VS Code counts."""

import re

import pytest
from playwright.sync_api import expect

from tests.editors.code_server import vscode

pytestmark = pytest.mark.editors

ABILENE = 'import network\nlet net = topology("topohub:topozoo/Abilene")\n'


@pytest.fixture
def window(tmp_path):
    """A VS Code of the test's own.

    The counts cover every open file, and VS Code may keep an earlier test's file open for minutes
    after its tab has closed.
    """
    workspace = tmp_path / "workspace"
    workspace.mkdir()
    with vscode(tmp_path, workspace) as window:
        yield window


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
