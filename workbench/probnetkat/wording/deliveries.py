"""A program's delivery at a glance: its worst input, its best, and a table with the worst first."""

from collections.abc import Sequence

from pnk_engine.weights.rational import ONE, Rational
from pnk_language.values.bounds import Bounds
from probnetkat.results import Distribution, DistributionRow, Grid
from probnetkat.results.deliveries import Delivery, InputDelivery
from probnetkat.wording.bounds import enclosing, span
from probnetkat.wording.grids import clipped, grid_of, worst_first
from probnetkat.wording.numbers import counted, number, scientific

LONGEST_NAME = 60
DIGITS_OF_A_LOSS = 3


def delivery_of(distribution: Distribution) -> Delivery:
    def delivery(inputs: DistributionRow) -> InputDelivery:
        is_skip = inputs.delivered == ONE and [o.packets for o in inputs.outcomes] == [((),)]
        name, has_arrived = inputs.named or inputs.condition, is_skip and bool(inputs.switches)
        return InputDelivery(name, inputs.delivered, inputs.switches, has_arrived)

    classes = tuple(map(delivery, worst_first(distribution)))
    return Delivery(classes, (), distribution.classes_cut, distribution.drops_others)


def delivery_lines(delivery: Delivery) -> list[str]:
    """The worst input, and then the best. A packet that has nowhere to go is no rival."""
    rivals = [each for each in delivery.inputs if not each.has_arrived] or delivery.inputs
    worst, best = rivals[0], rivals[-1]
    size = counted(len(delivery.classes), "class of input", "classes of input")
    if not delivery.classes:
        return _bounded_lines(rivals)
    if delivery.is_cut:
        size = f"this is of the first {size} only"
    if worst.delivered == best.delivered:
        opening = f"Delivered with {chance(worst.delivered)}"
        return [
            f"{opening} on each input below; {size}" if rivals[1:] else f"{opening}: {_from(worst)}"
        ]
    return [
        f"Worst delivery {chance(worst.delivered, best.delivered)}: {_from(worst)}",
        f"Best {chance(best.delivered, worst.delivered)}: {_from(best)}; {size}",
    ]


def _bounded_lines(rivals: Sequence[InputDelivery]) -> list[str]:
    """The least and the greatest have proved bounds even where it is open whose they are."""
    ranges = [enclosing(each.delivered) for each in rivals]
    least, most = (
        Bounds(pick(each.low for each in ranges), pick(each.high for each in ranges))
        for pick in (min, max)
    )
    is_worst = all(ranges[0].high <= each.low for each in ranges[1:])
    is_best = all(each.high <= ranges[-1].low for each in ranges[:-1])
    return [
        f"Worst delivery {span(least)}: {'perhaps ' * (not is_worst)}{_from(rivals[0])}",
        f"Best {span(most)}: {'perhaps ' * (not is_best)}{_from(rivals[-1])}; these are bounds",
    ]


def delivery_grid(heading: str, inputs: Sequence[InputDelivery], note: str | None = None) -> Grid:
    rows = [
        (clipped(each.name, LONGEST_NAME), each.delivered, _loss(each.delivered)) for each in inputs
    ]
    grid = grid_of((heading, "delivered", "lost"), rows, note)
    return grid._replace(switches=tuple(each.switches for each in inputs))


def chance(value: Rational | Bounds, beside: Rational | Bounds | None = None) -> str:
    if isinstance(value, Bounds):
        return span(value)
    return number(value, None if isinstance(beside, Bounds) else beside)


def _from(inputs: InputDelivery) -> str:
    return clipped(inputs.name, LONGEST_NAME)


def _loss(delivered: Rational | Bounds) -> str:
    """Small differences in delivery are large ones in loss."""
    if isinstance(delivered, Bounds):
        return span(Bounds(1 - delivered.high, 1 - delivered.low))
    text = scientific(1 - delivered, DIGITS_OF_A_LOSS)
    return text if Rational(text) == 1 - delivered else f"≈ {text}"
