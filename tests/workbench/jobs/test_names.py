"""Answers name switches and links as the model's marks say, and never wrongly."""

import json

import pytest

from probnetkat import wording
from probnetkat.jobs import answers, queries
from tests.workbench.pictures.support import brief, results_of, run_of, session_of
from tests.workbench.support import check, pnk, write

DASH = "\N{EN DASH}"


def network_file(name, labels, links):
    """Switches count from 1."""
    nodes = [{"id": n, "label": label} for n, label in enumerate(labels, 1)]
    edges = [{"source": s, "target": t} for s, t in links]
    write(name, json.dumps({"multigraph": True, "nodes": nodes, "links": edges}))
    return f'topology("{name}")'


def answers_to(text):
    return [result.answer for result in results_of(session_of(text))]


def output_of(text):
    return pnk("check", write("model.pnk", text)).stdout


LINE = [(1, 2), (2, 3)]


def two_lines():
    """They have one shape, so their models are one term but for the marks."""
    north = network_file("north.json", ["Oslo", "Bergen", "Bodø"], LINE)
    south = network_file("south.json", ["Rome", "Bari", "Pisa"], LINE)
    return f"""import network
let north = {north}
let south = {south}
let lossy(net) = end_to_end(net, 1, ecmp_failover, independent(1/10))
"""


def names_in(text):
    return {name for name in ("Oslo", "Bergen", "Bodø", "Rome", "Bari", "Pisa") if name in text}


# ---- A model from scratch ----

SCRATCH = """field node
field cable[] : 0..1
let net = NET
let cuts = seq { cable[link_id(net, l[0], l[2])] <- 0 +[1/100] skip for l in links(net) }
let works(s, j) = cable[link_id(net, s, j)] = 1
let step = case {
  node = s -> case {
    works(s, j) -> node <- peer(net, s, j) for j in next_hops(net, s, 1)
  } for s in switches(net)
}
let bare = var cable <- 1 in (cuts; while node != 1 do (step; hop))
let send = mark_destination(node, 1, mark_values(node, net, mark_links(net, cable, bare)))
"""


def scratch(labels=("Oslo", "Bergen", "Bodø"), links=LINE):
    return SCRATCH.replace("NET", network_file("net.json", labels, links))


def json_results(text):
    return check(write("model.pnk", text))[1]["results"]


def test_a_model_from_scratch_reads_as_a_trip():
    lines = output_of(scratch() + "check min_prob(node = 3, send) = 1").splitlines()
    told = [line.split("  model.pnk:")[0].strip() for line in lines[1:6]]
    assert told == [
        "The least likely input to be delivered is {node = Bodø (3)}.",
        "The most likely run that loses the packet (probability 0.0099):",
        f"from the start: link Bergen{DASH}Bodø is down (probability 1/100)",
        "path towards Oslo (1): Bodø (3)",
        f"dropped at Bodø (3): no working next hop; Bergen{DASH}Bodø is down",
    ]


def test_marks_change_no_meaning_and_no_json_value():
    text = scratch() + "check send == bare\nshow send\nshow bare"
    same, marked, plain = json_results(text)
    assert same["status"] == "holds"
    assert marked["distribution"] == plain["distribution"]


def test_without_marks_nothing_is_named_whatever_the_fields_are_called():
    text = scratch().replace("node", "sw").replace("cable", "up")
    out = output_of(text + "check min_prob(sw = 3, bare) = 1\nshow bare")
    assert not names_in(out) and "input: {sw = 3}" in out


def test_a_table_names_inputs_outputs_and_links():
    out = output_of(scratch() + "show send\nshow mark_links(net, cable, works(3, 1))")
    assert "node = Bodø (3)" in out and "node <- Oslo (1)" in out
    assert f"cable[202] (Bergen{DASH}Bodø) = 1" in out


def test_a_function_labels_values_and_may_refuse_some():
    text = 'field k : 0..2\nlet names = ["voice", "video"]\n'
    text += "show mark_values(k, \\n -> names[n], case { k = 0 -> k <- 1, k = 1 -> k <- 2 })"
    (answer,) = answers_to(text)
    rows = {row[0]: row[2] for row in wording.answer_grid(answer).rows}
    assert rows["k = voice (0)"] == "k <- video (1)" and rows["k = video (1)"] == "k <- 2"


def test_a_link_may_have_a_plain_field():
    run = run_of("""field at, first, second
let net = graph([[1, 2], [2, 3]])
let own(net, s, j) = if link_id(net, s, j) = link_id(net, 1, 1) then first else second
let trip = at <- 1; var second <- 1 in ((second <- 0 +[1/9] skip); at <- 2; second = 1; at <- 3)
check prob(mark_values(at, net, mark_links(net, own, trip))) = 1""")
    assert brief(run) == [
        f"from the start: link 2{DASH}3 is down (probability 1/9)",
        "path: 1 → 2",
        f"dropped at 2: its next link, 2{DASH}3, is down",
        "in trip",
    ]


def test_a_link_that_is_mended_in_time_is_not_down():
    run = run_of("""import network
let net = graph([[1, 2], [2, 3]])
let mended = at_the_start(\\n -> alive[link_id(n, 1, 1)] <- 1)
check min_prob(sw = 1, model(net, 3, ecmp_failover, cut([[1, 2], [2, 3]]) + mended)) = 1""")
    assert [(link.switch, link.peer) for link in run.trip.down] == [(2, 3)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("mark_values(f, 3, f = 1)", "a topology, or a function"),
        ("mark_values(f, \\a, b -> a, f = 1)", "argument"),
        ("mark_values(1, net, f = 1)", "a field"),
        ('mark_destination(f, "x", f = 1)', "the number of a switch"),
        ("mark_links(net, f, f = 1)", "a family of fields"),
        ("mark_ports(net, f, f, f, f = 1)", "a family of fields"),
    ],
)
def test_a_wrong_argument_is_an_error(call, message):
    (answer,) = answers_to(f"field f\nlet net = graph([[1, 2]])\nshow {call}")
    assert answer.status == "error" and message in answer.diagnostics[0].message


# ---- Two networks ----


def test_each_binding_has_the_names_of_its_own_network_also_when_calls_are_remembered():
    checks = "check lossy(n) == drop for n in [north, south, north]\n"
    checks += "check m == drop for m in [lossy(south), lossy(north)]"
    told = [str(result["run"]["trip"]["route"]) for result in json_results(two_lines() + checks)]
    assert ["Oslo" in route for route in told] == [True, False, True, False, True]
    assert ["Rome" in route for route in told] == [False, True, False, True, False]


def test_one_program_on_two_networks_has_no_names():
    out = output_of(two_lines() + "show lossy(north) +[1/2] lossy(south)")
    assert "sw = 3" in out and not names_in(out)


def test_a_counterexample_on_two_networks_is_bare_and_its_run_is_in_its_own():
    out = output_of(two_lines() + "check lossy(north) == teleport(south, 1) ignoring pt")
    counterexample, run = out.split("The most likely run of the left side")
    assert not names_in(counterexample)
    assert "Oslo" in run and names_in(run) <= {"Oslo", "Bergen", "Bodø"}


def test_an_unmarked_model_of_another_network_gets_no_borrowed_names():
    own = "let own = case { sw = s -> sw <- peer(south, s, 1) for s in switches(south) }\n"
    out = output_of(two_lines() + own + "show lossy(north); own")
    assert "sw = 3" in out and not names_in(out)


def test_networks_made_from_one_network_agree():
    text = "let less = without(weighted(north, \\n, s, j -> 2), [[2, 3]])\n"
    text += "check end_to_end(less, 1, lfa, no_failures) == teleport(north, 1) ignoring pt"
    out = output_of(two_lines() + text)
    assert "On input {sw = Bodø (3), pt = 0}" in out and "dropped at Bodø (3): no next hop" in out


def legend_of(text):
    session = session_of("import network\nlet net = graph([[1, 2], [2, 3]])\n" + text)
    return answers.legend_of(session, queries.question(session.evaluator, 0, 0))


@pytest.mark.parametrize(
    ("query", "destination"),
    [
        ("show model(net, 3, lfa, no_failures)", 3),
        ("check via(net, 3, lfa, no_failures, 1, 2) = 1", 3),
        ("show delivery(net, 2, lfa, lasting(independent(1/9)))", 2),
        ("show leg(net, 3, lfa, no_failures); leg(net, 1, lfa, no_failures)", None),
        ("field to\nshow mark_values(to, net, to <- 1); teleport(net, 2)", 2),
    ],
)
def test_the_legend_says_where_packets_are_and_where_they_go(query, destination):
    legend = legend_of(query)
    assert (legend.net.switches, legend.place.name) == ((1, 2, 3), "sw")
    assert legend.destination == destination


# ---- Labels from anywhere ----


def test_hostile_labels_stay_text():
    labels = ["\x1b[2J<b>x</b>", "a\nb\u202e`$(rm)`{}", "z" * 5000]
    out = output_of(scratch(labels) + "check min_prob(node = 3, send) = 1\nshow send")
    assert "\x1b" not in out and "\u202e" not in out and max(map(len, out.splitlines())) < 250
    assert "\\x1b[2J<b>x</b> (1)" in out and "a b\\u202e`$(rm)`{} (2)" in out


@pytest.mark.parametrize(
    ("labels", "links", "name"),
    [
        (["A", "B", "B"], LINE, f"B (2){DASH}B (3)"),
        (["A", "7", f"C{DASH}D"], LINE, f"7 (2){DASH}C{DASH}D (3)"),
        (["A", "B", "s3"], LINE, f"B{DASH}3"),
        (["A", "B", "C"], [*LINE, (2, 3)], f"B{DASH}C (port 3)"),
    ],
)
def test_a_links_name_is_never_that_of_another(labels, links, name):
    out = output_of(scratch(labels, links) + CUT)
    assert f"{name} is down" in out or f"and {name} are down" in out


CUT = """let all_of_3 = seq { cable[link_id(net, 3, j)] <- 0 for j in ports(net, 3) }
check min_prob(node = 3, mark_links(net, cable, var cable <- 1 in (all_of_3; drop))) = 1"""
