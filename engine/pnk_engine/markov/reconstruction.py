"""Guesses the fractions that some binary expansions stand for, by continued fractions."""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpz

from pnk_engine.budget import Budget

# Euclid's algorithm runs on so many leading bits at a time, as Lehmer's does.
WINDOW = 1024
# A fraction is taken if it fits better, by so many bits, than one of its size does by chance.
SIGNIFICANT = 32
# Digits beyond the denominator's that are kept to round a numerator.
SPARE = 256


def fractions(
    scaled: Sequence[Any], bits: int, slack: int, known: Any, budget: Budget
) -> tuple[list[Any], Any] | None:
    """Numerators over one denominator, a multiple of `known`; `None` if it takes more digits.

    Each of `scaled` is within 2^`slack` of 2^`bits` times its fraction.
    """
    # A sum has nearly every factor of the common denominator. The rest are found one by one.
    mixed = sum([value * (1 + index * index % 1021) for index, value in enumerate(scaled)])
    mixed_slack = slack + 10 + len(scaled).bit_length() + known.bit_length()
    factor = denominator_of(mixed * known, bits, mixed_slack, budget)
    if factor is None:
        return None
    denominator = known * factor
    cut = max(0, bits - denominator.bit_length() - slack - SPARE)
    point, half = bits - cut, mpz(1) << bits - cut >> 1
    numerators: list[Any] = []
    for value in scaled:
        budget.spend(1 + point // 4096)
        product, error = (value >> cut) * denominator, slack + 1 + denominator.bit_length()
        factor = denominator_of(product, point, error, budget)
        if factor is None:
            return None
        if factor > 1:
            numerators = [numerator * factor for numerator in numerators]
            denominator, product = denominator * factor, product * factor
        numerators.append(product + half >> point)
    return numerators, denominator


def denominator_of(value: Any, bits: int, slack: int, budget: Budget) -> Any | None:
    """Of the simple fraction within 2^(slack − bits) of value / 2^bits, if there is one."""
    # Modulo 2^bits, a is u · value and b is v · value.
    a, u, v = mpz(1) << bits, mpz(0), mpz(1)
    b = value & a - 1
    while b > abs(v) << slack:
        cut = a.bit_length() - WINDOW
        is_far = b.bit_length() - v.bit_length() - slack > 2 * WINDOW
        if is_far and b.bit_length() - cut > 3 * WINDOW // 4:
            budget.spend(WINDOW // 16)
            p, q, r, s = _leading_steps(int(a >> cut), int(b >> cut))
            a, b, u, v = p * a + q * b, r * a + s * b, p * u + q * v, r * u + s * v
            # The bits that were cut off can make the last step overshoot.
            if b < 0:
                b, v = -b, -v
        else:
            quotient, rest = divmod(a, b)
            a, b, u, v = b, rest, v, u - quotient * v
    return abs(v) if 2 * v.bit_length() + slack + SIGNIFICANT < bits else None


def _leading_steps(a: int, b: int) -> tuple[int, int, int, int]:
    """The matrix of Euclid's steps, for as long as the bits that follow hardly matter."""
    first, second, p, r, enough = a, b, 1, 0, 1 << 9 * WINDOW // 16
    while b > enough:
        quotient, rest = divmod(a, b)
        a, b, p, r = b, rest, r, p - quotient * r
    return p, (a - p * first) // second, r, (b - r * first) // second
