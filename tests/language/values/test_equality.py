"""Membership, and numbers that were saved as text."""

import pytest

from tests.language.support import FIELDS, only_error, shown

START = FIELDS + 'let two = "2"\nlet quarter = "0.25"\n'


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("[1, 2] = [[3, 4], [1, 2]]", True),
        ("[1, 2] != [[3, 4], [1, 2]]", False),
        ("[1, 2] = [[2, 1]]", False),
        ("[1, 2] = [[[1, 2]]]", False),
        ("[1] = [[1, 2]]", False),
        ("[] = [[], 1]", True),
        ("[1, 2] = 1..3", False),
        ("10.0.0.0/8 = [10.0.0.0/8, 11.0.0.0/8]", True),
        ("two = 2 and 2 = two and two = 1..3 and two = [2, 7] and 2 = [two]", True),
        ('two = "2" and two != "2.0" and two != 3', True),
        ("(quarter < two) and (two == 2) and (two >= 2)", True),
    ],
)
def test_equality(test, holds):
    assert shown(test, START) == str(holds).lower()


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("[two + two, 1 - quarter, -two, two ^ two]", "[4, 3/4, -2, 4]"),
        ("[sum([two, 1]), max([two, quarter]), [7, 8, 9][two], len(1..two)]", "[3, 2, 9, 2]"),
        ("prob(skip +[quarter] drop)", "1/4"),
        ("x <- two; y = two", "x <- 2; y = 2"),
        ("fattree(two)", "fattree(2)"),
    ],
)
def test_a_number_saved_as_text_serves_as_a_number(expression, value):
    assert shown(expression, START) == value


@pytest.mark.parametrize("query", ['show x <- «"2"»', "show ports(fattree(2), «two»)"])
def test_quotes_written_in_place_and_labels_are_not_numbers(query):
    only_error(START + query, "wrong-kind")
