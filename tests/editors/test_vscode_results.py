"""The results panel in a real VS Code, and the lenses and hovers that lead to it."""

import re
from fractions import Fraction

import networkx
import pytest
import topohub
from playwright.sync_api import expect

from tests.editors.support import BACKBONE, BACKBONES, EXAMPLE, HOSTILE, write_files

pytestmark = pytest.mark.editors


def show_details(window, name, source):
    window.open(name, source)
    window.lens("Details").click()


def expect_drawn(picture):
    expect(picture).to_have_js_property("complete", True)
    assert picture.evaluate("image => image.naturalWidth") > 100


def test_a_failed_check_shows_its_run_and_follows_edits(window):
    window.open("run.pnk", EXAMPLE)
    window.details("fails").click()
    expect(window.results.locator("header")).to_contain_text("never loses a packet")
    expect(window.results.locator(".state")).to_have_text("fails")
    expect(window.results.locator("main")).to_contain_text("0.04 (1/25)")

    # The packet is lost at the `drop` in `once`.
    window.results.locator(".run").get_by_role("button", name="run.pnk:8").last.click()
    expect(window.cursor).to_contain_text("Ln 8,")

    window.append("; up <- 1", line=5)
    expect(window.results.locator(".state")).to_have_text("holds")
    expect(window.results.locator(".notice")).to_be_hidden()


def test_the_links_of_a_run_follow_lines_that_move_below_the_query(window):
    show_details(window, "moved.pnk", "check lossy == skip\n\nlet lossy = skip +[1/2] drop\n")
    expect(window.results.get_by_role("button", name="moved.pnk:3").first).to_be_visible()
    window.append("\n\n", line=2)
    expect(window.results.get_by_role("button", name="moved.pnk:5").first).to_be_visible()


def test_an_expression_shows_its_whole_distribution_until_an_edit(window):
    window.open("wide.pnk", "field f\nlet wide = uniform { f <- i for i in 1..200 }\nshow 1\n")
    expect(window.status).to_contain_text("done: 1")
    window.move_to(line=2, column=6)
    window.command("ProbNetKAT: Show Results")
    expect(window.results.locator("tbody tr", has_text="1/200")).to_have_count(200)

    window.append("show 2", line=4)
    expect(window.results.locator(".notice")).to_contain_text("Out of date")


def test_a_star_shows_its_chain(window):
    show_details(window, "chain.pnk", "field f : 0..1\nshow (f <- 0 +[1/2] f <- 1)*\n")
    expect_drawn(window.results.locator("img").first)


def test_a_plot_is_drawn_in_the_colours_of_the_theme(window):
    source = 'field f\nplot "delivery": prob(skip +[1/n] drop) for n in 1..5\n'
    show_details(window, "plot.pnk", source)
    body, plot = window.results.locator("body"), window.results.locator("img").first
    expect_drawn(plot)
    expect(body).to_have_css("background-color", "rgb(31, 31, 31)")
    expect(plot).to_have_css("filter", re.compile("invert"))

    window.toggle_theme()
    expect(body).to_have_css("background-color", "rgb(255, 255, 255)")
    expect(plot).to_have_css("filter", "none")


def test_a_label_stays_text_and_the_page_allows_no_other_script(window):
    show_details(window, "hostile.pnk", f'check "{HOSTILE}": 1 < 2\n')
    expect(window.results.locator("h1")).to_contain_text(HOSTILE)
    expect(window.results.locator("main").locator("a, b, img")).to_have_count(0)

    policy = window.results.locator("meta[http-equiv=Content-Security-Policy]")
    expect(policy).to_have_attribute("content", re.compile("^default-src 'none';(?!.*unsafe)"))
    inline_script = """body => {
      body.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
      return "ran" in window;
    }"""
    assert not window.results.locator("body").evaluate(inline_script)


def test_a_label_from_a_topology_stays_text_in_the_hover_the_map_and_the_table(window):
    label = "<b>x</b>[a](command:b)"
    nodes = f'node [ id 1 label "{label}" ] node [ id 2 ] node [ id 3 ]'
    edges = "edge [ source 1 target 2 ] edge [ source 2 target 3 ]"
    write_files(window.workspace, {"labels.gml": f"graph [ {nodes} {edges} ]"})
    window.open("labels.pnk", 'import network\nshow ecmp(topology("labels.gml"), 3, 1/997)\n')
    expect(window.status).to_contain_text("done: 1")
    hover = window.hover("ecmp(")
    expect(hover.locator("table")).to_contain_text(label)
    expect(hover.locator("a")).to_have_text(["Details and exact values"])
    hover.locator("a").click()
    expect(window.results.locator(".map")).to_contain_text(label)
    expect(window.results.locator("tbody").first).to_contain_text(label)
    expect(window.results.locator("main").locator("a, b")).to_have_count(0)


def ecmp_delivery(name):
    """By switch and label, from TopoHub's graph alone. A packet is lost where all its next hops
    are down, and otherwise takes each of them equally often."""
    source, end = BACKBONES[name]
    data = topohub.get(source.removeprefix("topohub:"))
    graph = networkx.Graph((int(edge["source"]), int(edge["target"])) for edge in data["edges"])
    labels = {int(node["id"]): node["name"] for node in data["nodes"]}
    hops = networkx.shortest_path_length(graph, next(s for s in labels if labels[s] == end))
    chances = {}
    for switch in sorted(hops, key=hops.get):
        onward = [chances[peer] for peer in graph[switch] if hops[peer] < hops[switch]]
        works = 1 - Fraction(1, 997) ** len(onward)
        chances[switch] = works * sum(onward) / len(onward) if onward else 1
    return {(s, f"{labels[s]} ({s})"): chances[s] for s in chances if hops[s]}


def expect_within(inner, outer):
    inside, around = inner.bounding_box(), outer.bounding_box()
    for start, size in (("x", "width"), ("y", "height")):
        assert inside[start] + inside[size] <= around[start] + around[size] + 1


@pytest.mark.parametrize("name", BACKBONES)
def test_a_backbone_reads_at_a_glance(window, name):
    chances, page = ecmp_delivery(name), window.results
    (number, worst), least = min(chances.items(), key=lambda pair: pair[1])
    mean = sum(chances.values()) / len(chances)
    window.open(f"{name}.pnk", BACKBONE.format(*BACKBONES[name]))

    # Numbers.
    expect(window.lens("needs")).to_have_text(f"✗ fails: ≈ {float(mean):.6g}, needs 0.999")
    expect(window.line("show delivery")).to_contain_text(re.compile(r"\)\s?≈\s0\.99\d+$"))
    window.details("needs").click()
    expect(page.get_by_label("Result")).to_contain_text(f"Worst from {worst}")
    page.get_by_text("exact value").click()
    expect(page.locator(".answer code")).to_have_text(str(mean))

    # The network's own words.
    expect(page.locator(".run")).to_contain_text(
        re.compile(r"dropped at \w+ \(\d+\): no working next hop; [\w ]+\u2013[\w ]+ is down")
    )
    expect(page.locator(".run .place").first).to_contain_text(f"{name}.pnk")
    expect(window.hover("dst =")).to_contain_text(f"switch {BACKBONES[name][1]} (")
    expect(window.hover("faults =")).to_contain_text("a failure model")

    # The hover.
    hover = window.hover("ecmp_model =")
    expect(hover).to_contain_text(f"Worst delivery ≈ {float(least):.6g}: sw = ")
    expect(hover.locator("tbody td").first).to_contain_text(worst)
    expect_within(hover.locator("table"), hover)

    # The panel.
    hover.get_by_text("Details and exact values").click()
    expect(page.locator("h1")).to_have_text("ecmp_model")
    table = page.get_by_label("Delivery by switch")
    expect_within(table.locator("th").last, table.locator(".rows"))
    table.get_by_role("button", name="delivered").dblclick()
    expect(table.locator("tbody tr").last).to_contain_text(f"{float(least):.6g}")
    table.get_by_label("Filter rows").fill(BACKBONES[name][1].lower())
    expect(table.locator("tbody tr")).to_have_count(1)
    page.locator(f'[data-switch="{number}"] circle').last.click(force=True)
    selected = table.locator("[aria-selected=true]")
    expect(selected).to_contain_text(worst)
    expect(selected).to_be_in_viewport()
    selected.locator("summary").click()
    selected.get_by_role("button", name="Copy").click()
    window.append("\n# ", line=2)
    window.keyboard.press("Control+V")
    expect(window.line(f"# {str(least)[:20]}")).to_be_visible()


def test_compare_with_answers_in_the_panel_and_offers_to_ignore_the_port(window):
    window.open(
        "ports.pnk",
        'import network\nlet net = topology("topohub:topozoo/Abilene")\n'
        "let routed = ecmp(net, 0, 1/997)\nlet reset = routed; pt <- 0\nshow 1\n",
    )
    expect(window.status).to_contain_text("done: 1")
    window.move_to(line=3, column=6)
    window.command("ProbNetKAT: Compare with…")
    window.pick("reset")
    expect(window.results.locator(".answer")).to_contain_text("incomparable")
    window.results.get_by_role("button", name="Only pt differs").click()
    expect(window.results.get_by_role("checkbox", name="pt")).to_be_checked()
    window.results.get_by_role("button", name="Insert check routed == reset ignoring pt").click()
    expect(window.lens("holds")).to_be_visible()
    expect(window.toasts).to_have_count(0)
