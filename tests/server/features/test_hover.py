"""Hover on names, expressions and queries."""

import pytest

MODEL = """field sw
# The links of a switch.
field up[] : 0..1
field proto : {tcp, udp}
# Sends the packet on.
let link(p) = sw <- 2 +[p] drop
# One try.
let once = sw = 1; link(4/5)
param rate = 1/8
"""


@pytest.fixture
def hover(editor):
    editor.configure(run="manual")
    editor.write("model.pnk", MODEL)
    return lambda text: editor.open('import "model.pnk"\n' + text).hover()


def cells(markdown):
    rows = [line for line in markdown.splitlines() if line.startswith("|")]
    return [
        [cell.strip().removesuffix("&emsp;") for cell in row.strip("|").split("|")]
        for row in rows[2:]
    ]


def test_a_definition_shows_its_documentation_and_distribution(hover):
    text = hover("show on‸ce")
    assert "let once" in text
    assert "One try." in text
    assert "&emsp;" in text
    assert cells(text) == [
        ["sw = 1", "0.8 (4/5)", r"sw \<- 2", "0.8 (4/5)"],
        ["", "", "drop", "0.2 (1/5)"],
        ["any other", "0", "drop", "1"],
    ]


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("let ‸twice = link(1/2); link(1/2)", ["let twice", "0.25 (1/4)"]),
        ("show li‸nk(1/10)", ["link(1/10)", "Sends the packet on.", "0.9 (9/10)"]),
        ("show link(1/2)‸; link(1/5)", ["link(1/2); link(1/5)", "0.1 (1/10)"]),
        ("let f(x) = x; ‸(link(1/4); skip)", ["0.25 (1/4)"]),
        ("let f(x) = li‸nk(x)", ["let link(p)", "Sends the packet on."]),
        ("let f(x) = link(‸x)", ["(parameter) x"]),
        ("show ‸k for k in 1..2", ["(for variable) k"]),
        ("show pr‸ob(sw <- 1; once)", ["0.8 (4/5)"]),
        ("show ra‸te", ["param rate", "0.125 (1/8)"]),
        ("show 0x‸10", ["16"]),
        ("show u‸p[1] = 1", ["field up[] : 0..1", "The links of a switch."]),
        ("show s‸w = 1", ["field sw", "any natural number"]),
        ("show proto = u‸dp", ["the value 1 of proto"]),
        ("show fat‸tree(4)", ["20 switches and 32 links"]),
        ("show 1.‸.3", ["a list of 3 items"]),
        ("let broken = (\nshow on‸ce", ["0.8 (4/5)"]),
        ("let broken = on‸ce; (", ["One try.", "0.8 (4/5)"]),
        ("show missing; on‸ce", ["0.8 (4/5)"]),
        ("show 1 ‸/ 0", ["error"]),
        ("show uni‸form { sw <- n for n in 1..500 }", ["further outputs"]),
        (
            "show ca‸se { sw = n -> sw <- n + 1 for n in 1..500 }",
            ["500 classes of input", "And 495 more."],
        ),
    ],
)
def test_hover_shows(hover, source, shown):
    text = hover(source)
    assert [part for part in shown if part not in text] == [], text


@pytest.mark.parametrize(
    "source", ["show once; # a com‸ment\n once", "show once   ‸  ; once", "show mis‸sing", "\n‸"]
)
def test_nothing_to_show(hover, source):
    assert hover(source) is None


def test_a_hover_follows_a_change_in_an_import(editor):
    editor.write("lib.pnk", "let n = 6 * 7")
    buffer = editor.open('import "lib.pnk"\nlet m = ‸n')
    assert "42" in buffer.hover()
    editor.write("lib.pnk", "let n = 6 * 9")
    assert "54" in buffer.hover()


def test_a_query_shows_its_whole_result(editor):
    buffer = editor.open("sh‸ow k * k for k in 10..15")
    buffer.reaches("done")
    assert "225" in buffer.hover()


def test_a_client_without_markdown_gets_plain_text(bare):
    contents = bare.open(MODEL + "let again = on‸ce").ask("hover").contents
    assert contents.kind == "plaintext"
    assert "sw <- 2" in contents.value
