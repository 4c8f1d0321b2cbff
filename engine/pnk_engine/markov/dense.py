"""The closed form (I − Q)⁻¹R of a dense block of rationals, by FLINT's exact solver."""

from typing import Any

from pnk_engine.markov.rows import Row
from pnk_engine.weights.rational import Rational


def can_solve_dense(rows: dict[int, Row[Any]]) -> bool:
    return all(type(weight) is Rational for row in rows.values() for weight in row.values())


def solve_dense(rows: dict[int, Row[Any]]) -> dict[int, Row[Any]]:
    """Every state must be able to reach an exit."""
    from flint import fmpq, fmpq_mat

    position = {state: index for index, state in enumerate(rows)}
    exits = sorted({target for row in rows.values() for target in row if target < 0})
    column = {target: index for index, target in enumerate(exits)}
    system: Any = fmpq_mat(len(rows), len(rows))
    leaving: Any = fmpq_mat(len(rows), len(exits))
    for index, row in enumerate(rows.values()):
        system[index, index] = 1
        for target, weight in row.items():
            entry = fmpq(int(weight.numerator), int(weight.denominator))
            if target < 0:
                leaving[index, column[target]] = entry
            else:
                system[index, position[target]] -= entry
    return {
        state: {
            target: Rational(int(entry.p), int(entry.q))
            for target, entry in zip(exits, entries, strict=True)
            if entry
        }
        for state, entries in zip(rows, system.solve(leaving).tolist(), strict=True)
    }
