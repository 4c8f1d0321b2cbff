"""The standard layout. tests/fuzz checks that formatting is idempotent and keeps the tree."""

import re

import pytest

from pnk_language.formatting import Unformattable, format_source
from pnk_language.text import Source, decode


def formatted(text):
    return format_source(Source("test.pnk", text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("field a,up [ ]:0 .. 1", "field a, up[] : 0..1"),
        ("field p:{ tcp,udp }", "field p : {tcp, udp}"),
        ("let f ( x,y )=x ( 1 ) [ y ]", "let f(x, y) = x(1)[y]"),
        ("show a<-1;b=2&c+[1 / 3]( d ) *", "show a <- 1; b = 2 & c +[1/3] (d)*"),
        (r"show f( \ x ,y->-x^- 2*y^2 )", r"show f(\x, y -> -x ^ -2 * y ^ 2)"),
        ("show f=10.0.0.0/n+10.0.0.0/( 8 )", "show f = 10.0.0.0/n + 10.0.0.0/(8)"),
        ("show 10.0.0.0/ n", "show 10.0.0.0 / n"),
        ("show f(\n\\x ->\nx,\n1)", "show f(\n  \\x ->\n    x,\n  1)"),
        ("show f(x)within(1 / 9)", "show f(x) within (1/9)"),
        ("show 2*3-- 1+n/2", "show 2 * 3 - -1 + n / 2"),
        ("show ¬ a⊕ [r]! b≡not(c)", "show ¬a ⊕[r] !b ≡ not (c)"),
        ("show union{a for a in[ 1 ]}&seq{}", "show union { a for a in [1] } & seq { }"),
        ('check"a  b" :p==q per\tpacket', 'check "a  b": p == q per packet'),
        ("check p == q per\ufeffpacket", "check p == q per packet"),
        ("show 10.0.0.0 /8 + [1]", "show 10.0.0.0 / 8 + [1]"),
        ("  let a = 1 let b = 2", "let a = 1\nlet b = 2"),
        ("\n\nshow 1\n\n\n\f\nshow 2\n\n", "show 1\n\nshow 2"),
        ("show [\n\n1,\n\n2\n\n]", "show [\n  1,\n\n  2\n]"),
        ("show 1#a \n   #b\t", "show 1  #a\n#b"),
    ],
)
def test_spaces_and_blank_lines(text, expected):
    assert formatted(text) == expected + "\n"


LAID_OUT = """\
# A heading

# Documentation
let step(s) =
  if s = 0
  then a; b
  else if s = 1 then
    c;
    d
  # Otherwise
  else case {
    f = n -> e
      for n in ns,
    # The last arm
    else -> skip,
    # The end
  }

let model = forward(1, union {
  a,
  b
})
let loop =
  var f <- 0 in
  var g <- 0 in
    while t do (
      p
      & q;
        r
    )
let retry = a;
  do
    p
  while t
check model
  == loop
  for k in ks

field a        # one
field débit    # two
field 路由, b  # three
"""


def test_indentation_and_the_column_of_comments_are_restored():
    assert formatted(re.sub(r"(?m)^ +| +(?=#)", "", LAID_OUT)) == LAID_OUT


def test_a_long_line_does_not_push_its_neighbours_comments():
    long = "show " + " + ".join(["1"] * 30)
    assert formatted(f"show 1 # a\n{long} # b\n") == f"show 1  # a\n{long}  # b\n"


def test_an_empty_file_stays_empty():
    assert formatted(" \n") == ""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_the_encoding_and_the_line_ends_are_kept(encoding, line_end):
    source = decode("a.pnk", f"# été{line_end}let é=1".encode(encoding))
    expected = f"# été{line_end}let é = 1{line_end}".encode(encoding)
    assert source.encode(format_source(source)) == expected


def test_a_file_with_syntax_errors_is_refused():
    with pytest.raises(Unformattable) as caught:
        formatted("let a=1\nshow (")
    assert [error.span for error in caught.value.errors] == [(13, 14)]


def test_deep_nesting_gives_output_in_proportion():
    text = "let p =\n" + "while t do\n" * 3000 + "p\n"
    assert len(formatted(text)) < 10 * len(text)
