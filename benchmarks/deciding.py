"""The rows on all sets, programs with no coins, large chains and formulas."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from gmpy2 import mpq

from benchmarks import expected, prism
from benchmarks.answers import RATES, near
from benchmarks.measuring import Job, pnk, storm
from benchmarks.rows import Row, in_seconds, needing


def _query(title: str, model: str, label: str, answer: str, file: Path | None = None) -> Job:
    if file is None:
        return pnk(title, model, lambda: [answer], only=label)
    return needing(file, pnk(title, model, lambda: [answer], only=label, file=str(file)))


def all_sets(cogentco: Path) -> list[Row]:
    queries = [
        ("failover-4", "failover is better than plain ECMP, k = 4", "holds"),
        ("failover-16", "the same, k = 16", "holds"),
        ("failover-cogentco", "`compare` of the two on Cogentco", "<", cogentco),
        ("lower-rate", "a lower rate is better, k = 8", "holds"),
        ("higher-rate", "the converse, which fails", "fails"),
        ("unrolled", "a network's loop equals its unrolling", "holds"),
        ("saturated", "a star meets each of 16 values", "holds"),
        ("saturated-prob", "a probability after that star", "1/2"),
    ]
    return [
        in_seconds(name, _query(title, "all_sets", name, *rest), 5)
        for name, title, *rest in queries
    ]


def no_coins(cogentco: Path, kdl: Path) -> list[Row]:
    def row(label: str, title: str, answer: str, file: Path, seconds: float) -> Row:
        job = _query(f"{title} on {file.stem}", "no_coins", label, answer, file)
        return in_seconds(f"{label}-{file.stem.lower()}", job, seconds)

    return [
        row("reach", "reachability", "holds", cogentco, 2),
        row("slices", "two slices", "holds", cogentco, 2),
        row("leak", "two slices with a leak", "fails", cogentco, 2),
        row("reach", "reachability", "holds", kdl, 30),
        row("slices", "two slices", "holds", kdl, 30),
    ]


def counter(bits: int) -> Row:
    job = pnk(f"a counter of {bits} bits", "counter", lambda: ["holds"], n=bits)
    return in_seconds("counter", job, 2)


def grids(small: int, large: int) -> list[Row]:
    def walk(n: int) -> Job:
        known = cache(lambda: [near(expected.across_a_grid(n), 1e-13)])
        return pnk(f"grid, {n} by {n}", "grid", known, n=n)

    first = walk(small)
    peer = replace(storm("Storm", lambda: prism.grid(small), first.expected), time_limit=60)
    return [in_seconds("grid-60", first, 2, against=peer), in_seconds("grid-100", walk(large), 15)]


def formulas(small: int, large: int) -> list[Row]:
    def formula(k: int) -> Job:
        def values() -> list[object]:
            return [expected.ecmp_on_a_fat_tree(k, mpq(rate)) for rate in RATES]

        return pnk(f"ECMP's formula, k = {k}", "ecmp_formula", values, k=k)

    def peer(style: str, model: Callable[[int], str]) -> Job:
        title = f"Storm, {style}"
        return storm(title, lambda: prism.at_any_rate(model(small)), first.expected, *RATES)

    first = formula(small)
    return [
        Row("formula-16", first, peer("natural", prism.natural_ecmp), faster=50),
        Row("formula-16-collapsed", first, peer("collapsed", prism.collapsed_ecmp)),
        in_seconds("formula-48", formula(large), 10),
    ]
