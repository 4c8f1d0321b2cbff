"""A query over an interval, in its lens, its hover and the panel."""

from tests.server.features.test_results import pictures, results, sections

EVERY_P = " for p in between(0, 1)"


def texts(found):
    return "\n".join(section.text for section in sections(found, "text"))


def test_a_formula_is_shown_in_its_pieces(editor):
    buffer = editor.open(f"‸show min([p, 1 - p]){EVERY_P}")
    assert "For 1/2 < p < 1: 1 - p" in texts(results(buffer))
    assert "For 1/2 < p < 1: 1 - p" in buffer.hover()


def test_a_failed_check_says_where_it_holds(editor):
    buffer = editor.open(f"‸check prob(drop +[p] skip) >= 0.9{EVERY_P}")
    assert "holds only for 0 < p <= 1/10" in texts(results(buffer))
    assert any("holds only for 0 < p <= 1/10" in title for title in buffer.titles())


def test_a_plot_of_a_formula_has_its_picture(editor):
    assert pictures(results(editor.open(f"‸plot p * p{EVERY_P}"))) == ["Plot"]
