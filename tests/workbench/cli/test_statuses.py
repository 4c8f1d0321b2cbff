"""What every subcommand has in common: exit statuses, warnings and `--for`."""

from pathlib import Path

import pytest

from tests.workbench.support import ENDLESS, VAST, check, pnk, write

SLOW = f"""{VAST}field sw
let slow = sw <- {ENDLESS}
let net = fattree(2)
show "p": prob(slow)
show "clauses": prob(skip) for n in [{ENDLESS}]
check "c": slow == drop
plot "curve": prob(slow) for n in [1]
"""


@pytest.mark.parametrize(
    "arguments",
    [
        "check a.pnk --only p",
        "plot a.pnk --out figures",
        "explain a.pnk slow",
        "export a.pnk --only p --out a.prism",
        "export a.pnk --only clauses --out a.prism",
        "draw a.pnk net --run c --out a.svg",
        "draw a.pnk net --delivery slow --out a.svg",
    ],
)
def test_running_out_of_time_exits_with_3(arguments):
    write("a.pnk", SLOW)
    done = pnk(*arguments.split(), "--timeout", "0.1")
    assert done.returncode == 3
    assert "ran out of time" in done.stdout + done.stderr


def test_a_file_with_no_query_gets_a_warning():
    status, report = check(
        write("a.pnk", "let x = 1"), write("b.pnk", ""), write("c.pnk", "show 1")
    )
    assert status == 0
    found = [(d["file"], d["severity"], d["code"]) for d in report["diagnostics"]]
    assert found == [("a.pnk", "warning", "no-query"), ("b.pnk", "warning", "no-query")]


@pytest.mark.parametrize("spelling", ["1/4", "0.25", ".250", " 2 / 8", "25e-2"])
def test_for_takes_any_spelling_of_a_number(spelling):
    write("a.pnk", 'show "p": prob(drop +[p] skip) for p in [1/2, 1/4]')
    done = pnk("export", "a.pnk", "--only", "p", "--for", f"p={spelling}", "--out", "-")
    assert done.returncode == 0
    assert "delivered with probability 0.75 (3/4)" in done.stderr


def test_a_report_does_not_overwrite_a_topology():
    write("links.csv", "graph { a -- b }")
    done = pnk("check", write("a.pnk", 'show topology("links.csv")'), "--csv", "links.csv")
    assert done.returncode == 2
    assert Path("links.csv").read_text() == "graph { a -- b }"
