"""`rows("file.csv")`, and the traffic matrix in a JSON file."""

import json

import pytest

from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.loading.loader import Loader
from tests.language.support import evaluator, load, only_error, shown

ROWS = '[["A", 2, 3/2], ["B c", 3, 1250]]'


@pytest.mark.parametrize(
    "text",
    [
        "from,to,amount\nA,2,1.5\nB c,3,1250\n",
        "\ufeffTraffic\r\n\r\nfrom;to;amount\r\nA;2;1,5\r\n B c ;3;1.250\r\n;;\r\n",
        "# March\nfrom\tto\tamount\nA\t2\t150%\n# peak\nfrom\tto\tamount\nB c\t3\t1.25e3",
        '# from,to,amount\nA,2,1.5\n"B c",3,"1,250"\n',
        "Traffic, as measured\nfrom,to,amount\nA,2,1.5\nB c,3,1250\n",
    ],
)
def test_rows_are_read_as_spreadsheets_save_them(text):
    model = evaluator('let table = rows("t.csv")', {"t.csv": text})
    assert (model.text(model.lookup("table")), model.warnings()) == (ROWS, [])


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("a,b,c\n1,2\n3,4\n5,,6\n", '[[1, 2, ""], [3, 4, ""], [5, "", 6]]'),
        ("a,b\n", "[]"),
        ("a\n1\n2\n", "[[1], [2]]"),
    ],
)
def test_each_row_is_as_wide_as_the_header(text, rows):
    assert shown("table", 'let table = rows("t.csv")', {"t.csv": text}) == rows


def test_a_first_row_of_data_is_kept_with_a_warning():
    model = evaluator('let table = rows("t.csv")', {"t.csv": "A,2,1.5\nB c,3,1250"})
    assert model.text(model.lookup("table")) == ROWS
    assert "no header" in model.warnings()[0].message


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "empty"), ("a,b\n1,2,5\n3,4,5", "line 2: this row has more"), ('a,b\n"1,2', "quote")],
)
def test_a_bad_file_is_an_error(text, words):
    assert words in only_error('show «rows("t.csv")»', "unreadable-file", {"t.csv": text}).message


def test_a_path_is_relative_to_the_file_that_has_it():
    files = {"t.csv": "n\n1", "sub/t.csv": "n\n2", "sub/a.pnk": 'let inner = rows("t.csv")'}
    text = 'import "sub/a.pnk"\nlet both = rows("t.csv") + inner'
    assert shown("both", text, files) == "[[1], [2]]"


@pytest.mark.parametrize("call", ['rows("t.csv")', r'(\read -> read("t.csv"))(rows)'])
def test_the_file_is_a_part_of_the_program(call):
    first, second = (load(f"let found = {call}", {"t.csv": f"n\n{n}"}) for n in (1, 2))
    assert first.digest != second.digest
    assert any(path.endswith("t.csv") for path in first.watched)
    restored = Evaluator(Loader().restore(second.snapshot))
    assert restored.text(restored.lookup("found")) == "[[2]]"


def test_demands_may_come_from_json_or_go_by_label():
    graph = {
        "graph": {"demands": {"Oslo": {"Bergen": 0.1}}},
        "nodes": [{"id": "Bergen"}, {"id": "Oslo"}],
        "edges": [{"source": "Oslo", "target": "Bergen"}],
    }
    files = {"n.json": json.dumps(graph), "t.csv": "from,to,amount\nOslo,Bergen,0.1"}
    text = 'import network\nlet net = topology("n.json")\nlet listed = rows("t.csv")'
    assert shown("demands(net)", text, files) == "[[2, 1, 1/10]]"
    loads = shown("link_loads(net, lfa, no_failures, listed)", text, files)
    assert loads == "[[2, 1, 1, 1/10], [1, 2, 1, 0]]"
