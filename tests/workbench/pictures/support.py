"""Models for the tests of runs, pictures and exports, and ways to read what they make."""

from pathlib import Path
from xml.etree import ElementTree

from pnk_language.loading.loader import Loader
from probnetkat.jobs import queries
from probnetkat.jobs.session import Session, load
from probnetkat.jobs.statements import queries_of
from probnetkat.results import ModelSource, QueryResult
from probnetkat.wording.runs import abridged

ROOT = Path(__file__).parents[3]
F10 = (ROOT / "tests/conformance/models/f10.pnk").as_posix()
PAPER = "field f : 0..1\nlet coin = f <- 0 +[1/2] f <- 1\nlet example = coin*\n"


def session_of(text):
    return Session(load(ModelSource("model.pnk", files={"model.pnk": text}), Loader()))


def results_of(session, number=0):
    """Runs a query in this process."""
    query, rows = queries_of(session.program)[number], queries.bindings(session, number)
    answers = queries.answer_rows(session, number, range(len(rows)))
    return [QueryResult(query, row, *answer) for row, answer in zip(rows, answers, strict=True)]


def run_of(text):
    (result,) = results_of(session_of(text))
    assert result.answer.status == "fails"
    return result.answer.run


def brief(run):
    return [step.text for step in abridged(run)]


def texts(svg):
    """The text of a well-formed SVG picture that has nothing but a picture in it."""
    root = ElementTree.fromstring(svg)
    tags = {element.tag.rpartition("}")[2] for element in root.iter()}
    assert root.tag.endswith("svg") and not tags & {"script", "a", "foreignObject"}
    return ["".join(text.itertext()) for text in root.iterfind(".//{*}text")]
