"""Proved bounds on a number, and how they are rounded: always outwards, so they stay proved."""

from typing import Final, NamedTuple

from gmpy2 import mpz

from pnk_engine.weights.rational import ONE, Rational

_MOST_EXTRA_PLACES: Final = 30
_MOST_PLAIN_DIGITS: Final = 40


class Bounds(NamedTuple):
    """The number lies between these two, inclusive."""

    low: Rational
    high: Rational

    @property
    def width(self) -> Rational:
        return self.high - self.low

    def on_grid(self, unit: Rational) -> "Bounds":
        """The closest bounds around these that are multiples of `unit`."""
        return Bounds(self.low // unit * unit, -(-self.high // unit) * unit)

    def shortened(self, room: Rational | None = None) -> "Bounds":
        """Decimals with two digits of the width, or with more so as to be at most `room` wider."""
        if self.width:
            place = decimal_exponent(self.width) - 1
            for finer in range(_MOST_EXTRA_PLACES):
                rounded = self.on_grid(power_of_ten(place - finer))
                if room is None or rounded.width - self.width <= room:
                    return rounded
        return self

    def decimals(self) -> tuple[str, str]:
        """Both ends to the same place. Ends that are no short decimals are rounded outwards."""
        size = decimal_exponent(max(abs(self.low), abs(self.high)) or ONE)
        places = range(min(size, 0), size - _MOST_PLAIN_DIGITS, -1)
        place = next((p for p in places if self.on_grid(power_of_ten(p)) == self), None)
        if place is None:
            of_width = decimal_exponent(self.width or ONE) - 1
            place = max(of_width, size - _MOST_PLAIN_DIGITS)
        unit = power_of_ten(place)
        low, high = self.on_grid(unit)
        return _decimal(low // unit, place), _decimal(high // unit, place)

    def __str__(self) -> str:
        return "..".join(self.decimals())


def power_of_ten(exponent: int) -> Rational:
    power = ONE * mpz(10) ** abs(exponent)
    return power if exponent >= 0 else 1 / power


def decimal_exponent(value: Rational) -> int:
    """The floor of the decimal logarithm of a positive number."""
    # GMP's count of digits may be one too high, so start from above.
    exponent = value.numerator.num_digits() - value.denominator.num_digits() + 1
    while power_of_ten(exponent) > value:
        exponent -= 1
    return exponent


def _decimal(units: mpz, place: int) -> str:
    if not units or not place:
        return str(units)
    if not -2 * _MOST_PLAIN_DIGITS < place < 0:
        return f"{units}e{place}"
    digits = str(abs(units)).rjust(1 - place, "0")
    return f"{'-' * (units < 0)}{digits[:place]}.{digits[place:]}"
