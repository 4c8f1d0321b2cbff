"""A program's big-step matrix and small-step chain in words."""

from collections.abc import Iterable, Sequence

from pnk_engine import Field, NoSuchPacket, Term
from pnk_engine.chains.explanation import BigStepMatrix, SmallStepChain, TooLarge, matrix_and_chain
from pnk_engine.sets import PacketSet
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.results import Grid
from probnetkat.results.explanation import Explanation, ReportedState
from probnetkat.wording.numbers import counted, fraction

MOST_COLUMNS = 10


def explain(session: Session, program: Term, inputs: Term) -> Explanation:
    """Raises `NoPicture`."""
    try:
        matrix, chain = matrix_and_chain(session.terms, program, inputs)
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


class _SetNotation:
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


def _matrix(session: Session, matrix: BigStepMatrix) -> tuple[Grid, tuple[str, ...]]:
    outputs = {output for row in matrix.rows.values() for output in row}
    ordered = sorted(outputs, key=lambda packets: (len(packets), sorted(packets)))
    sets = _SetNotation(session, matrix.fields, [*matrix.rows, *ordered])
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


def _chain(
    session: Session, chain: SmallStepChain
) -> tuple[tuple[ReportedState, ...], tuple[str, ...]]:
    sets = _SetNotation(session, chain.fields, [s.current | s.accumulated for s in chain.states])
    states = tuple(
        ReportedState(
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
