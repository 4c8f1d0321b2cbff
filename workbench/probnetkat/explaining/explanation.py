"""A program's big-step matrix and small-step chain in words, and as text or DOT."""

import html
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pnk_engine import Field, NoSuchPacket, Term
from pnk_engine.explain.semantics import Chain, Matrix, TooLarge, semantics
from pnk_engine.sets import PacketSet
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.results import Grid
from probnetkat.wording import grid_lines
from probnetkat.wording.escaping import visible
from probnetkat.wording.numbers import counted, fraction

MOST_COLUMNS = 10
FILLS = {"transient": "#ffffff", "saturated": "#cfe6f5", "absorbing": "#fbe0b5"}


class State(NamedTuple):
    """`kind` is a key of `FILLS`. `moves` gives the probability of each next state, by number."""

    current: str
    accumulated: str
    kind: str
    is_start: bool
    moves: dict[int, str]
    absorbed_by: int | None


class Explanation(NamedTuple):
    """There are no `states` if no packet gets to a star or a loop."""

    matrix: Grid
    matrix_notes: tuple[str, ...]
    states: tuple[State, ...]
    chain_notes: tuple[str, ...]


def explain(session: Session, program: Term, inputs: Term) -> Explanation:
    """Raises `NoPicture`."""
    try:
        matrix, chain = semantics(session.terms, program, inputs)
    except NoSuchPacket:
        raise NoPicture("no packet satisfies --input") from None
    except TooLarge as large:
        raise NoPicture(
            f"the program is too large to show: {large}. {_advice(session, large)}"
        ) from None
    return Explanation(*_matrix(session, matrix), *(_chain(session, chain) if chain else ((), ())))


def _advice(session: Session, large: TooLarge) -> str:
    if not large.example:
        return (
            "The input is one packet already, so explain a part of the program or a smaller "
            "network, or write the chain of a `prob` query with `pnk export`"
        )
    tests = " and ".join(f"{value.field} = {value.text}" for value in session.packet(large.example))
    return f"Narrow the input with `pnk explain --input`, as in --input '{tests}'"


class _Sets:
    """Writes sets of packets briefly, by leaving out the fields that never vary."""

    def __init__(
        self, session: Session, fields: Sequence[Field], sets: Iterable[PacketSet]
    ) -> None:
        self._session, self._fields = session, fields
        packets = [packet for packets in sets for packet in packets]
        slots = range(len(fields))
        self._slots = [s for s in slots if len({p[s] for p in packets}) > 1] or list(slots)
        names = [fields[slot].name for slot in self._slots]
        self.note = f"A packet is written ({', '.join(names)})"
        if len(names) == 1:
            self.note = f"A packet is written as its value of {names[0]}"
        elif not names:
            self.note = "The program uses no field, so there is just one packet, ()"
        fixed = [
            f"{fields[s].name} = {self._value(s, packets[0])}"
            for s in slots
            if s not in self._slots
        ]
        self.note += f"; all have {', '.join(fixed)}." if fixed else "."

    def text(self, packets: PacketSet) -> str:
        written = [", ".join(self._value(s, p) for s in self._slots) for p in sorted(packets)]
        listed = ", ".join(text if len(self._slots) == 1 else f"({text})" for text in written)
        return f"{{{listed}}}" if packets else "∅"

    def _value(self, slot: int, packet: Sequence[int]) -> str:
        return self._session.evaluator.spell(self._fields[slot], packet[slot])


def _matrix(session: Session, matrix: Matrix) -> tuple[Grid, tuple[str, ...]]:
    outputs = {output for row in matrix.rows.values() for output in row}
    ordered = sorted(outputs, key=lambda packets: (len(packets), sorted(packets)))
    sets = _Sets(session, matrix.fields, [*matrix.rows, *ordered])
    if len(ordered) <= MOST_COLUMNS:
        rows = [
            (sets.text(a), *(fraction(row[b]) if b in row else "0" for b in ordered))
            for a, row in matrix.rows.items()
        ]
        grid = Grid(("input \\ output", *map(sets.text, ordered)), tuple(rows))
    else:
        rows = [
            (sets.text(a), sets.text(b), fraction(row[b]))
            for a, row in matrix.rows.items()
            for b in ordered
            if b in row
        ]
        grid = Grid(("input", "output", "probability"), tuple(rows))
    notes = [sets.note]
    if not matrix.has_all_sets:
        notes.append("Only the rows of single packets are shown.")
    if matrix.dropped:
        notes.append(f"Left out: {counted(matrix.dropped, 'input')} whose output is always ∅.")
    if names := ", ".join(field.name for field in matrix.standing_in):
        notes.append(f"Of the values of {names} that the program treats alike, the least is shown.")
    return grid, tuple(notes)


def _chain(session: Session, chain: Chain) -> tuple[tuple[State, ...], tuple[str, ...]]:
    sets = _Sets(session, chain.fields, [s.current | s.accumulated for s in chain.states])
    states = tuple(
        State(
            sets.text(state.current),
            sets.text(state.accumulated),
            state.kind,
            state.is_start,
            {target: fraction(state.moves[target]) for target in sorted(state.moves)},
            state.absorbed_by,
        )
        for state in chain.states
    )
    gathered = "accumulated so far" if chain.is_star else "that has left the loop"
    return states, (f"a is the current set, and b the set {gathered}.", sets.note)


def as_text(explanation: Explanation) -> str:
    lines = ["Big-step matrix", *grid_lines(explanation.matrix), *explanation.matrix_notes]
    if explanation.states:
        rows = tuple(map(_state_row, range(len(explanation.states)), explanation.states))
        lines += [
            "",
            "Small-step chain",
            *grid_lines(Grid(("state", "a", "b", "kind", "moves to"), rows)),
        ]
        lines += explanation.chain_notes
    return "".join(f"{visible(line)}\n" for line in lines)


def _state_row(number: int, state: State) -> tuple[str, ...]:
    kind = ", ".join(["start"] * state.is_start + [state.kind] * (state.kind != "transient"))
    if state.absorbed_by is not None:
        kind += f": sent to s{state.absorbed_by}"
    moves = ", ".join(f"s{target} ({weight})" for target, weight in state.moves.items())
    return f"s{number}", state.current, state.accumulated, kind, moves


def as_dot(explanation: Explanation) -> str:
    """Every label is an HTML-like one, so that there is one way to escape text."""
    lines = ["rankdir=LR", 'node [fontname="sans-serif", fontsize=11]']
    lines += [
        'edge [fontname="sans-serif", fontsize=10]',
        'graph [fontname="sans-serif", fontsize=10]',
    ]
    notes = dict.fromkeys((*explanation.matrix_notes, *explanation.chain_notes))
    lines.append(f"label=<{'<br/>'.join(map(_escaped, notes))}>")
    lines.append(f"matrix [shape=plain, label=<{_html_table(explanation.matrix)}>]")
    for number, state in enumerate(explanation.states):
        lines += _dot_state(number, state)
    return "digraph semantics {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _dot_state(number: int, state: State) -> Iterator[str]:
    text = f"a = {_escaped(state.current)}<br/>b = {_escaped(state.accumulated)}"
    if state.kind != "transient":
        text += f"<br/><i>{state.kind}</i>"
    look = f'shape=box, style="rounded,filled", fillcolor="{FILLS[state.kind]}"'
    yield f"s{number} [label=<{text}>, {look}, peripheries={1 + (state.kind == 'absorbing')}]"
    if state.is_start:
        yield f"start{number} [shape=point]"
        yield f"start{number} -> s{number}"
    for target, weight in state.moves.items():
        yield f"s{number} -> s{target} [label=<{_escaped(weight)}>]"
    if state.absorbed_by is not None:
        yield f"s{number} -> s{state.absorbed_by} [style=dashed]"


def _html_table(grid: Grid) -> str:
    rows = [
        "".join(f"<td>{_escaped(cell)}</td>" for cell in row) for row in (grid.columns, *grid.rows)
    ]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table border="0" cellborder="1" cellspacing="0" cellpadding="4">{body}</table>'


def _escaped(text: str) -> str:
    return html.escape(visible(text), quote=False).replace("\\", "&#92;&#92;")
