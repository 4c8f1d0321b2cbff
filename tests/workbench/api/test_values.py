"""Values at the edge of what Python and NumPy handle, and warnings."""

import pickle
import re
import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import probnetkat as pnk
from tests.workbench.support import write

A_LONG_NUMBER = "1e-?5000|000000"
LONG, DIGITS = 10**5000, "1" + "0" * 5000


@pytest.fixture
def model():
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(4300)
    yield pnk.loads("field f  field up[]  let same(x) = x  show 1e-5000  check f = 1e5000 == drop")
    assert sys.get_int_max_str_digits() == 4300
    sys.set_int_max_str_digits(before)


def test_a_long_number_can_be_displayed(model):
    value = model["1e-5000"]
    assert value == Fraction(1, LONG) == pickle.loads(pickle.dumps(value)) == model["same"](value)
    assert (str(value), f"{value}") == (f"1/{DIGITS}", f"1/{DIGITS}")
    assert repr([value]) == f"[Fraction(1, {DIGITS})]"
    assert model["same"](Decimal(DIGITS)) == LONG
    assert type(model["1e-4000"]) is Fraction


def test_all_that_holds_a_long_number_can_be_displayed(model):
    results = model.run()
    assert str(results[0].value) == f"1/{DIGITS}"
    assert f"input=[{{'f': {DIGITS}}}]" in repr(results[1].counterexample)
    program = model["f"].set(LONG).choice(Fraction(1, LONG), model["drop"])
    matrix, table = program.matrix([{"f": 0}]), program.show()
    for each in (results, *results, matrix, table, program == model["skip"]):
        assert re.search(A_LONG_NUMBER, repr(each)) and re.search(A_LONG_NUMBER, each._repr_html_())
    for each in (matrix.exact, matrix.labels, table.distribution):
        assert DIGITS in repr(each)
    assert "000000" in repr(program)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda m: m["f"].set(-LONG),
        lambda m: m["f"] == Fraction(1, LONG),
        lambda m: m["up"][LONG],
        lambda m: m["up"][-LONG],
        lambda m: m["skip"].choice(LONG, m["drop"]),
        lambda m: m["skip"].prob(hops=-LONG),
        lambda m: m["skip"] >> [LONG],
        lambda m: m["f <- 1"].matrix([{"g": LONG}]),
        lambda m: m["f <- 1"].matrix({"f": LONG}),
        lambda m: m["skip +[1e5000] drop"],
        lambda _: pnk.loads("field f : 1e5000..2e5000")["prob(f = 1e5000)"],
    ],
)
def test_an_error_can_name_a_long_number(model, mistake):
    with pytest.raises((pnk.ModelError, TypeError), match=A_LONG_NUMBER):
        mistake(model)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_numpy_arrays_of_every_shape(model):
    same, f = model["same"], model["f"]
    assert same(np.matrix([[1, 2], [3, 4]])) == [[1, 2], [3, 4]]
    assert same(np.array(3)) == 3
    assert same(np.array([0.1], dtype=np.float32)) == [Fraction(1, 10)]
    assert list(map(bool, same(np.array([True, False])))) == [True, False]
    assert (f == np.matrix([[1, 2]])) == model["f = 1..2"]
    assert (np.int64(1) == f) == (f == np.array(1))
    assert (f < np.int64(2**62 + 1)) == model[f"f = 0..{2**62}"]
    with pytest.raises(ValueError, match="masked"):
        same(np.ma.array([1, 2], mask=[False, True]))


def test_a_list_that_contains_itself_is_refused(model):
    endless = []
    endless.append(endless)
    with pytest.raises(ValueError, match="nested past the limit"):
        model["same"](endless)


def test_a_warning_names_the_callers_line_and_the_models():
    with pytest.warns(pnk.ModelWarning, match="no packet reaches this arm") as caught:
        pnk.loads("field f\nshow case { f = 1 -> skip, f = 1 -> drop }").run()
    (warning,) = caught
    assert warning.filename == __file__
    assert [(d.line, d.code) for d in warning.message.diagnostics] == [(2, "unreachable-arm")]


@pytest.mark.parametrize("ask", [lambda m: m["net"], lambda m: m.run()])
def test_a_readers_warning_is_issued_once(ask):
    write("net.dot", "graph { 1 -- 2 [src_port=1, dst_port=1]  1 -- 3 [src_port=1, dst_port=1] }")
    model = pnk.loads('let net = topology("net.dot")  show len(switches(net))')
    with pytest.warns(pnk.ModelWarning, match="port") as caught:
        ask(model)
        ask(model)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_networkx_graph_is_warned_of_as_a_file_is():
    graph = nx.DiGraph()
    graph.add_edges_from([(1, 2), (1, 3)], src_port=1, dst_port=1)
    with pytest.warns(pnk.ModelWarning, match="port"):
        assert pnk.loads("")["switches"](graph) == [1, 2, 3]


def test_definitions_that_only_a_script_uses_are_no_cause_for_a_warning():
    with warnings.catch_warnings(action="error"):
        assert pnk.loads("let a = 1  show 2").run()
        assert pnk.loads("let a = 1")["a"] == 1


def test_a_run_with_nothing_to_run_is_warned_of():
    with pytest.warns(pnk.ModelWarning, match="nothing was run"):
        pnk.loads("let a = 1").run()
