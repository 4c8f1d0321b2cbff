"""`pnk explain`."""

import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path

import pytest

from probnetkat.jobs.explanation import explain
from probnetkat.jobs.panels import chain_svg
from probnetkat.pictures import NoPicture
from probnetkat.pictures.chain_layout import Arrow, arrange
from probnetkat.reports.explanation import as_dot, as_text
from tests.workbench.pictures.support import PAPER, session_of, texts
from tests.workbench.support import pnk, write

PAPERS_CHAIN = """\
Big-step matrix
input \\ output  ∅  {0, 1}
--------------  -  ------
∅               1  0
{0}             0  1
A packet is written as its value of f.

Small-step chain
state  a    b       kind                   moves to
-----  ---  ------  ---------------------  ------------------
s0     {0}  ∅       start                  s1 (1/2), s2 (1/2)
s1     {0}  {0}                            s1 (1/2), s2 (1/2)
s2     {1}  {0}                            s3 (1/2), s4 (1/2)
s3     {0}  {0, 1}  saturated: sent to s5  s3 (1/2), s4 (1/2)
s4     {1}  {0, 1}  saturated: sent to s5  s3 (1/2), s4 (1/2)
s5     ∅    {0, 1}  absorbing              s5 (1)
"""


def explained(text, program, inputs="true"):
    session = session_of(text)
    return explain(session, *map(session.evaluator.evaluate_text, (program, inputs)))


def test_the_papers_example_as_text():
    done = pnk("explain", write("paper.pnk", PAPER), "example", "--input", "f = 0")
    assert done.returncode == 0
    assert done.stdout.startswith(PAPERS_CHAIN)


def test_svg_needs_no_graphviz():
    arguments = ("example", "--input", "f = 0", "--out", "chain.svg")
    assert pnk("explain", write("paper.pnk", PAPER), *arguments, env={"PATH": ""}).returncode == 0
    shown = texts(Path("chain.svg").read_bytes())
    assert [shown.count(text) for text in ("a = {0}", "a = {1}", "a = ∅", "1/2")] == [3, 2, 1, 10]
    assert {"saturated", "absorbing"} <= set(shown)


def test_dot_marks_the_states():
    dot = as_dot(explained(PAPER, "example", "f = 0"))
    assert re.findall(r"s(\d) \[label=<[^\n]*<i>(\w+)", dot) == [
        ("3", "saturated"),
        ("4", "saturated"),
        ("5", "absorbing"),
    ]
    assert re.findall(r"(s\d -> s\d) \[style=dashed", dot) == ["s3 -> s5", "s4 -> s5"]


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_reads_the_dot():
    dot = as_dot(explained(PAPER, "example")).encode()
    svg = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, check=True).stdout
    assert "input \\ output" in texts(svg)


def test_a_program_without_a_loop_has_a_row_for_each_set_and_no_chain():
    found = explained(PAPER, "coin & coin")
    assert found.matrix.columns[1:] == ("∅", "{0}", "{1}", "{0, 1}")
    mixed = ("0", "1/4", "1/4", "1/2")
    assert found.matrix.rows == (
        ("∅", "1", "0", "0", "0"),
        *((start, *mixed) for start in ("{0}", "{1}", "{0, 1}")),
    )
    assert "Small-step" not in as_text(found)
    session = session_of(PAPER)
    with pytest.raises(NoPicture, match="no small-step chain"):
        chain_svg(session, session.evaluator.lookup("coin"))


def test_a_loop_that_never_ends_is_saturated_with_nothing():
    found = explained(PAPER, "while f = 0 do skip", "f = 0")
    assert [(s.current, s.accumulated, s.kind) for s in found.states] == [
        ("{0}", "∅", "saturated"),
        ("∅", "∅", "absorbing"),
    ]


def test_a_loop_inside_a_var_shows_the_private_field():
    text = "field sw, up\nlet p = sw = 1; var up <- 1 in do (up <- 0 +[1/3] sw <- 2) while sw = 1"
    found = explained(text, "p")
    assert "A packet is written (sw, up)." in found.chain_notes
    assert {s.current for s in found.states if s.is_start} == {"{(1, 0)}", "{(2, 1)}"}


def test_too_large_a_program_is_told_how_to_narrow_the_input():
    file, network = write("net.pnk", "import network"), "ecmp(fattree(4), 1, 1/10)"
    done = pnk("explain", file, network)
    assert (done.returncode, done.stdout) == (2, "")
    (advice,) = re.findall(r"--input '(.*)'", done.stderr)
    assert explained("import network", network, advice).states
    with pytest.raises(NoPicture, match="one packet already"):
        explained("import network", "ecmp(fattree(16), 1, 1/10)", "sw = 9 and pt = 0")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["exampel"], "example"),
        (["3"], "PROGRAM must be a program, and this is a number"),
        (["example", "--input", "coin"], "--input must be a predicate"),
        (["example", "--input", "false"], "no packet satisfies --input"),
        (["example", "--format", "png"], "needs --out"),
        (["example", "--out", "paper.pnk"], "would overwrite"),
        (["example", "--out", "chain.jpg"], "must end in"),
        (["example", "--out", "new/"], "not the folder"),
        (["example", "--out", "paper.pnk/chain.dot"], "cannot write paper.pnk"),
    ],
)
def test_mistakes(arguments, message):
    done = pnk("explain", write("paper.pnk", PAPER), *arguments)
    assert done.returncode == 2 and message in done.stderr
    assert [path.name for path in Path().iterdir()] == ["paper.pnk"]
    assert Path("paper.pnk").read_text() == PAPER


def test_no_box_of_a_layout_hides_another_or_an_edge():
    edges = [Arrow(s, t, "1/7", 14) for s in range(7) for t in range(7) if (s + 2 * t) % 3 < 2]
    graph = arrange([(40 + 9 * node, 30) for node in range(7)], edges, [0], (0, 0))

    def is_inside(box, x, y, margin=-0.01):
        return abs(x - box.x) < box.width / 2 + margin and abs(y - box.y) < box.height / 2 + margin

    for a, b in combinations(graph.boxes, 2):
        assert abs(a.x - b.x) >= (a.width + b.width) / 2 or abs(a.y - b.y) >= 30
    points = [point for curve, label in graph.curves for point in (*curve, label)]
    assert not any(is_inside(box, *point) for box in graph.boxes for point in points)


@pytest.mark.parametrize(
    "arguments", [["explain", "skip"], ["draw", "graph([[1, 2]])"], ["export", "--only", "it"]]
)
def test_an_error_elsewhere_in_the_file_costs_the_status_but_not_the_output(arguments):
    command, *rest = arguments
    done = pnk(command, write("a.pnk", 'let a = nope\nshow "it": prob(skip)'), *rest, "--out", "-")
    assert done.returncode == 2 and "nope" in done.stderr and done.stdout
