"""Colours for numbers. They are worked out from exact numbers, so none is too small to show."""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction

from pnk_engine.weights.rational import ONE, ZERO, Rational
from probnetkat.wording.numbers import scientific

# Each darkens steadily, so that it reads in grey and with any kind of colour vision.
WARM = ("#ffeeaa", "#fdb347", "#f0681f", "#cc1b2e", "#96104f")
COLD = ("#b5dcf5", "#56a8e0", "#4a5fd0")
# On a logarithmic scale, the greatest number is at least this many times the least.
LEAST_LOGARITHMIC_RATIO = 20


class ColourScale:
    """Warm from `low`, or from 0 if that is negative, up to `high`. Cold below 0."""

    def __init__(self, low: Rational, high: Rational, palest: float = 0) -> None:
        self.low, self.high, self._palest = low, high, palest
        self._is_logarithmic = low > 0 and high >= LEAST_LOGARITHMIC_RATIO * low

    @classmethod
    def from_zero(cls, values: Collection[Rational]) -> "ColourScale":
        """For lines, which the palest colours would hide."""
        return cls(min([ZERO, *values]), max([ZERO, *values]), 0.15)

    def at(self, share: float) -> Rational:
        """The number at this share of the way from `low` to `high`."""
        if not self._is_logarithmic:
            return self.low + (self.high - self.low) * Rational(Fraction(share))
        whole, rest = divmod(share * _log2(self.high / self.low), 1)
        return self.low * (2 * ONE) ** int(whole) * Rational(Fraction(2**rest))

    def strength(self, value: Rational) -> float:
        """From 0 to 1."""
        if self.low < 0:
            return float(abs(value) / max(self.high, -self.low))
        if self._is_logarithmic:
            return _log2(value / self.low) / _log2(self.high / self.low)
        return float((value - self.low) / (self.high - self.low)) if self.low < self.high else 0.5

    def colour(self, value: Rational) -> str:
        share = self._palest + (1 - self._palest) * self.strength(value)
        return _blend(COLD if value < 0 else WARM, min(max(share, 0), 1))

    def ticks(self) -> list[tuple[float, str]]:
        """Both ends, and between them 0 or some evenly spaced numbers."""
        ends = {0.0: self.low, 1.0: self.high} if self.low < self.high else {0.0: self.low}
        inner = {share: self.at(share) for share in (0.25, 0.5, 0.75) if self.low < self.high}
        if self.low < 0 < self.high:
            zero = float(self.low / (self.low - self.high))
            inner = {zero: ZERO} if 0.18 < zero < 0.82 else {0.5: self.at(0.5)}
        for ticks in (ends | inner, ends):
            for digits in range(3, 8):
                texts = {share: scientific(value, digits) for share, value in ticks.items()}
                if len(set(texts.values())) == len(ticks):
                    return sorted(texts.items())
        return sorted(texts.items())


def is_dark(colour: str) -> bool:
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.3 * red + 0.6 * green + 0.1 * blue < 135


def _log2(value: Rational) -> float:
    return math.log2(int(value.numerator)) - math.log2(int(value.denominator))


def _blend(colours: Sequence[str], share: float) -> str:
    place = share * (len(colours) - 1)
    first = min(int(place), len(colours) - 2)
    pairs = zip(*(bytes.fromhex(colour[1:]) for colour in colours[first : first + 2]), strict=True)
    return "#" + bytes(round(a + (b - a) * (place - first)) for a, b in pairs).hex()
