"""Which arm of a `case` each value takes, when all of its guards test the same field."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Term, Test
from pnk_engine.terms.values import Values, intervals


@dataclass(frozen=True, eq=False)
class ArmTable:
    """The arm for each piece between `cuts`. The number after the last guard's is the default."""

    field: Field
    cuts: list[int]
    arms: list[int]

    def arm_for(self, value: int) -> int:
        return self.arms[bisect_right(self.cuts, value)]

    def taken_by(self, values: Values) -> list[int]:
        """The arms that these values take, each once."""
        taken = []
        for low, high in intervals(values):
            stop = len(self.arms) if high is None else bisect_right(self.cuts, high) + 1
            taken += self.arms[bisect_right(self.cuts, low) : stop]
        return list(dict.fromkeys(taken))


def arm_table(guards: Sequence[Term]) -> ArmTable | None:
    first = guards[0]
    if not isinstance(first, Test):
        return None
    field = first.field
    sets = [guard.values for guard in guards if type(guard) is Test and guard.field is field]
    if len(sets) < len(guards):
        return None
    starts = sorted({field.domain[0]}.union(*sets).difference(field.domain[1:]))
    default = len(guards)
    arms = [default] * len(starts)
    # Taken intervals point past themselves, so overlapping guards do not scan them again.
    next_free = list(range(len(starts) + 1))
    for arm, values in enumerate(sets):
        for flip in range(0, len(values), 2):
            index = bisect_left(starts, values[flip])
            stop = bisect_left(starts, values[flip + 1]) if flip + 1 < len(values) else len(starts)
            while index < stop:
                after = next_free[index]
                if after == index:
                    arms[index] = arm
                    after += 1
                next_free[index] = max(after, stop)
                index = after
    return ArmTable(field, starts[1:], arms)
