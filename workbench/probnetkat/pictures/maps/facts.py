"""What a map can show besides the topology, as plain data."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from pnk_engine.weights.rational import Rational
from pnk_language.topology import Link
from pnk_language.values.bounds import Bounds
from probnetkat.pictures.routes import Route
from probnetkat.wording.bounds import span
from probnetkat.wording.numbers import counted, decimal

MapNumber: TypeAlias = Rational | Bounds
Key = TypeVar("Key")


class LinkNumbers(NamedTuple):
    """`None` stands for `inf`. If any link is given from its higher switch, each number is about
    the direction away from `Link.switch`; if none is, it is about the whole link."""

    name: str
    values: Mapping[Link, MapNumber | None]

    @property
    def is_directed(self) -> bool:
        return any(link.switch > link.peer for link in self.values)


class MapFacts(NamedTuple):
    """`delivery` is the probability that a packet from each switch arrives."""

    destination: int | None = None
    route: Route | None = None
    delivery: Mapping[int, MapNumber] | None = None
    links: LinkNumbers | None = None
    title: str = ""


def bounds_of(number: MapNumber) -> Bounds:
    return number if isinstance(number, Bounds) else Bounds(Rational(number), Rational(number))


def middle(number: MapNumber) -> Rational:
    low, high = bounds_of(number)
    return (low + high) / 2


def number_text(number: MapNumber) -> str:
    bounds = bounds_of(number)
    return span(bounds.shortened()) if bounds.width else decimal(bounds.low)


def ties_text(tied: Sequence[MapNumber | None], adjective: str) -> str:
    """Such as "; 2 others just as bad". Bounds that overlap prove no tie."""
    how = "about" if any(isinstance(number, Bounds) for number in tied) else "just"
    return f"; {counted(len(tied) - 1, 'other')} {how} as {adjective}" * (len(tied) > 1)


def may_be_least(numbers: Mapping[Key, MapNumber]) -> list[Key]:
    """The keys whose number is the least, as far as bounds can tell; the likeliest first."""
    ceiling = min(bounds_of(number).high for number in numbers.values())
    found = [key for key, number in numbers.items() if bounds_of(number).low <= ceiling]
    return sorted(found, key=lambda key: middle(numbers[key]))
