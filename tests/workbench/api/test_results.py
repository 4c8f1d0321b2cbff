"""The API's results say all that the command's JSON does."""

from fractions import Fraction

import probnetkat as pnk
from probnetkat.results import Answer
from tests.workbench.support import EVERY_KIND_OF_RESULT, check, write


def test_the_api_and_the_command_give_the_same_results():
    _, report = check(write("a.pnk", EVERY_KIND_OF_RESULT))
    results = pnk.load("a.pnk").run()
    for ours, theirs in zip(results, report["results"], strict=True):
        assert ours.to_json() | {"seconds": 0} == theirs | {"seconds": 0}
        assert all(getattr(ours, key) is not None for key in theirs.keys() - {"label"})
    (error,), (printed,) = results[-1].diagnostics, report["diagnostics"]
    assert vars(error) == printed


def test_each_part_of_an_answer_reaches_the_api_and_the_json():
    """A new kind of answer needs a query here."""
    results = pnk.loads(
        EVERY_KIND_OF_RESULT + "show uptime(1) within 1  show [[1]]  check 1 > 2"
    ).run()
    # `rates` comes as several keys, which test_every_rate.py goes through.
    fields = set(Answer._fields) - {"rates"}
    assert fields <= set(vars(results[0]))
    in_json = {key for result in results for key in result.to_json()}
    assert fields - in_json == {"diagnostics", "warnings"}


def test_runs_and_both_sides_of_a_comparison_are_in_fractions():
    model = pnk.loads(EVERY_KIND_OF_RESULT)
    failure, comparison, program, *_ = model.run()
    direct = model["f = 0; (drop +[1/3] skip)"] == model["f = 0"]
    assert failure.run["probability"] == direct.run["probability"] == Fraction(1, 3)
    assert comparison.left_ahead == pnk.Counterexample([{"f": 0}], "includes", [{"f": 0}], 1, 0)
    assert comparison.right_ahead == pnk.Counterexample([{"f": 1}], "includes", [{"f": 1}], 0, 1)
    assert (program.delivered, program.cut) == ({"f = 0": Fraction(2, 3)}, False)
