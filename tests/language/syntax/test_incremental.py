"""Parsing after an edit gives what parsing afresh gives, and spares the rest of the file."""

import pytest

from tests.language.syntax.support import everything, parsed

TEXT = """\
field a, b
let one = a <- 1
# Two
let two = one; one
let broken = if a = 1 then one
let three = two
# Four
let four = three +[1/2] drop
check four == one for k in [1, 2]
show 0,5
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("field a, b", "field a, b, c"),
        ("let two", "two"),
        ("# Two\n", "# Two\n\n"),
        ("# Four", "# The fourth"),
        ("\nlet three", " ; let three"),
        ("then one", "then one else drop"),
        ("# Two", "(* Two"),
        ("let three = two\n", ""),
        ("0,5\n", "0.5"),
        (TEXT, ""),
    ],
)
def test_an_edit_and_its_undoing(old, new):
    before, edited = parsed(TEXT), TEXT.replace(old, new)
    as_it_was = everything(before)
    after = parsed(edited, before)
    assert everything(after) == everything(parsed(edited))
    assert everything(parsed(TEXT, after)) == everything(before) == as_it_was


def test_statements_before_an_edit_are_the_same_objects():
    before = parsed(TEXT)
    after = parsed(TEXT.replace("0,5", "0.25"), before)
    assert all(
        new is old for new, old in zip(after.statements[:6], before.statements, strict=False)
    )


def test_a_block_comment_opened_early_is_closed_by_a_late_edit():
    text = TEXT.replace("# Two", "(* Two")
    edited = text.replace("show 0,5", "*) show 1")
    assert everything(parsed(edited, parsed(text))) == everything(parsed(edited))
