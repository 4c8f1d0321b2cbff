"""Places and small helpers that the editor tests share."""

import re
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXTENSION = ROOT / "vscode-extension"
VSIX = ROOT / "dist" / "probnetkat.vsix"
MANUAL = ROOT / "docs" / "editors.md"
SERVER = Path(sys.executable).parent / "pnk-lsp"

# Switch 1 reaches switch 2 with probability 4/5 in `once` and 24/25 in `twice`.
EXAMPLE = (EXTENSION / "media" / "example.pnk").read_text(encoding="utf-8")

BACKBONES = {
    "Abilene": ("topohub:topozoo/Abilene", "New York"),
    "germany50": ("topohub:sndlib/germany50", "Berlin"),
}
BACKBONE = """import network

let net = topology("{}")
let dst = switch(net, "{}")
let faults = independent(1/997)

let ecmp_model = model(net, dst, ecmp_failover, faults)
let lfa_model = model(net, dst, lfa, faults)

check "three nines":
  delivery(net, dst, ecmp_failover, faults) >= 0.999
show delivery(net, dst, lfa, faults)
compare ecmp_model, lfa_model
"""

# A query that takes hours, and little memory.
ENDLESS = "check len([0 for j in 1..300000 if j = i]) == 1 for i in 1..100000\n"

HOSTILE = "<img src=x> <b>bold</b> [link](command:workbench.action.files.newUntitledFile) $(zap)"

# Only a failing test waits this long.
PATIENCE = 60


def write_files(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def manual_block(language):
    """The manual's one code block in `language`."""
    text = MANUAL.read_text(encoding="utf-8")
    [block] = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    return block


def eventually(attempt, failure=AssertionError):
    """Repeats `attempt` until it no longer raises `failure`."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return attempt()
        except failure:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)
