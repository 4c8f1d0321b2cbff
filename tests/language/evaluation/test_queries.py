import time
from fractions import Fraction

import pytest

from pnk_engine import UndecidedError
from pnk_engine.terms.kinds import Located, subterms
from pnk_language.diagnostics import Span
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.questions import Comparison, ProgramCheck
from tests.language.support import FIELDS, evaluator, questions

LOSSY = FIELDS + "let p = if f = 1 then (skip +[1/4] drop) else skip\n"


def test_bindings_come_with_the_first_for_outermost():
    model = evaluator("show i * j for i in 1..3 if i != 2 for j in [10, 20]")
    (query,) = model.program.queries
    assert query.variables == ("i", "j")
    assert model.bindings(query) == tuple({"i": i, "j": j} for i in (1, 3) for j in (10, 20))
    assert [shown.value for shown in questions(model)] == [10, 20, 30, 60]


def test_a_binding_reads_as_it_was_written():
    text = "let a = x <- 1 let b = a let both = [b, a, drop] let set(n) = y <- n\n"
    query = "show 1 for n in [1 + 1] for p in both for q in [set(i) for i in [n]]"
    model = evaluator(FIELDS + text + query)
    assert model.binding_texts(model.program.queries[0]) == [
        (("n", "2"), ("p", name), ("q", "set(2)")) for name in ("b", "a", "drop")
    ]


def test_a_binding_that_fails_leaves_the_others():
    model = evaluator("show 6 / i for i in [0, 2]")
    (query,) = model.program.queries
    bad, good = model.bindings(query)
    with pytest.raises(EvaluationError, match="division by zero"):
        model.question(query, bad)
    assert model.question(query, good).value == 3


def test_relations_between_programs_are_left_to_the_solver():
    model = evaluator(
        LOSSY + "check (drop < p <= skip) ignoring x, up, up[2] per packet compare p, p"
    )
    terms, p, x, up = model.terms, model.lookup("p"), model.lookup("x"), model.lookup("up")
    (check,), (comparison,) = questions(model, 0), questions(model, 1)
    assert check == ProgramCheck(
        (terms.drop, p, terms.skip), ("<", "<="), (x, up, up.members[2]), True
    )
    assert comparison == Comparison(p, p, (), False)


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("1 < 2 < 2 < 3", (False, 2, "<", 2)),
        ("1 < 2 <= 3", (True, 2, "<=", 3)),
        ("1/2 = 1", (False, Fraction(1, 2), "=", 1)),
        ('"a" == "a"', (True, "a", "==", "a")),
        ("1 = 1 and 1 = 2", (False, 1, "=", 2)),
        ("1 = 1 and false", (False, None, None, None)),
    ],
)
def test_a_check_of_values_says_what_it_compared(claim, expected):
    (check,) = questions(evaluator(f"check {claim}"))
    assert check[:4] == expected


@pytest.mark.parametrize(
    "claim",
    [
        "min_prob(true, p) >= 1/2",
        "1/2 <= worst",
        "1 - least(p) < 1/2",
        "worst = 1",
        "min([min_prob(f = i, p) for i in [1, 0]]) > 1/2",
        "(min_prob(f = 0, p) > 1/2) and (worst > 1/2)",
        "worst > prob(skip +[1/2] drop)",
    ],
)
def test_a_failed_min_prob_names_its_packet_also_when_remembered(claim):
    text = f"let worst = least(p) let least(q) = min_prob(true, q) check {claim} for i in 1..2"
    model = evaluator(LOSSY + text)
    for check in questions(model):
        assert not check.holds
        assert check.measurement.value == Fraction(1, 4)
        assert check.measurement.packet == {model.lookup("f"): 1}


def test_a_closed_part_of_any_statement_can_be_evaluated():
    text = "let g(a) = a + sum([i for i in 1..4])"
    model = evaluator(text)
    program, start = model.program, text.index("sum")
    assert model.evaluate(program.expression_at(Span(start, len(text)))) == 10
    assert not program.is_closed(program.expression_at(Span(start - 4, len(text))))
    assert not program.is_closed(program.expression_at(Span(start + 5, start + 6)))


def test_expansion_stops_at_the_deadline_and_can_go_on_later():
    model = evaluator("let total = sum([i for i in 1..10]) show total")
    model.solver.deadline = time.monotonic() - 1
    with pytest.raises(UndecidedError):
        questions(model)
    model.solver.deadline = None
    assert questions(model)[0].value == 55


def test_fields_are_numbered_by_declaration_whatever_is_asked_first():
    model = evaluator()
    used = model.terms.used_fields(model.evaluate_text("proto <- tcp; f <- 0; y <- 0; x <- 0"))
    assert [field.name for field in used] == ["x", "y", "f", "proto"]


def test_tracing_marks_choices_drops_loops_and_calls():
    text = FIELDS + "let send(n) = x = n; (y <- n +[1/2] drop)\nshow while x != 0 do send(1)"
    (shown,) = questions(evaluator(text).traced())
    sites = [term.site for term in subterms(shown.value) if isinstance(term, Located)]
    places = {text[slice(*site.span)] for site in sites}
    assert {"while x != 0 do send(1)", "x = n", "y <- n +[1/2] drop", "drop"} <= places
    assert "x != 0" not in places
    assert [(site.used.name, site.arguments) for site in sites if site.used] == [("send", (1,))]


@pytest.mark.parametrize(
    "expression",
    [
        "if (true; false) & union { } then x <- 1 else y <- 1",
        "if (if 1 = 1 then never else skip) then 1 / 0 else p",
        "while (case { f = 0 -> skip, else -> x = 1 }; true) do (f <- 1; x <- 2 +[1/3] drop)",
        "seq { uniform { }, x <- 1 } & p*; not (f = 0 & x = 1)",
        "var f <- 1 in do (p; f <- 0) while f = 1",
    ],
)
def test_tracing_changes_neither_meaning_nor_fields(expression):
    model = evaluator(LOSSY + "let never = drop")
    plain, traced = model.evaluate_text(expression), model.traced().evaluate_text(expression)
    assert traced is not plain and traced.fields == plain.fields
    assert model.solver.check(plain, "==", traced, per_packet=True).holds
