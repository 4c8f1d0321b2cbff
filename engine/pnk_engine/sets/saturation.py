"""The semantics on sets, with a shortcut for stars: what is sure to be seen is added at once.

The literal chain has a state for each subset of those packets. docs/verdicts.md has the proof.
"""

from collections.abc import Callable, Sequence

from pnk_engine.markov.components import components
from pnk_engine.sets.big_step import BigStep
from pnk_engine.sets.packets import NO_PACKETS, Distribution, PacketSet
from pnk_engine.sets.small_step import SmallStep
from pnk_engine.terms.fields import Field
from pnk_engine.weights.rational import ONE


class SaturatingBigStep(BigStep):
    """Its rows are those of `BigStep`. Its chains are not the paper's, but have the same limit."""

    def _with_fields(self, fields: Sequence[Field]) -> BigStep:
        return SaturatingBigStep(fields, self._budget)

    def _explore(
        self,
        start: PacketSet,
        step: Callable[[PacketSet], Distribution],
        image: Callable[[PacketSet], PacketSet],
    ) -> SmallStep:
        active, numbers = [start], {start: 0}
        targets: dict[int, list[int]] = {}
        for number, current in enumerate(active):
            row = step(current)
            self._budget.spend(len(row))
            for following in row:
                if numbers.setdefault(following, len(active)) == len(active):
                    active.append(following)
            targets[number] = [numbers[following] for following in row]
        # For each active set, packets that almost every run from it will accumulate.
        sure = {NO_PACKETS: NO_PACKETS}
        final = {NO_PACKETS}
        for component in components(targets, [0]):
            images = {active[number]: image(active[number]) for number in component}
            exits = {target for number in component for target in targets[number]} - {*component}
            if exits:
                ahead = frozenset.intersection(*[sure[active[target]] for target in exits])
                sure.update({current: ahead | seen for current, seen in images.items()})
            else:
                sure.update(dict.fromkeys(images, NO_PACKETS.union(*images.values())))
                final.update(images)

        def step_until_final(current: PacketSet) -> Distribution:
            return {NO_PACKETS: ONE} if current in final else step(current)

        return super()._explore(start, step_until_final, sure.__getitem__)
