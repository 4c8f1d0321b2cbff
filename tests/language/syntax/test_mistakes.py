"""Each mistake has a code, a tight range (marked « »), a message with the fix, and that fix."""

import pytest

from pnk_language.diagnostics import apply_edits
from tests.language.syntax.support import parsed

MENDED = [
    (r"show \x«.» x", "syntax-error", r"`\x -> x + 1`", r"show \x -> x"),
    (r"show \x, y «=>» x", "syntax-error", r"`\x, y -> x + y`", r"show \x, y -> x"),
    (r"show f = «\»x -> x", "needs-brackets", "brackets", r"show f = (\x -> x)"),
    ("show «10.0.0.0/0.0.0.255»", "bad-number", "wildcard", "show 10.0.0.0/255.255.255.0"),
    ("show «10.0.0.1/255.0.0.0»", "bad-number", "bits set", "show 10.0.0.0/8"),
    ("check f <- 0 «+» f <- 1 == p", "plus-for-union", "`&`", "check f <- 0 & f <- 1 == p"),
    ("show f = 0 «+» g(1 + 2) = 1", "plus-for-union", "`&`", "show f = 0 & g(1 + 2) = 1"),
    ("show a «+» while t do p", "plus-for-union", "`+[r]`", "show a & while t do p"),
    ("check f <- 0 «!=» f <- 1", "not-equal-programs", "`!==`", "check f <- 0 !== f <- 1"),
    ("check f <- 0 «=» f <- 1", "syntax-error", "`==`", "check f <- 0 == f <- 1"),
    ("show a «⊕» b", "missing-weight", "`p ⊕[1/2] q`", "show a ⊕[1/2] b"),
    ("show a «⊕»0.8 b", "missing-weight", "square brackets", "show a ⊕[0.8] b"),
    ("show a «⊕»_{1/3} b", "missing-weight", "square brackets", "show a ⊕[1/3] b"),
    ("show a «+ [»r] b", "syntax-error", "no space", "show a +[r] b"),
    ("show a «+ [»r] (b)", "syntax-error", "no space", "show a +[r] (b)"),
    ("show a «+(1 - r)» b", "missing-weight", "`p +[1 - r] q`", "show a +[1 - r] b"),
    ("show a «+0.8» b", "missing-weight", "square brackets", "show a +[0.8] b"),
    ("show a «·» b", "foreign-operator", "`;` between programs", "show a ; b"),
    ("show a«^»*", "bad-character", "`p*`", "show a*"),
    (
        "show case { t -> a «else» -> b }",
        "missing-separator",
        "`,`",
        "show case { t -> a, else -> b }",
    ),
    ("show xs«+[1]»", "syntax-error", "join lists", "show xs+ [1]"),
    ("«//» check this\nshow 1", "foreign-comment", "`#`", "# check this\nshow 1"),
    ("show 1 «//» one", "foreign-comment", "`#`", "show 1 # one"),
    ("«(*» a\nlet b *)\nshow 1", "foreign-comment", "`(* *)`", "# a\n# let b\nshow 1"),
    ("show «/*» one */ 1", "foreign-comment", "`/* */`", "show # one\n 1"),
    ("let «in» = f = 1", "reserved-word", "keyword", "let ingress = f = 1"),
    ("show p; «in»; q", "reserved-word", "keyword", "show p; ingress; q"),
    ("let m(«in») = in; p", "reserved-word", "keyword", "let m(ingress) = ingress; p"),
    ("show 1 for «in» in xs", "reserved-word", "keyword", "show 1 for ingress in xs"),
    ("show while «in» do p", "reserved-word", "keyword", "show while ingress do p"),
    ("field «in», out", "reserved-word", "keyword", "field ingress, out"),
    ("let f(«param») = param + 1", "reserved-word", "keyword", "let f(param') = param' + 1"),
    ("show «case» = 1", "reserved-word", "keyword", "show case' = 1"),
    ("show a; «dup»", "reserved-dup", "decidable fragment", "show a; hop"),
    ("show «if» t then a", "missing-else", "`else drop`", "show if t then a else skip"),
    ("show («if» t then a); b", "missing-else", "`else skip`", "show (if t then a else skip); b"),
    ("check «if» t then a == b", "missing-else", "`else`", "check if t then a else skip == b"),
    (
        "show «if» t then if u then a else b",
        "missing-else",
        "`else`",
        "show if t then if u then a else b else skip",
    ),
    ("show a +[«0,8»] b", "decimal-comma", "decimal comma", "show a +[0.8] b"),
    ("check prob(p) >= «0,95»", "decimal-comma", "point", "check prob(p) >= 0.95"),
    ("show choice { a @ «1,0» }", "decimal-comma", "point", "show choice { a @ 1.0 }"),
    ("show 1 «−» 2", "bad-character", "Unicode minus", "show 1 - 2"),
    ("show 1e«−»9", "bad-character", "Unicode minus", "show 1e-9"),
    ("show «'let us check it'»: 1", "bad-character", "straight", 'show "let us check it": 1'),
    ("show «“hi”»: 1", "bad-character", "curly quote", 'show "hi": 1'),
    ('show «"hi”»: 1', "bad-character", "curly quote", 'show "hi": 1'),
    ("show «‘hi’»: 1", "bad-character", "curly quote", 'show "hi": 1'),
    ("show «'hi'»: 1", "bad-character", "double quotes", 'show "hi": 1'),
    ("let p«’» = 1", "bad-character", "curly quote", "let p' = 1"),
    ("let p«₁» = 1", "bad-character", "subscript", "let p1 = 1"),
    ("show a«∧»b", "bad-character", "`and`", "show a and b"),
    ("show ab«\u00ad»c", "bad-character", "soft hyphen", "show abc"),
    ("show «\x1b»1", "bad-character", "U+001B", "show 1"),
    ("show a «&&» b", "foreign-operator", "`and`", "show a and b"),
    ("show a «|» b", "foreign-operator", "union", "show a & b"),
    ("show case { a «=>» b }", "foreign-operator", "`->`", "show case { a -> b }"),
    ("show f «in» [1]", "foreign-operator", "membership", "show f = [1]"),
    (
        "show if t then a «elif» u then b else c",
        "foreign-operator",
        "`else if`",
        "show if t then a else if u then b else c",
    ),
    ("show if t then a else b «fi»", "foreign-operator", "remove", "show if t then a else b "),
    ("show «.5»", "bad-number", "digit before", "show 0.5"),
    ("show «5.»", "bad-number", "digit after", "show 5"),
    ("show «1_000»", "bad-number", "`_`", "show 1000"),
    ("show «10.0.0.1/8»", "bad-number", "`10.0.0.0/8`", "show 10.0.0.0/8"),
    ("show 0«...»3", "syntax-error", "two dots", "show 0..3"),
    ("show 5«%»", "syntax-error", "percentage", "show 5/100"),
    ("show f <- «not» (t)", "needs-brackets", "brackets", "show f <- (not (t))"),
    ("show 2 * «-1»", "needs-brackets", "brackets", "show 2 * (-1)"),
    (
        "show f <- «if» t then 1 else 2; q",
        "needs-brackets",
        "brackets",
        "show f <- (if t then 1 else 2); q",
    ),
    ("show «(»a; b", "unclosed-bracket", "`)`", "show (a; b)"),
    ("show f(«[»a, b)", "unclosed-bracket", "`]`", "show f([a, b])"),
    ("show (a«]»", "unclosed-bracket", "`)`", "show (a)"),
    ("show a«)»", "unclosed-bracket", "closes no", "show a"),
    ("show a <- 1\n  «b» <- 2", "missing-separator", "`;`", "show a <- 1;\n  b <- 2"),
    ("show case { a -> b «c» -> d }", "missing-separator", "`,`", "show case { a -> b, c -> d }"),
    ("compare p «q»", "missing-separator", "`,`", "compare p, q"),
    ('show «"hi"» 1', "missing-separator", "`:`", 'show "hi": 1'),
    ("show «hi»: 1", "syntax-error", "quotes", 'show "hi": 1'),
    ("let p = a«;»", "syntax-error", "joins two steps", "let p = a"),
    ("show if t then a«;» else b", "syntax-error", "after `;`", "show if t then a else b"),
    ("field a«;»", "syntax-error", "`;`", "field a"),
    ("show if t «a» else b", "syntax-error", "`then`", "show if t then a else b"),
    ("show while t«:» a", "syntax-error", "`do`", "show while t do a"),
    ("show var f «=» 0 in p", "syntax-error", "`<-`", "show var f <- 0 in p"),
    ("let p «:=» 1", "syntax-error", "`=`", "let p = 1"),
    ("import «models/net.pnk»", "syntax-error", "quotes", 'import "models/net.pnk"'),
    ("«chekc» p == q", "unknown-statement", "`check`", "check p == q"),
    ("«def» f(x) = x", "unknown-statement", "`let`", "let f(x) = x"),
    ("«p» = skip", "unknown-statement", "`let`", "let p = skip"),
]

EXPLAINED = [
    ("check a < 1 «within» 1e-9", "syntax-error", "`show` and `plot`"),
    ("show a for k in ks «within» 1e-9", "syntax-error", "before the `for`"),
    (r"show \«->» 1", "syntax-error", "a function is written"),
    (r"show \«(»x, y) -> 1", "syntax-error", "a function is written"),
    (r"show \x «y» -> 1", "syntax-error", "a function is written"),
    (r"show \«x»", "syntax-error", "a function is written"),
    ("show sorted(xs, x «->» x)", "syntax-error", "a function such as"),
    ("show 2 «^»", "syntax-error", "expected an expression"),
    ("show «10.0.0.0/255.0.255.0»", "bad-number", "ones before its zeros"),
    ("show «10.0.0.256»/bits", "bad-number", "at most 255"),
    ('show «"open»', "unclosed-string", "does not end"),
    ("show «10.0.0.256»", "bad-number", "255"),
    ("show «10.0.0.0/33»", "bad-number", "32"),
    ("show «10.0.0»", "bad-number", "four parts"),
    ("show «0xfg»", "bad-number", "a to f"),
    ("let «2nd» = 1", "syntax-error", "cannot start with a digit"),
    ("show 00«:»00:01", "syntax-error", "MAC address"),
    ("show 0«:»0:0:0:0:1", "syntax-error", "MAC address"),
    ("show f = 2001«:»db8::1", "syntax-error", "IPv6"),
    ("import network«,» other", "syntax-error", "`import` of its own"),
    ("show 10«$»3", "bad-character", "not part of the language"),
    ("show a«😀»", "bad-character", "U+1F600"),
    ("show choice { «a», b }", "missing-weight", "`program @ weight`"),
    ("show case { «else» -> a, t -> b }", "syntax-error", "last arm"),
    ("show case { t -> a; u «->» b }", "syntax-error", "`,` between two arms"),
    ("show if t then a else b; c «else» d", "syntax-error", "brackets"),
    ("show while t «{» a }", "syntax-error", "group with `(…)`"),
    ("show (a«,» b)", "syntax-error", "`[…]`"),
    ("show xs+[1«,» 2]", "syntax-error", "`+ [`"),
    ("show «'»route #1': 1", "bad-character", "not part of"),
    ("show if «then» a else b", "syntax-error", "expected an expression"),
    ("show do «a»", "syntax-error", "`while`"),
    ("check p «==»", "syntax-error", "expected an expression"),
    ("show 1..2«..»3", "syntax-error", "cannot follow"),
    ("let x = 1 «in» x", "syntax-error", "statement of its own"),
    ("let x = y «for» y in z", "syntax-error", "belongs to a query"),
    ("let «p»", "syntax-error", "`let name = …`"),
    ("let f(«)» = 1", "syntax-error", "at least one parameter"),
    ("let my«-»name = 1", "syntax-error", "`_`"),
    ("param f«(»x) = 1", "syntax-error", "`let`"),
    ("field up[«3»]", "syntax-error", "`up[]`"),
    ("field a : 0..1«,» b", "syntax-error", "statement of its own"),
    ("field a : {«1», 2}", "syntax-error", "`0..3`"),
    ("compare p == «q»", "syntax-error", "`compare p, q`"),
    ("plot «x»", "syntax-error", "x axis"),
    ("show p «per packet»", "syntax-error", "`check` and `compare`"),
    ("check p == q «per» pkt", "syntax-error", "`packet`"),
    ("check p == q for k in ks «ignoring» f", "syntax-error", "before the `for`"),
    ("check p == q «if» k > 1", "syntax-error", "after a `for`"),
    ("show i for i in xs«,» j in ys", "syntax-error", "`for` of its own"),
]


def the_error(marked, code, advice):
    text = marked.replace("«", "").replace("»", "")
    (error,) = parsed(text).errors
    start, end = error.span
    assert (f"{text[:start]}«{text[start:end]}»{text[end:]}", error.code) == (marked, code)
    assert advice in error.message
    return text, error


@pytest.mark.parametrize(("marked", "code", "advice", "mended"), MENDED)
def test_the_first_fix_mends_the_mistake(marked, code, advice, mended):
    text, error = the_error(marked, code, advice)
    assert apply_edits(text, error.fixes[0].edits) == mended
    for fix in error.fixes:
        assert parsed(apply_edits(text, fix.edits)).errors == ()


@pytest.mark.parametrize(("marked", "code", "advice"), EXPLAINED)
def test_a_mistake_without_one_clear_fix_is_explained(marked, code, advice):
    _, error = the_error(marked, code, advice)
    assert error.fixes == ()


def test_a_keyword_between_the_wrong_quotes_starts_no_statement():
    module = parsed(" `check skip == drop`\nshow 1")
    assert [statement.keyword for statement in module.statements] == ["", "show"]


def test_a_message_quotes_little_and_nothing_that_a_terminal_obeys():
    (error,) = parsed('import "a" "\x1b[2J' + "x" * 1000 + '"').errors
    assert error.message.isprintable()
    assert len(error.message) < 200
