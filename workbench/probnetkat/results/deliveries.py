"""How likely a program is to deliver each of its inputs, with no word of where they end up."""

from typing import NamedTuple

from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import Bounds


class InputDelivery(NamedTuple):
    """A class of input, or a switch. One that `has_arrived` is passed on as it is, for certain."""

    name: str
    delivered: Rational | Bounds
    switches: tuple[int, ...] = ()
    has_arrived: bool = False


class Delivery(NamedTuple):
    """Both lists have the worst first. `by_switch` has the worst input at each switch.

    There are no `classes` if only bounds could be had.
    """

    classes: tuple[InputDelivery, ...]
    by_switch: tuple[InputDelivery, ...] = ()
    is_cut: bool = False
    drops_others: bool = False

    @property
    def inputs(self) -> tuple[InputDelivery, ...]:
        return self.classes or self.by_switch
