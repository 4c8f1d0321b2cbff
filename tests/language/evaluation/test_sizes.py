"""Generated files work, and what is past a limit is refused before it is built."""

import pytest

from pnk_engine.terms.kinds import subterms
from pnk_language.evaluation.forms import clauses
from pnk_language.values import limits
from tests.language.support import FIELDS, all_errors, evaluator, load, only_error, questions


def chain(first, step, count):
    lines = [f"let d0{first}"] + [f"let d{i + 1}{step.format(f'd{i}')}" for i in range(count)]
    return FIELDS + "\n".join(reversed(lines)) + "\n"


@pytest.mark.parametrize(
    ("first", "step", "use", "value"),
    [
        (" = 0", " = {} + 1", "d5000", 5000),
        ("(a) = a", "(a) = {}(a + 1)", "d5000(0)", 5000),
        (" = [1]", " = [i + 1 for i in {} if true]", "d5000[0]", 5001),
        (" = []", " = [{}]", "if d5000 = d4999 then 1 else len(d5000) + 1", 2),
    ],
)
def test_five_thousand_definitions_in_a_chain(first, step, use, value):
    model = evaluator(chain(first, step, 5000) + f"show {use}")
    assert questions(model)[0].value == value
    assert model.program.query_fingerprints[0]


@pytest.mark.parametrize(
    ("first", "step", "use"),
    [
        (" = x <- 1", " = {0}; {0}", "d60"),
        ("(a) = x <- a", "(a) = {0}(a) +[1/2] {0}(a)", "d60(1)"),
        (" = [1, 3]", " = [{0}, {0}]", "if 3 = d60 then x = d60 else 1 / 0"),
        (" = prob(skip)", " = {0} + {0}", "x <- d60"),
    ],
)
def test_sixty_definitions_that_double(first, step, use):
    model = evaluator(chain(first, step, 60) + f"show {use}")
    (shown,) = questions(model)
    assert 0 < len(subterms(shown.value)) <= 61
    assert len(model.text(model.lookup("d60"))) <= 200


def test_five_thousand_branches_are_one_case():
    branches = " else ".join(f"if x = {i} then y <- {i}" for i in range(5000))
    (shown,) = questions(evaluator(f"{FIELDS}show {branches} else drop"))
    assert len(shown.value.guards) == 5000


def test_a_chain_of_lists_is_joined_at_once():
    model = evaluator("show " + " + ".join(f"[{2 * i}]" for i in range(2000)))
    assert questions(model)[0].value.items == tuple(range(0, 4000, 2))


def test_an_error_or_a_cycle_at_the_end_of_a_long_chain_is_reported_once():
    for first, code in (" = 1 / 0", "division-by-zero"), (" = d3000", "recursion"):
        (error,) = all_errors(load(chain(first, " = {}", 3000) + "show d3000"))
        assert error.code == code and len(error.message) < 200


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("show len(«0..1e30»)", "too-many-items"),
        ("show «0..10000000»", "too-many-items"),
        ("show «(0..1e9) + [1]»", "too-many-items"),
        ("show i for i in «0..1e12»", "too-many-items"),
        ("show seq { x <- i for i in «10.0.0.0/8» }", "too-many-items"),
        ("show seq { x <- i * j for i in 1..1e5 for j in «1..1e5» }", "too-many-items"),
        ("show [1 for i in 1..1e3 for j in 1..1e4 for k in «1..1e3» if false]", "too-many-items"),
        ("show [[j for j in «1..6e6»] for i in 1..6e6]", "too-many-items"),
        ("show seq { seq { x <- i + j for j in «1..1e6» } for i in 1..1e6 }", "too-many-items"),
        ("let row(i) = [0 for j in «1..6e6»] show [row(i) for i in 1..6e6]", "too-many-items"),
        ("show «fattree(100000)»", "bad-topology"),
        ("show up[«1e5000»] = 1", "number-too-large"),
        ("let sq(a) = «a * a» show sq(sq(sq(sq(sq(sq(sq(1e10000)))))))", "number-too-large"),
        ("let sq(a) = «a * a» show sq(sq(sq(sq(sq(sq(sq(1e-10000)))))))", "number-too-large"),
    ],
)
def test_a_limit_is_named(text, code):
    assert "limit" in only_error(FIELDS + text, code).message


def test_a_vast_range_can_be_a_domain_and_be_tested():
    (shown,) = questions(evaluator("field a : 0..1e40 show a = 5..1e30"))
    assert shown.value.values == (5, 10**30 + 1)


def test_an_expansion_may_reach_its_limit_but_not_pass_it(monkeypatch):
    monkeypatch.setattr(clauses, "MAX_ITEMS", 100)
    text = "let big = [0 for i in 1..100] show len([big for i in 1..10 for j in 1..10])"
    assert questions(evaluator(text))[0].value == 100
    only_error("show [0 for i in 1..10 for j in «0..10»]", "too-many-items")


@pytest.mark.parametrize("limit", ["MAX_CALLS", "MAX_CALLS_FOR_ONE_ITEM"])
def test_calls_that_multiply_are_limited(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 10_000)
    doubling = chain("(a) = a", "(a) = {0}(2 * a) + {0}(2 * a + 1)", 60)
    (error,) = all_errors(load(doubling + "show d60(1)"))
    assert error.code == "too-many-items" and "calls" in error.message


def test_each_item_of_an_expansion_has_its_own_share_of_calls(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CALLS_FOR_ONE_ITEM", 1000)
    text = chain("(a) = a", "(a) = {}(a)", 500) + "show sum([d500(i) for i in 1..40])"
    assert questions(evaluator(text))[0].value == 820


@pytest.mark.parametrize("item", ["«(1..20000) + [i]»", "«fattree(28 + 2 * i)»"])
def test_large_values_count_toward_the_expansion_that_makes_them(monkeypatch, item):
    monkeypatch.setattr(limits, "MAX_ITEMS", 50_000)
    only_error(f"show [{item} for i in 1..9]", "too-many-items")


def test_a_large_list_that_is_joined_again_counts_once(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ITEMS", 50_000)
    model = evaluator("show sum([len((1..20000) + [0]) for i in 1..9])")
    assert questions(model)[0].value == 9 * 20001


def test_a_long_sum_of_fractions_is_exact():
    model = evaluator("show sum([1 / (i * (i + 1)) for i in 1..1001]) = 1001/1002")
    assert questions(model)[0].value is model.terms.skip


def test_a_name_may_have_any_number_of_accents():
    name = "a" + "\u0301\u0323" * 20_000
    assert questions(evaluator(f'let {name} = "{name}" show {name}'))[0].value[0] == "a"


def test_fields_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FIELDS", 50)
    only_error(FIELDS + "show seq { «up[i]» <- 1 for i in 0..99 }", "too-many-fields")


@pytest.mark.parametrize(
    "text",
    [
        "let w(g) = «g(g)» show w(w)",
        "let w(g, n) = «g(g, n + 1)» show w(w, 0)",
        "let w(gs) = «gs[0](gs + [1])» show w([w])",
        "let w(g, n) = if n = 0 then 1 else n * «g(g, n - 1)» show w(w, 3)",
    ],
)
def test_a_function_applied_to_itself_is_recursion(text):
    only_error(text, "recursion")
