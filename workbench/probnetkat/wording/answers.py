"""One answer in words: a headline, and the lines that back it up."""

from pnk_language.values.bounds import Bounds
from probnetkat.results import Answer, ReportedCounterexample
from probnetkat.wording.bounds import between, nines_and_downtime, shortfall_text
from probnetkat.wording.deliveries import delivery_lines, delivery_of
from probnetkat.wording.grids import answer_grid, grid_lines, worst_first
from probnetkat.wording.numbers import counted, number
from probnetkat.wording.packets import packet, packets
from probnetkat.wording.rates import RELATIONS, rates_brief, rates_details
from probnetkat.wording.runs import run_lines


def headline(answer: Answer) -> str:
    if answer.status == "undecided":
        return f"undecided: {answer.reason}"
    if answer.status == "error":
        return f"error: {answer.reason or answer.diagnostics[0].message}"
    if answer.shortfall and not answer.rates:
        return f"{answer.status}: {shortfall_text(answer.shortfall)}"
    return brief(answer)


def brief(answer: Answer) -> str:
    """The value, the relation, or else the status."""
    if answer.rates and not answer.rows:
        return rates_brief(answer, answer.rates)
    if answer.status != "done":
        return answer.status
    if text := number_text(answer):
        share = uptime(answer)
        return f"{text}: {share[0]} nines, down {share[1]} a year" if share else text
    if answer.rows and answer.rows.cells:
        return f"a table of {counted(answer.rows.size, 'row')}"
    if answer.relation is not None:
        return RELATIONS[answer.relation]
    if answer.text is not None:
        return answer.text
    return "a program" if answer.distribution else answer.status


def number_text(answer: Answer) -> str | None:
    if answer.value is not None:
        return number(answer.value)
    return answer.bounds and between(answer.bounds)


def uptime(answer: Answer) -> tuple[str, str] | None:
    """Nines and downtime a year, for a number that is marked as a share of time."""
    share = answer.bounds if answer.value is None else Bounds(answer.value, answer.value)
    return nines_and_downtime(share) if share and answer.is_uptime else None


def details(answer: Answer) -> list[str]:
    """All that the headline leaves out."""
    is_told = answer.shortfall or answer.status not in ("holds", "fails")
    lines = [answer.reason] if answer.reason and not is_told else []
    if answer.rates:
        missed = [shortfall_text(answer.shortfall)] if answer.shortfall else []
        lines = [*rates_details(answer, answer.rates), *missed, *lines]
    if answer.packet:
        doubt = ", as far as the bounds tell," if answer.bounds and answer.value is None else ""
        worst = packet(answer.packet)
        lines.append(f"The least likely input to be delivered{doubt} is {{{worst}}}.")
    for counterexample in (answer.counterexample, answer.right_ahead, answer.left_ahead):
        if counterexample:
            lines += _counterexample(counterexample)
            lines += run_lines(counterexample.run) if counterexample.run else []
    if answer.run:
        lines += run_lines(answer.run)
    if answer.distribution and len(worst_first(answer.distribution)) > 1:
        lines += delivery_lines(delivery_of(answer.distribution))
    if grid := answer_grid(answer):
        lines += grid_lines(grid)
    return lines


def _counterexample(found: ReportedCounterexample) -> list[str]:
    if found.event == "includes":
        event = f"the output includes {packets(found.output)}"
    elif found.output:
        event = f"the output is exactly {packets(found.output)}"
    else:
        event = "the output is empty (dropped)"
    return [
        f"On input {packets(found.input)}",
        event,
        f"  left:  with probability {number(found.left, found.right)}",
        f"  right: with probability {number(found.right, found.left)}",
    ]
