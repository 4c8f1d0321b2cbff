"""Precedence, spellings and literals."""

import ipaddress
from fractions import Fraction

import pytest

from pnk_language.diagnostics import Edit, SourceDiagnostic, Span, apply_edits
from pnk_language.syntax import tree
from pnk_language.syntax.parser import parse_expression
from pnk_language.text import Source
from tests.language.syntax.support import expression, only_statement

LEAVES = (tree.Name, tree.Number, tree.Boolean, tree.Group, tree.List)


def bracketed(text):
    """`text` with ‹ › around each compound expression inside it."""
    root = parse_expression(Source("test", text))
    marks = [
        Edit(Span(at, at), mark)
        for node in list(tree.walk(root))[1:]
        if isinstance(node, tree.Expr) and not isinstance(node, LEAVES)
        for at, mark in ((node.start, "‹"), (node.end, "›"))
    ]
    return apply_edits(text, marks)


@pytest.mark.parametrize(
    "grouping",
    [
        "‹a +[r] b› == ‹c & d› <= e",
        "‹a & b› +[r] c +[‹1 - r›] d",
        "‹a; b› & ‹c; d› & e",
        "‹if t then ‹a; b› else c›; d",
        "if t then a else if u then b else ‹while v do c›",
        "if t then ‹if u then a else b› else c",
        "‹while ‹t; u› do a›; b",
        "‹do ‹a; b› while ‹t or u››; c",
        "do ‹a; ‹while t do b›› while u",
        "do ‹a*› while t",
        "‹var ‹f <- 0›, ‹‹up[1]› <- 1› in ‹while t do a››; b",
        "a or ‹b and ‹not ‹c = 1›››",
        "not ‹not a›",
        "f <- ‹‹2 * 3› + 1›",
        "f = ‹‹a + 1›..‹b - 1››",
        "a - ‹b / c % d› + e",
        "f <- ‹1*›",
        "‹a * b›*",
        "‹a*›*",
        "‹a*› * b",
        "‹‹f(x)›[1]›(y)",
        "‹-a› % 3",
        "1 - ‹-‹xs[0]››",
        "xs + [1]",
        "-‹a ^ ‹b ^ c››",
        "‹a ^ ‹-‹b ^ c››› * ‹‹f(x)› ^ 2› / ‹d ^ e›",
        "‹a ^ b›*",
        r"\x, y -> ‹‹a; b› == c›",
        r"\x -> ‹\y -> ‹x + y››",
        r"fold(‹\a, b -> ‹a * b››, 1, xs)",
        r"[‹\x -> ‹x + i›› for i in xs if t]",
        r"if t then ‹\x -> a› else ‹\x -> ‹b; c››",
        r"case { t -> ‹\x -> a›, else -> ‹\x, y -> b› }",
        "‹dst = ‹10.0.0.0/‹lengths[0]›››; p",
        "‹10.0.0.0/(‹8 + n›)› + xs",
        "a < ‹3 and t›",
    ],
)
def test_precedence(grouping):
    assert bracketed(grouping.replace("‹", "").replace("›", "")) == grouping


@pytest.mark.parametrize(
    ("other", "ascii"),
    [
        ("a ≡ b ≢ c ≤ d ≥ e", "a == b !== c <= d >= e"),
        ("a ⊕[r] b ⊕ [s] c", "a +[r] b +[s] c"),
        ("¬a; !b", "not a; not b"),
        ("f ≠ 1; f ← 1; f := 2", "f != 1; f <- 1; f <- 2"),
        ("f≠1;f←1⊕[r]¬g", "f != 1; f <- 1 +[r] not g"),
        ("f =\u0338 1 ≡\u0338 g", "f != 1 !== g"),
        ("true; false", "skip; drop"),
        ("a\u00a0;\u2009b\u200b;\tc\f", "a; b; c"),
        ("[1, 2,]; f(1,); seq { a, }", "[1, 2]; f(1); seq { a }"),
    ],
)
def test_other_spellings(other, ascii):
    assert repr(expression(other)) == repr(expression(ascii))


@pytest.mark.parametrize(
    "text", ["12", "007", "0.2", "1e-9", "2.50E+3", "1e10000", "1e-10000", "0.3333333333333333333"]
)
def test_numbers_are_exact(text):
    value = expression(text).value
    assert Fraction(int(value.numerator), int(value.denominator)) == Fraction(text)
    assert isinstance(value, int) == (Fraction(text).denominator == 1)


def test_a_number_may_be_longer_than_python_reads():
    assert expression("1" + "0" * 5000).value == 10**5000


def test_hexadecimal_and_addresses():
    assert expression("0x800").value == 2048
    assert expression("10.1.2.3").value == int(ipaddress.ip_address("10.1.2.3"))
    assert expression("00:00:00:00:01:ff").value == 511
    assert expression("FE:00:00:00:00:00").value == 254 << 40


@pytest.mark.parametrize("text", ["0.0.0.0/0", "10.0.0.0/8", "192.168.4.0/22", "1.2.3.4/32"])
def test_prefixes(text):
    network = ipaddress.ip_network(text)
    for prefix in expression(text), expression(network.with_netmask):
        assert (prefix.low, prefix.high) == (int(network[0]), int(network[-1]))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("0..3", tree.Range),
        ("1.5..2.5", tree.Range),
        ("10.0.0.1..10.0.0.9", tree.Range),
        ("10.0.0.0 / 8", tree.Product),
        ("10.0.0.0/bits", tree.ComputedPrefix),
        ("10.0.0.0/-8", tree.ComputedPrefix),
        ("0x1e-9", tree.Sum),
        ("a<-1", tree.Assignment),
        ("a< -1", tree.Relation),
    ],
)
def test_where_a_token_ends(text, kind):
    assert type(expression(text)) is kind


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('"a # b"', "a # b"),
        (r'"say \"hi\""', 'say "hi"'),
        (r'"C:\nets\topo.gml"', r"C:\nets\topo.gml"),
        (r'"end\\"', "end\\"),
        ('"“curly” 😀"', "“curly” 😀"),
    ],
)
def test_strings(text, value):
    assert expression(text).value == value


@pytest.mark.parametrize("name", ["p''", "_x1", "π", "Zürich", "路由", "नमस्ते", "iffy", "perpacket"])
def test_names(name):
    assert expression(name).text == name


def test_composed_and_decomposed_accents_are_one_name():
    assert expression("de\u0301bit").text == "d\u00e9bit"


def test_words_that_are_keywords_only_in_their_place():
    names = ["seq", "union", "uniform", "choice", "per", "packet"]
    declared = only_statement("field " + ", ".join(names))
    assert [field.name.text for field in declared.fields] == names
    assert bracketed("seq { seq <- 1 }; per") == "‹seq { ‹seq <- 1› }›; per"


def test_items_carry_clauses():
    first, last = expression("case { f = i -> p for i in xs if i > 0, else -> q }").arms
    assert [type(clause) for clause in first.clauses] == [tree.For, tree.Filter]
    assert (last.guard, last.body.text) == (None, "q")
    (item,) = expression("choice { p @ w for w in ws }").items
    assert (item.value.text, item.weight.text, item.clauses[0].source.text) == ("p", "w", "ws")


@pytest.mark.parametrize(
    ("text", "code", "span"),
    [
        ("", "syntax-error", (0, 0)),
        ("1 +", "syntax-error", (2, 3)),
        ("0,5", "decimal-comma", (0, 3)),
        ("1e99999", "exponent-limit", (0, 7)),
        ("1 check drop", "syntax-error", (2, 7)),
        (")", "unclosed-bracket", (0, 1)),
    ],
)
def test_a_lone_expression_gives_its_first_error(text, code, span):
    error = parse_expression(Source("--set k", text))
    assert isinstance(error, SourceDiagnostic)
    assert (error.file, error.code, error.span) == ("--set k", code, span)
