"""Runs `pnk check --json` on each file in cases/, against its `# expect:` comments.

A comment lists one answer for each result of the statement that starts on its line: a status,
a relation, an exact number, a decimal after `~`, or `error` for an error on that line.
`LOW..HIGH` holds the true value: the bounds must overlap it, and be as close as `within` asks.
`at:X=V,X=V` is a formula whose value at each X is V.
"""

import json
import re
import subprocess
import sys
from fractions import Fraction
from itertools import chain, repeat
from pathlib import Path

import pytest

CASES = sorted(Path(__file__).with_name("cases").glob("*.pnk"))


def answer(result):
    if result["status"] != "done":
        return result["status"]
    return result["relation"] if result["kind"] == "compare" else result.get("value", "bounds")


def encloses(result, wanted, statement):
    if result["status"] != "done":
        return False
    low, high = map(Fraction, result.get("bounds") or [result["value"]] * 2)
    least, most = map(Fraction, wanted.split(".."))
    within = re.search(r"\swithin (\S+)", statement)
    return low <= most and least <= high and 0 <= high - low <= Fraction(within[1] if within else 0)


def value_at(result, rate):
    def polynomial(coefficients):
        return sum(Fraction(c) * rate**power for power, c in enumerate(coefficients))

    for piece in result.get("formula", []):
        if Fraction(piece["from"][1]) <= rate <= Fraction(piece["to"][0]):
            return str(polynomial(piece["numerator"]) / polynomial(piece["denominator"]))
    return "none"


def as_expected(result, wanted, statement):
    """`wanted` if it is a range or a decimal that fits the result, and else the answer."""
    if wanted.startswith("at:"):
        points = [point.split("=") for point in wanted.removeprefix("at:").split(",")]
        values = [f"{x}={rounded_as(value_at(result, Fraction(x)), value)}" for x, value in points]
        return "at:" + ",".join(values)
    got = answer(result)
    if ".." in wanted:
        return wanted if encloses(result, wanted, statement) else str(result.get("bounds", got))
    return rounded_as(got, wanted)


def rounded_as(got, wanted):
    if wanted.startswith("~") and re.fullmatch(r"\d+(/\d+)?", got):
        tolerance = Fraction(2, 10 ** len(wanted.partition(".")[2]))
        return wanted if abs(Fraction(got) - Fraction(wanted[1:])) <= tolerance else got
    return got


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_each_statement_gives_the_expected_answers(path):
    lines = dict(enumerate(path.read_text(encoding="utf-8").split("\n"), 1))
    expected = {
        n: m[1].split()
        for n, text in lines.items()
        if (m := re.search(r"\S\s+# expect: (.*)", text))
    }
    assert expected

    command = [sys.executable, "-m", "probnetkat", "check", "--json", "--timeout", "0", str(path)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    report = json.loads(done.stdout)
    found = {}
    for result in report["results"]:
        found.setdefault(result["line"], []).append(result)
    for line, results in found.items():
        wanted = chain(expected.get(line, ()), repeat(""))
        found[line] = list(map(as_expected, results, wanted, repeat(lines[line])))
    found |= {d["line"]: ["error"] for d in report["diagnostics"] if d["severity"] == "error"}

    assert found == expected
    answers = {word for words in expected.values() for word in words}
    assert done.returncode == (2 if "error" in answers else 1 if "fails" in answers else 0)
