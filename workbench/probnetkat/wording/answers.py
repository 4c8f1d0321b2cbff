"""One answer in words: a headline, and the lines that back it up."""

from probnetkat.results import Answer, ReportedCounterexample
from probnetkat.wording.grids import distribution_grid, grid_lines
from probnetkat.wording.numbers import number
from probnetkat.wording.packets import packet, packets
from probnetkat.wording.runs import run_lines

RELATIONS = {
    "==": "left == right",
    "<": "left < right",
    ">": "left > right",
    "incomparable": "incomparable",
}


def headline(answer: Answer) -> str:
    if answer.status == "undecided":
        return f"undecided: {answer.reason}"
    if answer.status == "error":
        return f"error: {answer.reason or answer.diagnostics[0].message}"
    return brief(answer)


def brief(answer: Answer) -> str:
    """The value, the relation, or else the status."""
    if answer.value is not None:
        return number(answer.value)
    if answer.relation is not None:
        return RELATIONS[answer.relation]
    if answer.text is not None:
        return answer.text
    return "a program" if answer.distribution else answer.status


def details(answer: Answer) -> list[str]:
    """All that the headline leaves out."""
    lines = [answer.reason] if answer.reason and answer.status == "fails" else []
    if answer.packet:
        lines.append(f"The least likely input to be delivered is {{{packet(answer.packet)}}}.")
    for counterexample in (answer.counterexample, answer.right_ahead, answer.left_ahead):
        if counterexample:
            lines += _counterexample(counterexample)
    if answer.run:
        lines += run_lines(answer.run)
    if answer.distribution:
        lines += grid_lines(distribution_grid(answer.distribution))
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
        f"  left:  with probability {number(found.left)}",
        f"  right: with probability {number(found.right)}",
    ]
