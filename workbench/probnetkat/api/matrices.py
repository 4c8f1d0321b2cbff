"""The paper's big-step matrix as a SciPy array."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice, product
from math import inf, prod
from typing import TYPE_CHECKING

from pnk_engine import Field, Term
from pnk_engine.budget import Budget, OutOfSteps
from pnk_engine.sets import BigStep, Distribution, PacketSet
from probnetkat.api import notebook
from probnetkat.api.errors import ModelError
from probnetkat.api.numbers import fraction, integer, shown
from probnetkat.jobs.session import Session
from probnetkat.results import Grid
from probnetkat.wording import grid_lines

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MOST_PACKETS_FOR_ALL_SETS = 12
# This runs in the caller's process, where no cap protects the memory.
MOST_STEPS = 10_000_000
MOST_ENTRIES_SHOWN = 40


@dataclass(frozen=True, eq=False, repr=False)
class Matrix:
    """Row and column `i` stand for the set of packets `labels[i]`. Each row sums to 1.

    `array` holds floats, and `exact` the same entries as fractions.
    """

    array: "csr_array"
    labels: list[list[dict[str, int]]]
    exact: dict[tuple[int, int], Fraction]

    def __repr__(self) -> str:
        return "\n".join(grid_lines(self._grid()))

    def _repr_html_(self) -> str:
        return notebook.table(self._grid())

    def _grid(self) -> Grid:
        rows = tuple(
            (str(self.labels[row]), str(self.labels[column]), shown(entry))
            for (row, column), entry in islice(self.exact.items(), MOST_ENTRIES_SHOWN)
        )
        note = f"The first {len(rows)} of {len(self.exact):,} entries."
        is_cut = len(rows) < len(self.exact)
        return Grid(("input", "output", "probability"), rows, note if is_cut else None)


def big_step_matrix(
    session: Session, program: Term, fields: Sequence[Field], inputs: Sequence[PacketSet] | None
) -> Matrix:
    from scipy.sparse import csr_array

    budget = Budget(session.solver.deadline)
    try:
        with budget.step_limit(MOST_STEPS):
            starts = _all_sets(fields) if inputs is None else inputs
            rows = _closure(BigStep(fields, budget), program, starts)
    except OutOfSteps:
        raise ModelError("the matrix is too large; give fewer or smaller `inputs`") from None
    sets = sorted(rows, key=lambda packets: (len(packets), sorted(packets)))
    index = {packets: number for number, packets in enumerate(sets)}
    entries = {(index[a], index[b]): fraction(p) for a in sets for b, p in rows[a].items()}
    exact = dict(sorted(entries.items()))
    places = [row for row, _ in exact], [column for _, column in exact]
    array = csr_array((list(map(float, exact.values())), places), shape=(len(sets), len(sets)))
    names = [field.name for field in fields]
    labels = [
        [dict(zip(names, map(integer, p), strict=True)) for p in sorted(packets)]
        for packets in sets
    ]
    return Matrix(array, labels, exact)


def _all_sets(fields: Sequence[Field]) -> list[PacketSet]:
    sizes = [f.domain[1] - f.domain[0] if len(f.domain) == 2 else inf for f in fields]
    # A vast size times `inf` would overflow.
    if inf in sizes or prod(sizes) > MOST_PACKETS_FOR_ALL_SETS:
        example = {field.name: integer(field.domain[0]) for field in fields}
        raise ModelError(
            f"there are more than {MOST_PACKETS_FOR_ALL_SETS} packets, and so too many sets of "
            f"them; name the inputs, as in matrix([{example}])"
        )
    packets = list(product(*(range(*field.domain) for field in fields)))
    return [frozenset(s) for size in range(len(packets) + 1) for s in combinations(packets, size)]


def _closure(
    big_step: BigStep, program: Term, starts: Sequence[PacketSet]
) -> dict[PacketSet, Distribution]:
    rows: dict[PacketSet, Distribution] = {}
    pending = list(starts)
    while pending:
        packets = pending.pop()
        if packets not in rows:
            rows[packets] = big_step.row(program, packets)
            pending += rows[packets]
    return rows
