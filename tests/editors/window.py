"""What a user does and sees in a VS Code window. Only this file knows VS Code's markup."""

import json
import re
import uuid
from contextlib import contextmanager

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from tests.editors.support import eventually, write_files

FOCUSED = re.compile(r"\bfocused\b")

# The middle of `text`'s first character in a drawn line, which is split into many nodes.
POINT_AT = """(line, text) => {
  let offset = line.textContent.replaceAll("\\u00a0", " ").indexOf(text);
  const nodes = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
  while (nodes.nextNode() && offset >= nodes.currentNode.length) offset -= nodes.currentNode.length;
  const range = new Range();
  range.setStart(nodes.currentNode, offset);
  range.setEnd(nodes.currentNode, offset + 1);
  const box = range.getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
}"""

# The state that each gutter icon draws, by the number of its line.
GUTTER = """editor => {
  const top = node => Math.round(node.getBoundingClientRect().top);
  const numbers = [...editor.querySelectorAll(".line-numbers")];
  return [...editor.querySelectorAll(".glyph-margin-widgets > .cgmr")].flatMap(icon => {
    const state = /gutter(?:\\/|%2F)(\\w+)\\.svg/.exec(getComputedStyle(icon).backgroundImage);
    const number = numbers.find(number => top(number) === top(icon));
    return state && number ? [[Number(number.textContent), state[1]]] : [];
  });
}"""


class Window:
    def __init__(self, page, workspace):
        self.page = page
        self.workspace = workspace
        self.keyboard = page.keyboard
        self.editor = page.locator(".editor-instance > .monaco-editor").first
        self.text = self.editor.locator(".view-lines").first
        self.squiggles = self.editor.locator(".squiggly-error")
        self.lenses = self.editor.locator(".codelens-decoration a")
        self.status = page.locator('[id="probnetkat.probnetkat.status"]')
        self.toasts = page.locator(".notification-toast")
        self.progress = page.locator('[id="status.progress"]')
        self.notifications = page.locator(".notifications-center .notification-list-item")
        self.cursor = page.locator('[id="status.editor.selection"]')
        self.main_area = page.locator(".part.editor")
        self.results = page.frame_locator("iframe.webview").frame_locator("#active-frame")
        self._quick_input = page.locator(".quick-input-widget")

    def open(self, name, text=None):
        """Opens a file of the workspace, after writing `text` to it if that is given."""
        if text is not None:
            write_files(self.workspace, {name: text})
        self._quick_open(str(self.workspace / name), name)
        expect(self.page.locator(".tab.active").first).to_contain_text(name)
        expect(self.editor).to_have_class(FOCUSED)

    def configure(self, settings):
        """Replaces the workspace's settings. A new window title shows when they have been read."""
        title = uuid.uuid4().hex
        text = json.dumps(settings | {"window.title": title})
        write_files(self.workspace, {".vscode/settings.json": text})
        expect(self.page).to_have_title(title)

    @contextmanager
    def settings(self, settings):
        self.configure(settings)
        try:
            yield
        finally:
            self.configure({})

    def command(self, title):
        self._quick_open(f">{title}", title)

    def _quick_open(self, typed, label):
        def choose():
            # The list is made once, when a command or a file may not be there yet, and it closes
            # if an editor takes the focus late.
            if self._quick_input.is_visible():
                self.keyboard.press("Escape")
            self.keyboard.press("F1")
            self._quick_input.locator("input").first.fill(typed, timeout=3000)
            self._choice(label).wait_for(timeout=3000)
            self._choice(label).click(timeout=10_000)

        eventually(choose, PlaywrightTimeout)

    def _choice(self, label):
        return self._quick_input.locator(".label-name").get_by_text(label, exact=True).first

    def pick(self, label):
        self._choice(label).click()

    def suggestion(self, label):
        return self.editor.locator(".suggest-widget .monaco-list-row", has_text=label).first

    def line(self, text):
        return self.text.locator(".view-line", has_text=text).first

    def toggle_theme(self):
        self.command("Preferences: Toggle between Light/Dark Themes")

    def hover(self, text):
        """Points at the start of `text` and returns the hover."""
        hover = self.editor.locator(".monaco-hover:visible").first

        def point():
            # A line that is redrawn or moved meanwhile leaves the pointer on nothing.
            self.page.mouse.move(0, 0)
            self.page.mouse.move(*self.line(text).evaluate(POINT_AT, text), steps=2)
            expect(hover).to_be_visible(timeout=10_000)

        eventually(point)
        return hover

    def move_to(self, line, column=1):
        def move():
            # Keys that are pressed before the focus has arrived are lost.
            self.command("View: Focus First Editor Group")
            for key in [
                "Control+Home",
                *["ArrowDown"] * (line - 1),
                *["ArrowRight"] * (column - 1),
            ]:
                self.keyboard.press(key)
            expect(self.cursor).to_have_text(f"Ln {line}, Col {column}", timeout=3000)
            expect(self.editor).to_have_class(FOCUSED, timeout=3000)

        eventually(move)

    def append(self, text, line):
        self.move_to(line)
        self.keyboard.press("End")
        self.keyboard.insert_text(text)

    def lens(self, text):
        return self.lenses.filter(has_text=text).first

    def details(self, verdict):
        """The "Details" lens beside the one that gives `verdict`."""
        return self.editor.locator(".codelens-decoration", has_text=verdict).get_by_text("Details")

    def toast(self, text):
        return self.toasts.filter(has_text=text).first

    def test(self, label):
        return self.page.locator(".test-explorer .monaco-list-row", has_text=label).first

    def expand_test(self, label):
        def expand():
            if self.test(label).get_attribute("aria-expanded") != "true":
                self.test(label).locator(".monaco-tl-twistie").click()
            expect(self.test(label)).to_have_attribute("aria-expanded", "true", timeout=3000)

        eventually(expand)

    def expect_test(self, label, outcome):
        expect(self.test(label)).to_have_attribute("aria-label", re.compile(rf"\(({outcome})\)"))

    def expect_gutter(self, states):
        def agrees():
            assert dict(self.editor.evaluate(GUTTER)) == states

        eventually(agrees)

    def tidy(self):
        """Closes every editor, discarding changes, and every notification."""
        self.keyboard.press("Escape")
        tabs = self.page.locator(".tabs-container .tab")
        while count := tabs.count():
            tabs.first.locator(".label-name").click()
            self.command("View: Revert and Close Editor")
            expect(tabs).to_have_count(count - 1)
        if self.toasts.count():
            self.command("Notifications: Clear All Notifications")
