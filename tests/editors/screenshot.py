"""Takes the manual's picture of the editor: `python -m tests.editors.screenshot OUT.png`."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.editors.code_server import vscode
from tests.editors.support import BACKBONE, BACKBONES

UNCLUTTERED = {
    "breadcrumbs.enabled": False,
    "editor.hover.above": False,
    "editor.lightbulb.enabled": "off",
    "editor.occurrencesHighlight": "off",
    "editor.renderLineHighlight": "none",
    "editor.scrollBeyondLastLine": False,
    "editor.scrollbar.horizontal": "hidden",
    "window.commandCenter": False,
    "window.title": "${activeEditorShort}",
    "workbench.activityBar.location": "hidden",
    "workbench.layoutControl.enabled": False,
}


def take(picture):
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        workspace = home / "models"
        workspace.mkdir()
        screen = {"viewport": {"width": 1366, "height": 768}, "device_scale_factor": 1.5}
        with vscode(home, workspace, settings=UNCLUTTERED, **screen) as window:
            window.open("germany50.pnk", BACKBONE.format(*BACKBONES["germany50"]))
            window.command("View: Toggle Primary Side Bar Visibility")
            window.expect_gutter({10: "fails", 12: "done", 13: "done"})
            window.details("needs").click()
            expect(window.results.locator(".map")).to_be_visible()
            expect(window.hover("ecmp_model,").locator("table")).to_be_visible()
            window.page.screenshot(path=picture, animations="disabled")


if __name__ == "__main__":
    take(sys.argv[1])
