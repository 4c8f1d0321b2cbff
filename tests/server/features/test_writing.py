"""Writing a model of a real network: completion that fits the argument, and fixes for arguments."""

import json

import pytest
import topohub

from tests.server.features.test_completion import labels

HEAD = """import network
let abilene = topology("topohub:topozoo/Abilene")
let germany = topology("topohub:sndlib/germany50")
let mine(net, dst, s) = pick(ports(net, s))
let alias = lfa
let renamed(n, d, here) = skip
let cuts = (lasting(independent(1/997)))
let rate = 1/997
"""
SCHEMES = {"shortest_path", "ecmp_plain", "ecmp_failover", "lfa", "reconverged", "random_walk"}
AWKWARD = ['say "hi"', "back\\slash", "$(zap) ${1:x}", "😀 Zürich"]


@pytest.fixture
def opened(editor):
    editor.configure(run="manual")
    return lambda text: editor.open(HEAD + text)


def items(buffer):
    """Asks again for as long as the worker has not answered, as an editor does."""

    def answered():
        found = buffer.ask("completion")
        return found if found.items or not found.is_incomplete else None

    return list(buffer.editor.until(answered).items)


def completed(buffer, label):
    (item,) = (item for item in items(buffer) if item.label.replace("\u2060", "") == label)
    return buffer.editor.edited(buffer.text, [item.text_edit])


def write_awkward(editor):
    nodes = [{"id": n, "label": label} for n, label in enumerate([*AWKWARD, "twin", "twin"])]
    links = [{"source": n, "target": n + 1} for n in range(len(nodes) - 1)]
    editor.write("odd.json", json.dumps({"nodes": nodes, "links": links}))


@pytest.mark.parametrize(
    "source",
    [
        "show delivery(abilene, 1, ‸",
        "show delivery(abilene, max([1, 2]),\n  ‸, cuts)",
        "show link_loads(abilene, ‸",
        "show 1 for scheme in [lfa, ‸",
    ],
)
def test_schemes_are_offered_where_a_scheme_goes(opened, source):
    offered = labels(opened(source))
    assert (offered[:2], offered[-1]) == (["alias", "mine"], "renamed")
    assert set(offered[2:-1]) == SCHEMES | {"f10_0", "f10_3", "f10_35"}


@pytest.mark.parametrize(
    "source",
    ["show delivery(abilene, 1, lfa, ‸", "show lasting(‸)", "show lasting(cut([[1, 2]]) + ‸"],
)
def test_failure_models_are_offered_where_one_goes(opened, source):
    offered = labels(opened(source))
    assert offered[0] == "cuts"
    assert {"independent", "lasting", "no_failures", "shared_risk"} <= set(offered)
    assert not {"rate", "abilene", "lfa", "mine", "delivery", "fail", "if"} & set(offered)


def test_topologies_are_offered_where_a_network_goes(opened):
    offered = labels(opened("let f(net, other) = switches(‸"))
    assert offered[:3] == ["net", "abilene", "germany"]
    assert {"topology", "fattree", "weighted", "other"} <= set(offered)
    assert not {"rate", "cuts", "lfa", "switches"} & set(offered)


@pytest.mark.parametrize(
    ("source", "label"),
    [
        ("show delivery(abilene, 1, lfa, rat‸", "rate"),
        ("show delivery(abilene, 1, lfa, independent(‸", "rate"),
        ("show delivery(abilene, 1, lfa, (1 + ‸", "rate"),
        ("show delivery(abilene, 1, [‸", "rate"),
    ],
)
def test_other_names_are_still_within_reach(opened, source, label):
    assert label in labels(opened(source))


@pytest.mark.parametrize("source", ["show _‸", "show lasting(_‸", "show model(abilene, 1, _f‸"])
def test_no_private_name_is_offered(opened, source):
    assert not [label for label in labels(opened(source)) if label.startswith("_")]


@pytest.mark.parametrize(
    ("source", "key"),
    [
        ('show switch(abilene, "‸', "topozoo/Abilene"),
        ('check delivery(germany, switch(germany, "‸"\nshow 1', "sndlib/germany50"),
        ('let s = switch(topology("topohub:sndlib/polska"), "‸")', "sndlib/polska"),
    ],
)
def test_labels_are_those_of_the_calls_own_network(opened, source, key):
    names = [node["name"] for node in topohub.get(key)["nodes"]]
    assert [item.label for item in items(opened(source))] == sorted(names)


@pytest.mark.parametrize(
    ("source", "present", "absent"),
    [
        ('show attr(abilene, 1, "‸', "name", "dist"),
        ('show link_attr(abilene, 1, 1, "‸', "dist", "name"),
        ('let net = weighted(germany, "‸', "dist", "name"),
        ('show delay(germany, 1, lfa, cuts, "‸', "dist", "name"),
        ('show delivery(germany, 1, lfa, by_attribute("‸', "dist", "name"),
        ('let far(net, s, j) = link_attr(net, s, j, "‸', "dist", "name"),
        ('show switch(net, "‸") for net in [abilene, germany]', "Berlin", "dist"),
    ],
)
def test_attributes_are_those_of_switches_or_of_links(opened, source, present, absent):
    offered = [item.label for item in items(opened(source))]
    assert present in offered
    assert absent not in offered


@pytest.mark.parametrize(
    ("source", "result"),
    [
        ('show switch(abilene, "new y‸', 'show switch(abilene, "New York"'),
        ('show switch(abilene, "Ne‸w Yrok")', 'show switch(abilene, "New York")'),
        ('show [switch(abilene, "N‸), "x"]', 'show [switch(abilene, "New York"), "x"]'),
        ('show teleport(abilene, "N‸")', 'show teleport(abilene, switch(abilene, "New York"))'),
    ],
)
def test_a_label_takes_the_place_of_the_whole_string(opened, source, result):
    assert completed(opened(source), "New York") == HEAD + result


def test_awkward_labels_stay_text_and_name_their_switches(any_editor):
    write_awkward(any_editor)
    buffer = any_editor.open('show "😀": switch(topology("odd.json"), "‸")\n')
    assert not any("$(" in item.label or item.label == "twin" for item in items(buffer))
    checks = [completed(buffer, label).replace("show", "check").strip() for label in AWKWARD]
    buffer.change("".join(f"{check} == {n}\n" for n, check in enumerate(checks)))
    any_editor.until(
        lambda: ["holds" in title for title in buffer.titles()] == [True] * len(checks)
    )


def test_labels_follow_the_file(editor):
    editor.write("net.dot", "graph { Ulm -- Kiel }")
    buffer = editor.open('let net = topology("net.dot")\nshow switch(net, "‸')
    assert [item.label for item in items(buffer)] == ["Kiel", "Ulm"]
    editor.open("graph { Ulm -- Bonn }", "net.dot", language="dot")
    assert [item.label for item in items(buffer)] == ["Bonn", "Ulm"]


@pytest.mark.parametrize("net", ["rate", "missing", 'topology("none.gml")', "(1 +)"])
def test_without_a_network_there_are_no_labels(opened, net):
    assert items(opened(f'show switch({net}, "‸')) == []


def test_a_network_that_takes_hours_holds_nothing_up(editor, opened):
    slow = "fattree(len([0 for i in 1..100000 for j in 1..300000 if j = i + 300000]))"
    buffer = opened(f'show switch({slow}, "‸')
    place = {"textDocument": {"uri": buffer.uri}, "position": buffer.position}
    pending = editor.send("textDocument/completion", place)
    assert buffer.ask("signatureHelp").active_parameter == 1
    assert not pending.done()
    assert not editor.answer(pending).items
    editor.command("pnk.cancel")


@pytest.mark.parametrize("typed", ["germany5", "topohub:sndlib/ger"])
def test_topohubs_networks_are_offered(opened, typed):
    text = completed(opened(f'show topology("{typed}‸")'), "topohub:sndlib/germany50")
    assert text.endswith('show topology("topohub:sndlib/germany50")')


@pytest.mark.parametrize(
    ("source", "wrong", "right"),
    [
        ("show switch(abilene, {})", '"Seatle"', '"Seattle"'),
        ("let city = {}\nshow switch(germany, city)", '"Berln"', '"Berlin"'),
        ("let unused = switch(germany, {})", '"hamburg"', '"Hamburg"'),
        ("show delivery(abilene, {}, lfa, no_failures)", '"Denver"', 'switch(abilene, "Denver")'),
        ("show ports((germany), {})", '"Kiell"', 'switch((germany), "Kiel")'),
        ('show ports(abilene, {}) for c in ["Denver"]', "c", "switch(abilene, c)"),
        ("show availability(abilene, [1, {}], cuts)", '"Denver"', 'switch(abilene, "Denver")'),
        (
            "show delivery(abilene, 1, lfa, cut({}))",
            '[["Seattle", 6]]',
            '[[switch(abilene, "Seattle"), 6]]',
        ),
        ("show without(abilene, [[3, {}]])", '"Denvr"', 'switch(abilene, "Denver")'),
        ('show "😀": delivery(abilene, 1, lfa, {})', "1/1000", "independent(1/1000)"),
        ("show lasting({})", "rate", "independent(rate)"),
    ],
)
def test_a_quick_fix_mends_the_argument(any_editor, source, wrong, right):
    buffer = any_editor.open(HEAD + source.format(wrong))

    def errors():
        return [d for d in buffer.diagnostics() if d.severity == 1]

    (error,) = any_editor.until(errors)
    buffer.cursor = any_editor.offset(buffer.text, error.range.start)
    (fix,) = (action for title, action in buffer.actions().items() if title.startswith("Change"))
    assert right in fix.title
    any_editor.apply(fix.edit)
    assert buffer.text == HEAD + source.format(right)
    assert errors() == []


def test_a_fix_moves_with_its_statement_and_goes_with_its_mistake(editor):
    title = 'Change to `"Seattle"`'
    buffer = editor.open(HEAD + 'show switch(abilene, "Sea‸tle")')
    buffer.diagnostics("bad-topology")
    editor.configure(run="manual")
    buffer.change(HEAD + '# A comment.\nshow switch(abilene, "Sea‸tle")')
    (change,) = buffer.actions()[title].edit.document_changes
    assert editor.edited(buffer.text, change.edits).endswith('\nshow switch(abilene, "Seattle")')
    buffer.change(HEAD + 'show switch(abilene, "Den‸ver")')
    assert title not in buffer.actions()


@pytest.mark.parametrize(
    "source",
    [
        'show switch(abilene, "Atlantis-on-Sea‸")',
        'show switch(topology("odd.json"), "twim‸")',
        "show delivery(abilene, 1, lfa, 2‸)",
        "let f(independent) = lasting(1/2‸)\nshow f(1)",
        'let f(switch) = ports(abilene, "Denver‸")\nshow f(1)',
    ],
)
def test_no_fix_is_offered_that_would_not_help(editor, source):
    write_awkward(editor)
    buffer = editor.open(HEAD + source)
    buffer.reaches("error")
    assert not [title for title in buffer.actions() if title.startswith("Change")]
