"""What a results panel says, and in which order: the answer, its picture, why, and the tables."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from pnk_engine.weights.rational import ONE, Rational
from pnk_server import sections
from pnk_server.sections import Locate, Section
from probnetkat import wording
from probnetkat.jobs.panels import Finding, Picture
from probnetkat.results import Answer, Grid, QueryResult
from probnetkat.results.deliveries import Delivery
from probnetkat.results.runs import ReportedRun
from probnetkat.wording.deliveries import chance, delivery_grid, delivery_lines, delivery_of
from probnetkat.wording.numbers import exact, is_short
from probnetkat.wording.rates import region_text
from probnetkat.wording.sweeps import bindings

T = TypeVar("T")

MOST_BINDINGS_EXPLAINED = 20
MOST_ROWS = 5000
LONGEST_GIST = 4


def of_answer(
    answer: Answer, findings: Sequence[Finding], locate: Locate, headline: str | None = None
) -> list[Section]:
    """`findings` add to the answer, or to its distribution."""
    answer = next((a for a in _only(Answer, findings) if a.distribution), answer)
    delivery = next(_only(Delivery, findings), None)
    if not delivery and answer.distribution and answer.distribution.classes:
        delivery = delivery_of(answer.distribution)
    runs = [*answer.runs, *_only(ReportedRun, findings)]
    is_program = bool(delivery and (answer.distribution or answer == Answer("done")))
    reasons = _reasons(answer)
    gist = reasons if len(reasons) <= LONGEST_GIST else []
    lead = [*([] if is_program else [headline or _headline(answer)]), *gist]
    if gist and lead[0] == "fails":
        del lead[0]
    if delivery:
        lead += delivery_lines(delivery) if is_program else _worst_switch(delivery, answer)
    lead += _loss(runs[0]) if runs and not answer.relation else []
    by_switch = list(_by_switch(delivery))
    told = [sections.run(run, locate) for run in runs]
    return [
        sections.text(
            "Result", lead, _exactly(answer, delivery if is_program else None), lead=True
        ),
        *([sections.text("Why", reasons)] if reasons and not gist else []),
        *_pictures(findings),
        *(told + by_switch if answer.status == "fails" else by_switch + told),
        *_tables(answer, ""),
    ]


def of_sweep(
    results: Sequence[QueryResult], findings: Sequence[Finding], locate: Locate
) -> list[Section]:
    lead = [wording.summary(results)]
    failed = next((result for result in results if result.answer.status == "fails"), None)
    if failed and findings:
        lead += [f"Drawn below, the first to fail: {bindings(failed.bindings)}"]
        lead += _loss(failed.answer.run) if failed.answer.run else []
    found = [sections.text("Result", lead, lead=True), *_pictures(findings)]
    found += [sections.table("All bindings", wording.sweep_grid(results))] if results else []
    explained = [r for r in results if wording.details(r.answer) or r.answer.rates]
    for _, bound, answer, _ in explained[:MOST_BINDINGS_EXPLAINED]:
        suffix = f" for {bindings(bound)}"
        reasons, exactly = _reasons(answer), list(_exactly(answer, None))
        if reasons or (exactly and answer.rates):
            found.append(sections.text(f"Details{suffix}", reasons, exactly))
        titled = [run._replace(title=run.title.removesuffix(":") + suffix) for run in answer.runs]
        found += [*(sections.run(run, locate) for run in titled), *_tables(answer, suffix)]
    if len(explained) > MOST_BINDINGS_EXPLAINED:
        limit = f"Only the first {MOST_BINDINGS_EXPLAINED} bindings are explained."
        found.append(sections.text("More", [limit]))
    return found


def _only(kind: type[T], findings: Iterable[object]) -> Iterator[T]:
    return (finding for finding in findings if isinstance(finding, kind))


def _headline(answer: Answer) -> str:
    """The panel shows the verdict beside its title."""
    return wording.headline(answer).removeprefix("fails: ").removeprefix("fails; ")


def _reasons(answer: Answer) -> list[str]:
    """The details that get no section of their own."""
    return wording.details(answer.without_runs._replace(distribution=None, rows=None))


def _worst_switch(delivery: Delivery, answer: Answer) -> list[str]:
    if not delivery.by_switch or answer.packet or (worst := delivery.by_switch[0]).delivered == ONE:
        return []
    doubt = "" if delivery.classes else ", as far as the bounds tell"
    return [f"Worst from {worst.name}{doubt}: {chance(worst.delivered)}"]


def _loss(run: ReportedRun) -> list[str]:
    """How a trip ends, if it ends badly."""
    if not (run.trip and run.trip.ending in ("dropped", "loop")):
        return []
    endings = [step.text for step in run.steps if step.kind in ("drop", "loop")]
    opening = "Likeliest loss" if run.most_likely and run.side is None else "For example"
    return [f"{opening}: {text}" for text in endings[-1:]]


def _exactly(answer: Answer, delivery: Delivery | None) -> Iterator[tuple[str, str]]:
    """The long fractions and the formulas that the words leave out."""
    inputs = delivery.inputs if delivery else ()
    found = answer.shortfall.found if answer.shortfall else answer.value
    numbers: list[tuple[str, object]] = [("exact value", inputs[0].delivered if inputs else found)]
    for each in (answer.counterexample, answer.right_ahead, answer.left_ahead):
        numbers += [("exact left", each.left), ("exact right", each.right)] if each else []
    for name, value in numbers:
        if isinstance(value, Rational) and not is_short(value):
            yield name, exact(value)
    if (rates := answer.rates) and rates.formula:
        for region, formula in rates.texts[:MOST_BINDINGS_EXPLAINED]:
            where = f" for {region_text(region, rates.variable)}" * (len(rates.pieces) > 1)
            yield f"exact formula{where}", formula


def _pictures(findings: Sequence[Finding]) -> Iterator[Section]:
    yield from map(sections.picture, _only(Picture, findings))
    for stop in _only(Answer, findings):
        if stop.status != "done":
            reason = stop.reason or wording.headline(stop)
            yield sections.text("Pictures", [f"Drawing stopped: {reason}."])


def _by_switch(delivery: Delivery | None) -> Iterator[Section]:
    if delivery and delivery.by_switch:
        is_each = sum(len(each.switches) for each in delivery.classes) <= len(delivery.by_switch)
        note = None if is_each else "Each row is about the switch's worst input."
        yield sections.table("Delivery by switch", delivery_grid("from", delivery.by_switch, note))


def _tables(answer: Answer, suffix: str) -> Iterator[Section]:
    if grid := wording.answer_grid(answer, MOST_ROWS):
        title = "Distribution" if answer.distribution else "Table"
        yield sections.table(title + suffix, _filled(grid) if answer.distribution else grid)


def _filled(grid: Grid) -> Grid:
    """Rows that may be sorted cannot leave their input to the row above."""
    rows: list[tuple[str, ...]] = []
    for row in grid.rows:
        rows.append(row if row[0] else (*rows[-1][:2], *row[2:]))
    return grid._replace(rows=tuple(rows))
