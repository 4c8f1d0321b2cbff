"""A class's name says which class it is, anywhere in the source."""

import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
# The engine's field, and the public handle on it that the first release named the same.
ALLOWED_TWICE = {"Field"}


def test_no_two_classes_share_a_name():
    layers = ["engine", "language", "workbench", "server"]
    files = [file for layer in layers for file in (ROOT / layer).rglob("*.py")]
    texts = [file.read_text(encoding="utf-8") for file in files]
    names = Counter(name for text in texts for name in re.findall(r"^class (\w+)", text, re.M))
    assert {name for name, count in names.items() if count > 1} == ALLOWED_TWICE
