"""A reader's warnings reach the model that asked for the topology."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("query", "warning"),
    [
        ('show len(switches(topology("loop.dot")))', 'loop.dot, line 2: the edge from "2" to'),
        ('show link_attr(topology("topohub:sndlib/norway"), 0, 1, "dist")', '"dist" is no length'),
        ('show len(links(topology("topohub:sndlib/norway")))', None),
        ('show link_attr(topology("topohub:sndlib/polska"), 0, 1, "dist")', None),
    ],
)
def test_the_command_shows_the_warning_and_still_answers(tmp_path, query, warning):
    (tmp_path / "loop.dot").write_text("graph { 1 -- 2\n2 -- 2 }")
    (tmp_path / "model.pnk").write_text(query)
    command = [sys.executable, "-m", "probnetkat", "check", str(tmp_path / "model.pnk")]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    output = done.stdout + done.stderr
    assert warning in output if warning else "warning" not in output
