"""The small-step chain of a star, its saturation and its closed form (the paper's section 5).

A state pairs the current set `a` with the set `b` accumulated so far. Only the states that the
input reaches are built, but they can be exponentially many in the number of packets.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from pnk_engine.budget import Budget
from pnk_engine.markov import Row, absorb
from pnk_engine.markov.rows import predecessors, reaching
from pnk_engine.sets.packets import NO_PACKETS, Distribution, PacketSet
from pnk_engine.weights.rational import ONE, Rational


@dataclass(frozen=True)
class SmallStep:
    states: list[tuple[PacketSet, PacketSet]]
    rows: list[Row[Rational]]
    saturated: list[bool]
    _budget: Budget

    @classmethod
    def explore(
        cls,
        start: PacketSet,
        step: Callable[[PacketSet], Distribution],
        image: Callable[[PacketSet], PacketSet],
        budget: Budget,
    ) -> Self:
        """From (a, b) the chain moves to (a', b ∪ image(a)) with probability `step(a)[a']`.

        For `p*` the image is `a` itself. For `p*; q` with a deterministic `q` it may be `q` of `a`.
        State 0 is (`start`, ∅).
        """
        states = [(start, NO_PACKETS)]
        rows: list[Row[Rational]] = []
        numbers = {states[0]: 0}
        growing = []
        for number, (current, accumulated) in enumerate(states):
            grown = accumulated | image(current)
            if len(grown) > len(accumulated):
                growing.append(number)
            row = {}
            for following, weight in step(current).items():
                target = numbers.setdefault((following, grown), len(numbers))
                if target == len(states):
                    states.append((following, grown))
                row[target] = weight
            budget.spend(len(row))
            rows.append(row)
        unsaturated = reaching(growing, predecessors(dict(enumerate(rows))))
        return cls(states, rows, [n not in unsaturated for n in range(len(states))], budget)

    def limit(self) -> Distribution:
        """Sends each saturated (a, b) to the absorbing (∅, b), and reads off (I − Q)⁻¹R."""
        exits: dict[PacketSet, int] = {}
        rows = [
            {exits.setdefault(accumulated, ~len(exits)): ONE} if saturated else row
            for (_, accumulated), row, saturated in zip(
                self.states, self.rows, self.saturated, strict=True
            )
        ]
        outputs = list(exits)
        absorbed = absorb(rows, [0], self._budget)[0]
        return {outputs[~target]: weight for target, weight in absorbed.items()}
