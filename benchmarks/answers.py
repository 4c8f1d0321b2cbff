"""Reads a tool's answers as text, and says whether they are the expected ones."""

import json
from typing import NamedTuple

from gmpy2 import mpq

# A formula is checked by its values at these rates.
RATES = ["1/1000", "1/3"]


class Enclosed(NamedTuple):
    """The true value is from `low` to `high`. Bounds must reach that, and be within `width`."""

    low: mpq
    high: mpq
    width: mpq = mpq(0)

    def accepts(self, answer: str) -> bool:
        try:
            ends = [mpq(end) for end in answer.split("..")]
        except ValueError:
            return False
        return ends[0] <= self.high and self.low <= ends[-1] <= ends[0] + self.width


def between(low: str, high: str, width: str) -> Enclosed:
    return Enclosed(mpq(low), mpq(high), mpq(width))


def near(value: str | float, error: str | float) -> Enclosed:
    return Enclosed(mpq(value) - mpq(error), mpq(value) + mpq(error))


def are_right(answers: list[str], expected: list[object]) -> bool:
    return len(answers) == len(expected) and all(
        right.accepts(answer) if isinstance(right, Enclosed) else answer == str(right)
        for answer, right in zip(answers, expected, strict=True)
    )


def of_pnk(output: str) -> list[str]:
    return [answer for result in json.loads(output)["results"] for answer in _of_result(result)]


def _of_result(result: dict) -> list[str]:
    if result["status"] != "done":
        return [result["status"]]
    if pieces := result.get("formula"):
        return [
            str(_at(rate, piece["numerator"]) / _at(rate, piece["denominator"]))
            for piece in pieces
            for rate in RATES
        ]
    return [result.get("value") or result.get("relation") or "..".join(result.get("bounds", []))]


def _at(rate: str, coefficients: list[str]) -> mpq:
    return sum(mpq(each) * mpq(rate) ** power for power, each in enumerate(coefficients))
