import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import probnetkat as pnk
from tests.workbench.support import ENDLESS, VAST, write

TEXT = """\
field sw
param loss = 1/10
let send = sw = 1; (drop +[loss] sw <- 2)
let twice(x) = [x, x]
check "<b>lossless</b>": send == sw = 1; sw <- 2
show "rate": prob(sw <- 1; send) / n for n in [1, 1/2]
show send
show 1 / 0
"""


@pytest.fixture(scope="module")
def results():
    return pnk.loads(TEXT, loss=0.2).run(jobs=2)


def test_results_are_fractions_in_source_order(results):
    assert [result.status for result in results] == ["fails", "done", "done", "done", "error"]
    assert [(r.bindings["n"], r.value) for r in results["rate"]] == [
        (1, Fraction(4, 5)),
        (Fraction(1, 2), Fraction(8, 5)),
    ]
    assert type(results[1].value.numerator) is int
    assert results[0].counterexample == pnk.Counterexample(
        [{"sw": 1}], "exactly", [], Fraction(1, 5), Fraction(0)
    )
    assert results[3].distribution == {
        "sw = 1": {"sw <- 2": Fraction(4, 5), "drop": Fraction(1, 5)}
    }
    assert [(d.line, d.code) for d in results[4].diagnostics] == [(8, "division-by-zero")]


def test_only_proof_is_true(results):
    assert results["rate"] and not results[0] and not results
    with pytest.raises(pnk.ModelError, match="division by zero"):
        bool(results[1:])


def test_a_notebook_gets_tables_in_which_labels_stay_text(results):
    page = ElementTree.fromstring(f"<div>{results._repr_html_()}</div>")
    assert page.find(".//b") is None
    assert page.find(".//td").text == "check <b>lossless</b>"
    sweep = ElementTree.fromstring(results["rate"]._repr_html_())
    assert [[cell.text for cell in row] for row in sweep.iter("tr")] == [
        ["n", "value", "fraction"],
        ["1", "0.8", "4/5"],
        ["1/2", "1.6", "8/5"],
    ]
    assert "sw &lt;- 2" in results[3]._repr_html_()


@pytest.mark.parametrize(
    "loss",
    [0.1, np.float64(0.1), Decimal("0.1"), Fraction(1, 10), pnk.Expression("1 / len(1..10)")],
)
def test_parameters_are_exact(loss):
    model = pnk.loads(TEXT, loss=1).with_parameters(loss=loss)
    assert model["prob(sw <- 1; send)"] == Fraction(9, 10)


def test_values_cross_in_both_directions():
    model = pnk.loads(TEXT)
    assert model["twice"](np.arange(2)) == [[0, 1], [0, 1]]
    assert model["twice"]("a") == ["a", "a"]
    assert model["prob"](model["sw"].set(1) >> model["send"]) == Fraction(9, 10)
    assert (model["inf"], model["0.0.0.0/0"]) == (math.inf, range(2**32))
    assert model["1 = 1"] and not model["1 = 2"]
    assert model["1e-9000"] == Fraction(1, 10**9000)


def test_a_networkx_graph_is_a_topology():
    text = """import network  param net = fattree(4)
        show delivery(net, 0, shortest_path, independent(1/2))"""
    # Of the two ingresses of a line, one is one link away and the other two.
    expected = (Fraction(1, 2) + Fraction(1, 4)) / 2
    assert pnk.loads(text, net=nx.path_graph(3)).run()[0].value == expected
    assert pnk.loads("")["switches"](nx.cycle_graph(3)) == [0, 1, 2]


def test_a_loaded_model_no_longer_needs_its_files():
    write("dir/part.pnk", "param n = 1")
    model = pnk.load(Path(write("dir/main.pnk", 'import "part.pnk"  show "n": n  show 0')), n=5)
    Path("dir/part.pnk").unlink()
    assert model.parameters == ("n",)
    assert [result.value for result in model.run("n")] == [5]


def test_mistakes_raise_model_error():
    with pytest.raises(pnk.ModelError, match="no such file"):
        pnk.load("missing.pnk")
    with pytest.raises(pnk.ModelError, match="the parameters are `loss`"):
        pnk.loads(TEXT, los=1)
    with pytest.raises(pnk.ModelError, match="did you mean `send`"):
        pnk.loads(TEXT)["sned"]
    with pytest.raises(pnk.ModelError, match='no query has the label "x"'):
        pnk.loads(TEXT).run("x")
    with pytest.raises(TypeError):
        pnk.loads(TEXT, loss=object())
    with pytest.raises(pnk.ModelError) as raised:
        pnk.loads("\nshow nope")
    (found,) = raised.value.diagnostics
    assert (found.line, found.column, found.code) == (2, 6, "unknown-name")


def test_the_time_limit():
    model = pnk.loads(f"{VAST}show {ENDLESS}")
    model.timeout = 0.1
    with pytest.raises(pnk.Undecided, match=r"the limit is 0\.1 s"):
        bool(model.run()[0])


def test_the_public_names():
    assert all(getattr(pnk, name).__doc__ for name in pnk.__all__)
    assert set(dir(pnk)) == {*pnk.__all__, "__version__"}


def test_failure_models_can_be_added_and_passed_back():
    model = pnk.loads("import network")
    faults = model["independent"](Fraction(1, 2)) + model["lasting(independent(1/3))"]
    assert repr(faults) == "<failure model independent(1/2) + lasting(independent(1/3))>"
    pair = model["graph([[1, 2]])"]
    assert model["delivery"](pair, 1, model["shortest_path"], faults) == Fraction(1, 3)
