"""Completion and signature help, mostly in statements that are not finished."""

import pytest
from lsprotocol import types

MODEL = """field sw, pt
field proto : {tcp, udp}
field kinds[] : {slow, fast}
# Goes on.
let send(from, to) = sw = from; sw <- to
"""


@pytest.fixture
def opened(editor):
    editor.configure(run="manual")
    editor.write("model.pnk", MODEL)
    for name in (
        "nets/abilene.gml",
        "nets/lib.pnk",
        "nets/notes.txt",
        "nets/west.csv",
        ".hidden/x.pnk",
    ):
        editor.write(name, "")
    return lambda text: editor.open('import "model.pnk"\n' + text)


def labels(buffer, **more):
    return [item.label for item in buffer.ask("completion", **more).items]


@pytest.mark.parametrize(
    ("source", "first"),
    [
        ("let p = proto = ‸", ["tcp", "udp"]),
        ("let p = proto ← u‸", ["udp"]),
        ("let p = proto != [tcp, ‸", ["tcp", "udp"]),
        ("let p = kinds[1] <- ‸\nshow 1", ["fast", "slow"]),
        ("let p = sen‸", ["send"]),
        ("let p = next_‸", ["next_hops"]),
        ("let p(alpha, beta) = skip; ‸", ["alpha", "beta"]),
        ("let p = [‸1 for item in 1..2]", ["item"]),
        ("let p = union { sw = ‸ for item in 1..2 }", ["item"]),
        (r"let p = fold(\total, item -> ‸total, 0, [])", ["item", "total"]),
        (r"let p = fold(\total, item -> total + ‸", ["item", "total"]),
        ("let p(bits) = sw = 10.0.0.0/bi‸", ["bits"]),
        ("let p(n) = 2 ^ ‸", ["n"]),
        ("let p = skip +[1/2] sen‸", ["send"]),
        ("let p = (skip skip; sen‸", ["send"]),
        ("let p = (skip\nch‸", ["check"]),
        ("let p = uni‸", ["uniform", "union"]),
        ("let p = skip\nch‸", ["check"]),
        ("check skip == skip pe‸", ["per packet"]),
        ("let café = 1\nshow cafe\u0301‸", ["café"]),
    ],
)
def test_the_best_completions_come_first(opened, source, first):
    assert labels(opened(source))[: len(first)] == first


@pytest.mark.parametrize(
    ("source", "offered"),
    [
        ("let p = var ‸", ["kinds", "proto", "pt", "sw"]),
        ("let p = var sw <- 1, p‸", ["proto", "pt"]),
        ("check skip == skip ignoring sw, ‸", ["kinds", "proto", "pt", "sw"]),
        ("import ‸", ["network"]),
        ('import "‸', ["model.pnk", "nets/"]),
        ('import "nets/‸"', ["lib.pnk"]),
        ('let net = topology("nets/a‸")', ["abilene.gml"]),
        ('let net = topology("nets/w‸")', ["west.csv"]),
        ('let table = rows("nets/w‸")', ["west.csv"]),
        ('import "no such folder/‸', []),
        ('check "a label s‸', []),
        ("let p = skip # se‸", []),
        ("let s‸", []),
        ("let p(s‸", []),
        ("field a, s‸", []),
        ("show 1 for s‸", []),
        ("show 12‸", []),
        ("let p = skip ‸", ["and", "or"]),
        ("let p = if skip ‸", ["and", "or", "then"]),
        ("let p = if skip then drop ‸", ["and", "else", "or"]),
        ("show 1 for k ‸", ["in"]),
        ("check skip == skip per packet ‸", ["for", "ignoring"]),
        ("show \\‸", []),
        (r"show fold(\a, s‸", []),
    ],
)
def test_nothing_else_is_offered(opened, source, offered):
    assert labels(opened(source)) == offered


def test_a_division_sign_does_not_open_the_list(opened):
    context = {"triggerKind": 2, "triggerCharacter": "/"}
    assert labels(opened("show 1/‸"), context=context) == []


def test_a_completion_replaces_what_was_typed(any_editor):
    buffer = any_editor.open('let long\' = 1\nshow "😀": lo‸ + 1')
    edit = buffer.ask("completion").items[0].text_edit
    assert any_editor.edited(buffer.text, [edit]).endswith('"😀": long\' + 1')


def test_a_long_list_is_cut_and_narrows_as_one_types(opened):
    many = "".join(f"let name{n} = {n}\n" for n in range(400))
    assert opened(many + "show n‸").ask("completion").is_incomplete
    assert labels(opened(many + "show name399‸")) == ["name399"]


@pytest.mark.parametrize(
    ("source", "label", "active"),
    [
        ("let p = send(‸", "send(from, to)", "from"),
        ("let p = send(1, ‸)", "send(from, to)", "to"),
        ("let p = send(max([1, 2]), (1 + ‸", "send(from, to)", "to"),
        ("let p = send([1, 2, ‸", "send(from, to)", "from"),
        ("let p = send(skip +[1/2] drop, # a, b\n ‸", "send(from, to)", "to"),
        (r"let p = send(\a, ‸", "send(from, to)", "from"),
        (r"let p = send(\a, b -> \c, d -> ‸", "send(from, to)", "from"),
        (r"let p = send(\a, b -> a, ‸", "send(from, to)", "to"),
        ("let p = send(1, ports(net, ‸", "ports(net, s)", "s"),
    ],
)
def test_signature_help(opened, source, label, active):
    found = opened(source).ask("signatureHelp")
    (signature,) = found.signatures
    assert signature.active_parameter == found.active_parameter
    start, end = signature.parameters[found.active_parameter].label
    assert (signature.label, label[start:end]) == (label, active)


def test_the_current_parameter_is_counted_in_the_editors_encoding(any_editor):
    buffer = any_editor.open('let é(\U0001d6fc, β, c) = 1\nshow "😀": é(1, ‸')
    (signature,) = buffer.ask("signatureHelp").signatures
    span = signature.parameters[signature.active_parameter].label
    start, end = (any_editor.offset(signature.label, types.Position(0, at)) for at in span)
    assert signature.label[start:end] == "β"


@pytest.mark.parametrize("source", ["let p = send(1, 2)‸", "let send(‸", "let p = (‸"])
def test_no_signature_outside_a_call(opened, source):
    assert opened(source).ask("signatureHelp") is None
