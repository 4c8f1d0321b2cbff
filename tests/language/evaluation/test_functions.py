"""Closures, `fold`, `sorted`, powers and `error`."""

import pytest

from pnk_language.builtins import BUILTINS
from tests.language.support import FIELDS, ROOT, all_errors, evaluator, load, only_error, shown

START = FIELDS + "let adder(n) = \\v -> v + n\nlet twice(g) = \\v -> g(g(v))\nlet bits = 8\n"


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (r"(\a, b -> a - b)(5, 3)", "2"),
        ("[adder(1)(10), adder(2)(10), twice(twice(adder(3)))(0)]", "[11, 12, 12]"),
        (r"[g(1) for g in [\a -> a * i for i in 2..4]]", "[2, 3, 4]"),
        (r"(\a -> \b -> \c -> [a, b, c])(7)(5)(3)", "[7, 5, 3]"),
        (r"(\a -> \a -> a)(1)(2)", "2"),
        (r"(\n -> [n * i for i in [1, 5]])(2)", "[2, 10]"),
        (r"(\v -> x <- v)(3)", "x <- 3"),
        (r"\a -> a + 1", r"(\a -> a + 1)"),
        (r"fold(\a, b -> 10 * a + b, 0, [3, 1, 2])", "312"),
        (r"fold(\a, b -> 1 / 0, 7, [])", "7"),
        (r"fold(\g, i -> \v -> g(v) + i, \v -> v, 1..3000)(0)", "4501500"),
        ("sorted([3, 1/2, inf, -1])", "[-1, 1/2, 3, inf]"),
        ('sorted(["b", "a", "10", "9"])', '["9", "10", "a", "b"]'),
        ("sorted([[2, 1], [1, 3, 0], [1, 3], []])", "[[], [1, 3], [1, 3, 0], [2, 1]]"),
        (r"sorted([5, 2, 4, 1, 3], \n -> n % 2)", "[2, 4, 5, 1, 3]"),
        ("sorted([[1, 1], [9]], len)", "[[9], [1, 1]]"),
        ("[2 ^ 10, 2 ^ -2, (2/3) ^ -2, 0 ^ 0]", "[1024, 1/4, 9/4, 1]"),
        ("[-2 ^ 2, (-2) ^ 3, 2 ^ 3 ^ 2, 3 * 2 ^ 2]", "[-4, -8, 512, 12]"),
        ("[(-1) ^ (10 ^ 30 + 1), 0 ^ 10 ^ 30, inf ^ 2, inf ^ -1]", "[-1, 0, inf, 0]"),
        ("10.0.0.0/bits = 10.0.0.0/8", "true"),
        ('if true then 1 else error("not evaluated")', "1"),
    ],
)
def test_value(expression, value):
    assert shown(expression, START) == value


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (r"show \a, «a» -> a", "duplicate-name"),
        (r"show [\a -> a, «a»]", "unknown-name"),
        (r"show «(\a -> a)(1, 2)»", "argument-count"),
        (r"show fold(«\a -> a», 0, [])", "argument-count"),
        (r"show fold(\a, b -> a, 0, «3»)", "wrong-kind"),
        ("let w(g) = «g(g)»\nshow w(w)", "recursion"),
        ("let w(a, g) = «fold(g, 0, [g])»\nshow w(0, w)", "recursion"),
        ('show «sorted([1, "a"])»', "wrong-kind"),
        ("show «0 ^ -1»", "division-by-zero"),
        ("show 2 ^ «0.5»", "wrong-kind"),
        ("show «3 ^ 10 ^ 12»", "number-too-large"),
        ("show «10.0.0.1/bits»", "bad-number"),
        ("show «10.0.0.0/(bits + 25)»", "bad-number"),
        ('let g(n) = «error("no")»\nshow g(1)', "stated-error"),
    ],
)
def test_mistake(text, code):
    only_error(f"{START}{text}", code)


def test_a_recursion_that_makes_new_closures_ends():
    text = "let grow(g, h) = g(g, \\v -> h(v))\nshow grow(grow, len)"
    assert [error.code for error in all_errors(load(text))] == ["recursion"]


def test_folds_can_nest_as_deeply_as_definitions_chain():
    chain = "".join(f"let g{i + 1}(a, b) = fold(g{i}, a, [b]) + 1\n" for i in range(5000))
    assert shown("g5000(0, 0)", f"let g0(a, b) = 0\n{chain}") == "5000"


PARTS = {
    "parts.pnk": """
        let even(n) = if n % 2 = 0 then n else error([n, " is odd"], n)
        let halves(a, b) = even(a) / 2 + even(b) / 2
        let never(a) = error("not yet")
    """
}


@pytest.mark.parametrize(
    ("query", "message"),
    [("show halves(2, «2 + 1»)", "3 is odd"), ("show 1 + «never(1)»", "not yet")],
)
def test_an_error_from_an_imported_file_is_on_the_users_call(query, message):
    assert only_error(f'import "parts.pnk"\n{query}', "stated-error", PARTS).message == message


def test_a_warning_is_on_the_users_call_and_outlives_remembered_values(monkeypatch):
    def warning_len(runtime, xs):
        runtime.warn("counted", "a list was counted")
        return xs.size

    warning_len.__annotations__["return"] = int
    monkeypatch.setitem(BUILTINS, "len", BUILTINS["len"]._replace(implementation=warning_len))
    text = "import network\nlet entered = traffic(fattree(2), 1)"
    model = evaluator(text)
    for _ in range(2):
        model.lookup("entered")
        (warning,) = model.warnings()
        assert (warning.file, text[slice(*warning.span)]) == (ROOT, "traffic(fattree(2), 1)")
