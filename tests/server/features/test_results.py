"""The data for the results panel."""

from xml.etree import ElementTree

WALK = """field sw
let net = graph([[1, 2], [2, 3]])
let step = case { sw = s -> (sw <- peer(net, s, next_hops(net, s, 3)[0]); hop) for s in 1..2 }
let lossy = while sw != 3 do (step; (sw = 3 & (skip +[9/10] drop)))
"""


def results(buffer, **place):
    params = {"uri": buffer.uri, **(place or {"position": buffer.position})}
    return buffer.editor.request("probnetkat/results", params)


def sections(found, kind):
    return [section for section in found.sections if section.kind == kind]


def pictures(found):
    drawn = sections(found, "picture")
    assert all(ElementTree.fromstring(picture.svg).tag.endswith("svg") for picture in drawn)
    return [picture.title for picture in drawn]


def test_a_failed_check_has_its_run_with_places_and_its_network(editor):
    editor.configure(run="manual")
    buffer = editor.open(WALK + "check sw = 1; lossy == sw = 1; sw <- 3")
    found = results(buffer, id=buffer.queries()[0].id)
    assert found.state == "fails"
    assert "On input {sw = 1}" in sections(found, "text")[0].text
    (run,) = sections(found, "run")
    places = [step.location for step in run.steps if step.location]
    assert "drop" in [buffer.excerpt(place.range) for place in places]
    assert pictures(found)[0] == "The run in the network"


def test_an_expression_has_its_distribution_and_chain(editor):
    buffer = editor.open("field f : 0..1\nlet ‸p = (f <- 0 +[1/2] f <- 1)*")
    found = editor.request("probnetkat/results", *buffer.actions()["Show results"].arguments)
    assert (found.title, found.id, found.state) == ("p", None, "done")
    assert len(sections(found, "table")) == 1
    assert pictures(found) == ["Chain"]


def test_a_distribution_is_whole_where_show_cuts_it(editor):
    buffer = editor.open("field f\n‸show uniform { f <- n for n in 1..300 }")
    (table,) = sections(results(buffer), "table")
    assert (len(table.rows), table.note) == (300, None)


def test_a_plot_has_its_table_and_picture(editor):
    found = results(editor.open('‸plot "squares": k * k for k in 1..3'))
    assert sections(found, "table")[0].rows == [["1", "1"], ["2", "4"], ["3", "9"]]
    assert pictures(found) == ["Plot"]


def test_nothing_at_that_place(editor):
    buffer = editor.open("# a com‸ment\nshow 1")
    assert results(buffer) is None
    assert results(buffer, id="unknown") is None
