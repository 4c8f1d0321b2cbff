"""A formula as plain data, which needs no FLINT to be evaluated or printed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pnk_engine.weights.formula import Formula
from pnk_engine.weights.rational import ONE, ZERO, Rational
from pnk_engine.weights.roots import coefficients


class Quotient(NamedTuple):
    """Coefficients run upwards from the constant. The denominator of a polynomial is 1; any other
    quotient has whole coefficients, and the first that is not 0 in its denominator is positive."""

    numerator: tuple[Rational, ...]
    denominator: tuple[Rational, ...] = (ONE,)

    @classmethod
    def of(cls, number: Formula | Rational | int) -> "Quotient":
        if not isinstance(number, Formula):
            return cls((Rational(number),))
        top, bottom = coefficients(number.top), coefficients(number.bottom)
        first = next(filter(None, bottom))
        unit = first if len(bottom) == 1 else first // abs(first)
        return cls(*[tuple([Rational(c, unit) for c in side]) for side in (top, bottom)])

    def at(self, rate: Rational) -> Rational:
        return _value(self.numerator, rate) / _value(self.denominator, rate)

    def series(self, terms: int) -> tuple[Rational, ...] | None:
        """Its power series at 0, up to so many coefficients that are not 0. `None` at a pole."""
        top, (lead, *bottom) = self
        if not lead:
            return None
        found: list[Rational] = []
        # Past the numerator, as many zeros in a row as the denominator is long end the series.
        while terms and (len(found) < len(top) or any(found[len(found) - len(bottom) :])):
            given = top[len(found)] if len(found) < len(top) else ZERO
            carried = sum([b * c for b, c in zip(bottom, reversed(found), strict=False)], ZERO)
            found.append((given - carried) / lead)
            terms -= bool(found[-1])
        return tuple(found)

    def text(
        self,
        variable: str,
        side: Callable[[list[str]], str] = " ".join,
        spell: Callable[[Rational], str] = str,
    ) -> str:
        """`side` joins the terms of the numerator, or those of the denominator."""
        top, bottom = (written_terms(each, variable, spell) for each in self)
        if bottom == ["1"]:
            return side(top)
        above = f"({side(top)})" if len(top) > 1 else side(top)
        return f"{above}/{variable}" if bottom == [variable] else f"{above}/({side(bottom)})"


def written_terms(
    polynomial: Sequence[Rational], variable: str, spell: Callable[[Rational], str] = str
) -> list[str]:
    """Such as `1`, `- 2p` and `+ (3/2)p^2`."""
    terms: list[str] = []
    for power, coefficient in enumerate(polynomial):
        if not coefficient:
            continue
        text = spell(abs(coefficient))
        if power:
            factor = f"({text})" if not text.isdecimal() else text + "*" * (len(variable) > 1)
            text = factor * (text != "1") + variable + f"^{power}" * (power > 1)
        signs = ("+ ", "- ") if terms else ("", "-")
        terms.append(signs[bool(coefficient < 0)] + text)
    return terms or ["0"]


def _value(polynomial: Sequence[Rational], rate: Rational) -> Rational:
    total = ZERO
    for coefficient in reversed(polynomial):
        total = total * rate + coefficient
    return total
