import pytest

from tests.language.support import FIELDS, ROOT, all_errors, fixed, load, marked, only_error

START = FIELDS + "let p = x <- 1\nlet n = 3\nlet g(a) = a\n"


@pytest.mark.parametrize(
    ("text", "code", "mended"),
    [
        ("show p «+» p", "plus-for-union", "show p & p"),
        ("show f <- 0 «+» p", "plus-for-union", "show f <- 0 & p"),
        ("show p «+» f <- 1", "plus-for-union", "show p & f <- 1"),
        ("check p «!=» drop", "not-equal-programs", "check p !== drop"),
        ("check p «=» drop", "equal-programs", "check p == drop"),
        ("show x «==» 1; p", "needs-brackets", "show x = 1; p"),
        ("show p; up[1] «==» n - 2", "needs-brackets", "show p; up[1] = n - 2"),
        ("show x «==» n; p", "needs-brackets", "show x = n; p"),
        ("let unused(a) = x «!==» 1; p", "needs-brackets", "let unused(a) = x != 1; p"),
        ("check x «==» 1 == skip", "needs-brackets", "check x = 1 == skip"),
        ("check «x < 3» == skip", "needs-brackets", "check (x < 3) == skip"),
        ("check skip == «x < 3»", "needs-brackets", "check skip == (x < 3)"),
        ("show «x < 3» and y = 1", "needs-brackets", "show (x < 3) and y = 1"),
        ("show y = 1 and «x >= n»", "needs-brackets", "show y = 1 and (x >= n)"),
        ("show «1 < x < 3» and y = 1", "needs-brackets", "show (1 < x < 3) and y = 1"),
        ("show do p while «x < 3»", "needs-brackets", "show do p while (x < 3)"),
        ("show not «x < 3»", "needs-brackets", "show not (x < 3)"),
        ("show f <- «1*»", "needs-brackets", "show (f <- 1)*"),
        ("show x = n + «1*»", "needs-brackets", "show (x = n + 1)*"),
        ("show not «f <- 1»", "not-a-predicate", "show not f = 1"),
        ("show «1 = x»", "wrong-kind", "show x = 1"),
        ("show «g(0,5)»", "argument-count", "show g(0.5)"),
        ("show «min(n, 2)»", "argument-count", "show min([n, 2])"),
        ('show proto = «"udp"»', "wrong-kind", "show proto = udp"),
        (
            "show case { x = 1 -> p, «_» -> p }",
            "unknown-name",
            "show case { x = 1 -> p, else -> p }",
        ),
        ("check «p»", "not-a-claim", "show p"),
        ("show «choice» { p @ 1/3 }", "weights-sum", "show choice { p @ 1/3, drop @ 2/3 }"),
        ("show «choice» { p @ 0.5, p @ 0.6 }", "weights-sum", "show choice { p @ 0.5, p @ 1/2 }"),
    ],
)
def test_mistake_has_a_fix_that_works(text, code, mended):
    error = only_error(START + text, code)
    assert fixed(START + text, error) == START + mended
    assert all_errors(load(START + mended)) == []


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("show x <- «1/2»", "outside-domain", "natural numbers"),
        ("show x <- «-1»", "outside-domain", "natural numbers"),
        ("show f != «2»", "outside-domain", "0..1"),
        ("show f = [0, «5»]", "outside-domain", "0..1"),
        ("show proto = «2»", "outside-domain", "{tcp, udp}"),
        ("show var up <- «2» in skip", "outside-domain", "`up`"),
        ("let unused = up[3] <- «n»", "outside-domain", "`up[3]`"),
        ("field z : «3..1»", "bad-domain", "0..3"),
        ("field z : «7»", "bad-domain", "7"),
        ("show p +[«3/2»] p", "bad-probability", "3/2"),
        ("show choice { p @ «-1», p @ 2 }", "bad-probability", "-1"),
        ("show «choice» { }", "weights-sum", "sum to 0"),
        ("show while «p» do p", "not-a-predicate", "program"),
        ("show y = 1 or «hop»", "not-a-predicate", "program"),
        ("show min_prob(«p», p)", "not-a-predicate", "predicate"),
        ("show x <- «y»", "wrong-kind", "case {"),
        ("show x <- «x» + 1", "wrong-kind", "case {"),
        ("show x = «y»", "wrong-kind", "field"),
        ("show x <- «10.0.0.0/8»", "wrong-kind", "list"),
        ("show x = «[1/2 for i in 1..1]»", "wrong-kind", "1/2"),
        ("show «up» <- 1", "wrong-kind", "`up[0]`"),
        ("show «n» <- 1", "wrong-kind", "expected a field"),
        ("show p; «1»", "wrong-kind", "`skip`"),
        ("show «0» & p", "wrong-kind", "`drop`"),
        ("show uniform { «[p, p]» }", "wrong-kind", "for p in"),
        ("show «2*»*3", "wrong-kind", "`**`"),
        ('show "a" «+» "b"', "wrong-kind", "cannot be joined"),
        ("show proto <- «icmp»", "unknown-name", "tcp, udp"),
        ("field z : «bool»", "unknown-name", "`0..1`"),
        ("check p == «p» and p == p", "misplaced-relation", "`check` of its own"),
        ("show s for s in «fattree(2)»", "wrong-kind", "`switches(net)`"),
        ('show «topology("https://example.invalid/a.gml")»', "unreadable-file", "save the file"),
        ("show p; «g»", "wrong-kind", "`g(a)`"),
        ("show p; «x»", "wrong-kind", "`x = 0`"),
        ("show 0.5 «*» p", "wrong-kind", "+[r]"),
        ("show «union»(p, p)", "unknown-name", "union { p, q }"),
        ("show «n»(1)", "wrong-kind", "a function"),
        ("show «x»[1]", "wrong-kind", "family"),
        ("show [1] + «2»", "wrong-kind", "a list"),
        ("show if x = 1 then «1» else 2", "wrong-kind", "tests a field"),
        ("show «[p]» = [p]", "wrong-kind", "plain value"),
        ("show [i for i in «n»]", "wrong-kind", "a list"),
        ("show 0..«inf»", "wrong-kind", "whole number"),
        ("show ports(«4», 1)", "wrong-kind", "a topology"),
        ("show sum(«[p]»)", "wrong-kind", "program"),
        ("show graph(«[1, 2]»)", "wrong-kind", "pair"),
        ("check p «>=» 1/2", "wrong-kind", "prob("),
        ('check "a" «<» "b"', "wrong-kind", "string"),
        ("check p == p ignoring «n»", "wrong-kind", "a field"),
        ("compare p, «n»", "wrong-kind", "a program"),
        ("plot «p» for i in 1..2", "wrong-kind", "number"),
        ("check «x == 1»", "not-a-claim", "two programs"),
        ("show p «==» p", "misplaced-relation", "top of a `check`"),
        ("show [i for i in 1..2 if «x = i»]", "not-constant", "field"),
        ("show 1 + 1 / «(n - 3)»", "division-by-zero", "zero"),
        ("show 1 % «0»", "division-by-zero", "zero"),
        ("show «inf - inf»", "undefined-number", "inf"),
        ("show «0 * inf»", "undefined-number", "inf"),
        ("show [1, 2][«2»]", "index-out-of-range", "0..1"),
        ("show [1, 2][«-1»]", "not-natural", "-1"),
        ("show up[«1/2»] = 1", "not-natural", "1/2"),
        ("show prob(p, «-1»)", "not-natural", "hops"),
        ("show max(«[]»)", "empty-list", "empty"),
        ("show «prob()»", "argument-count", "1 or 2 arguments"),
        ("show «[g][0](1, 2)»", "argument-count", "`g(a)`"),
        ("show «peer(fattree(4), 99, 0)»", "bad-topology", "99"),
        ('show «topology("none.gml")»', "unreadable-file", "none.gml"),
        ("show prob(«f = 1»)", "depends-on-input", "`f`"),
        ("show mean_hops(«drop»)", "never-delivered", "never"),
        ("show prob(«(x <- 1 & x <- 2); hop», 1)", "copies-packets", "copies"),
        ("show min_prob(«f = 0; f = 1», p)", "no-such-packet", "no packet"),
    ],
)
def test_mistake_is_named_at_its_place(text, code, words):
    assert words in only_error(START + text, code).message


def test_a_domain_can_be_widened():
    text = "field f : 0..1\nshow f <- «3»"
    assert fixed(text, only_error(text, "outside-domain")) == "field f : 0..3\nshow f <- 3"


def test_an_error_in_a_call_shows_the_calls_with_their_arguments():
    text = (
        START + 'let set(v, q) = q; f <- «v»\nlet outer(vs) = set(vs[0], p)\nshow outer([2, "a"])'
    )
    *_, inner, outer = only_error(text, "outside-domain").related
    assert inner.message == "in the call set(v = 2, q = p)"
    assert outer.message == 'in the call outer(vs = [2, "a"])'
    assert text.replace("«", "").replace("»", "")[slice(*inner.span)] == "set(vs[0], p)"


def test_a_long_chain_of_calls_is_cut_in_the_middle():
    chain = "".join(f"let g{i + 1}(a) = g{i}(a)\n" for i in range(99))
    error = only_error(f"let g0(a) = 1 / «a»\n{chain}show g99(0)", "division-by-zero")
    messages = [related.message for related in error.related]
    assert len(messages) == 11
    assert (messages[0], messages[-1]) == ("in the call g0(a = 0)", "in the call g99(a = 0)")
    assert "89 more" in messages[8]


def test_an_error_in_a_constant_is_the_same_for_all_its_users():
    text = "let bad = 1 / «0»\nlet g(a) = bad\nshow g(1)\nshow g(2)\nshow bad"
    assert only_error(text, "division-by-zero").related == ()


def test_an_error_in_the_library_is_put_on_the_users_call():
    error = only_error("import network\nshow wire(fattree(2), «true»)", "wrong-kind")
    (own,) = error.related
    assert (own.file, own.message) == (ROOT, "in the call wire(net = fattree(2), s = true)")


def test_an_unreadable_topology_names_its_file_and_line():
    files = {"net.gml": "graph [\n node [ id 1 ]\n ] ]"}
    error = only_error('show «topology("net.gml")»', "unreadable-topology", files)
    assert "net.gml" in error.message and "line 3" in error.message


def test_a_prefix_with_a_space_is_a_division_and_gets_a_warning():
    text = "field dst\nshow dst = 10.0.0.0 / 8 or dst = 4 / 2"
    (warning,) = load(text).diagnostics
    assert (warning.code, warning.severity) == ("divided-address", "warning")
    assert fixed(text, warning) == "field dst\nshow dst = 10.0.0.0/8 or dst = 4 / 2"


@pytest.mark.parametrize(
    ("text", "prefix"),
    [
        ("let lan = 10.0.0.0\nshow dst = «lan/8»", "10.0.0.0/8"),
        ("let a = 10.0.0.0\nlet b = a\nlet bits = 8\nshow [«b / bits»]", "10.0.0.0/bits"),
        ("show dst = «10.0.0.0 / 255.0.0.0»", "10.0.0.0/255.0.0.0"),
        ("show dst = «a/8» for a in [10.0.0.0, 11.0.0.0]", "10.0.0.0/8"),
        ("param lans = [10.0.0.0]\nshow dst = «lans[0]/8»", "10.0.0.0/8"),
    ],
)
def test_dividing_what_is_defined_as_an_address_gets_a_warning(text, prefix):
    plain, span = marked(f"field dst\n{text}")
    (warning,) = load(plain).diagnostics
    assert (warning.code, warning.span) == ("divided-address", span)
    assert f"`{prefix}`" in warning.message


def test_other_arithmetic_on_an_address_gets_no_warning():
    assert load("let a = 10.0.0.0\nlet n = 16\nshow [a + 1, a % 256, n / 8]").diagnostics == ()
