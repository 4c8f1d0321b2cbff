"""Results as JUnit XML: a suite for each file, and a case for each result and each other error."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pnk_language.diagnostics import SourceDiagnostic
from probnetkat.reports.escaping import visible
from probnetkat.reports.excerpts import diagnostic_lines
from probnetkat.results import QueryResult
from probnetkat.results.report import Report, line_and_column
from probnetkat.wording import details, headline
from probnetkat.wording.sweeps import bindings

ELEMENTS = {"fails": "failure", "error": "error", "undecided": "skipped"}
COUNTS = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_bytes(report: Report) -> bytes:
    by_file = defaultdict[str, list[Element]](list)
    for case in _cases(report):
        by_file[case.attrib["classname"]].append(case)
    root = Element("testsuites", name="pnk check")
    for file, cases in by_file.items():
        suite = SubElement(root, "testsuite", name=file)
        suite.extend(cases)
        _add_totals(suite)
    _add_totals(root)
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml + b"\n"


def _cases(report: Report) -> Iterator[Element]:
    yield from (_result_case(result, report) for result in report.results)
    yield from (_error_case(error, report) for error in report.errors_outside_results)
    if report.interrupted:
        case = _case("pnk check", 1, "the run is complete", 0)
        _add_outcome(case, "error", "interrupted: some queries did not run", ())
        yield case


def _result_case(result: QueryResult, report: Report) -> Element:
    query, answer = result.query, result.answer
    name = query.label or f"line {query.line}: {query.kind} {query.title}"
    if result.bindings:
        name += f" [{bindings(result.bindings)}]"
    case = _case(query.file, query.line, name, result.seconds)
    lines = details(answer)
    for found in answer.diagnostics:
        lines += diagnostic_lines(found, report.sources)
    if answer.status in ELEMENTS:
        _add_outcome(case, ELEMENTS[answer.status], headline(answer), lines)
    elif answer.status == "done" or lines:
        SubElement(case, "system-out").text = _text([headline(answer), *lines])
    return case


def _error_case(error: SourceDiagnostic, report: Report) -> Element:
    line, _ = line_and_column(report.sources, error.file, error.span.start)
    case = _case(error.file, line, f"line {line}: {error.code}", 0)
    _add_outcome(case, "error", error.message, diagnostic_lines(error, report.sources))
    return case


def _case(file: str, line: int, name: str, seconds: float) -> Element:
    place = {"classname": visible(file), "file": visible(file), "line": str(line)}
    return Element("testcase", place, name=visible(name), time=f"{seconds:.4f}")


def _add_outcome(case: Element, tag: str, message: str, lines: Iterable[str]) -> None:
    SubElement(case, tag, message=visible(message)).text = _text(lines)


def _text(lines: Iterable[str]) -> str:
    return "\n".join(map(visible, lines))


def _add_totals(parent: Element) -> None:
    cases = list(parent.iter("testcase"))
    parent.set("tests", str(len(cases)))
    for attribute, tag in COUNTS.items():
        parent.set(attribute, str(sum(case.find(tag) is not None for case in cases)))
    parent.set("time", f"{sum(float(case.attrib['time']) for case in cases):.4f}")
