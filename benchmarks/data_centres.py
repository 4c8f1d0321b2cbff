"""The rows on fat trees, chains and generated files."""

from collections.abc import Callable
from functools import cache

from gmpy2 import mpq

from benchmarks import expected, generated, prism
from benchmarks.measuring import Job, pnk, storm
from benchmarks.rows import Row
from pnk_language.topology import fattree, jellyfish

P = mpq(1, 1000)


@cache
def ecmp(k: int) -> Job:
    return pnk(f"ECMP, k = {k}", "ecmp", lambda: [expected.ecmp_on_a_fat_tree(k, P)], k=k)


@cache
def _storm_ecmp(style: str, k: int) -> Job:
    model = {
        "natural": prism.natural_ecmp,
        "shared draws": prism.shared_draws_ecmp,
        "collapsed": prism.collapsed_ecmp,
    }[style]
    return storm(f"Storm, {style}", lambda: model(k), ecmp(k).expected)


def _f10(k: int) -> Job:
    return pnk(f"F10, k = {k}", "f10", lambda: [expected.f10(k, P)], k=k)


def _chain(n: int) -> Job:
    return pnk(f"chain, n = {n:,}", "chain", lambda: [expected.chain(n)], n=n)


def _holds() -> list[object]:
    return ["holds"]


def scale(size: Callable[[int], int]) -> list[Row]:
    chain = _chain(size(16_384))
    storm_chain = storm("Storm", lambda: prism.chain(size(16_384)), chain.expected)
    title = f"F10, k = {size(48)}, without the library"
    by_hand = pnk(title, "f10_by_hand", _f10(size(48)).expected, k=size(48))
    return [
        Row("ecmp-16", ecmp(size(16)), _storm_ecmp("natural", size(16)), faster=20),
        Row("ecmp-16-shared", ecmp(size(16)), _storm_ecmp("shared draws", size(16))),
        Row(
            "ecmp-48", ecmp(size(48)), _storm_ecmp("collapsed", size(48)), faster=6, megabytes=1000
        ),
        Row("ecmp-64", ecmp(size(64)), seconds=20, megabytes=2000),
        Row("f10-16", _f10(size(16)), seconds=1.5),
        Row("f10-48", _f10(size(48)), seconds=2.6, megabytes=2000),
        Row("f10-48-by-hand", by_hand, seconds=2.6, megabytes=2000),
        Row("chain-16384", chain, storm_chain, faster=2),
        Row("chain-65536", _chain(size(65_536)), seconds=15, megabytes=1000),
        Row("small", pnk("one small check", "small", _holds), seconds=0.4),
    ]


def variants(k: int, switches: int) -> list[Row]:
    plain, destinations = ecmp(k), k * k // 2

    def variant(name: str, title: str, answers: Callable[[], list[object]]) -> Row:
        return Row(
            name, pnk(title, f"ecmp_{name.replace('-', '_')}", answers, k=k), plain, within=10
        )

    def enumerated(rate: Callable[[int], mpq], **bound: int) -> Callable[[], list[object]]:
        return lambda: [expected.ecmp(fattree(k), 1, rate, **bound)]

    everywhere = pnk(
        f"all {destinations} destinations in one query",
        "ecmp_all_destinations",
        lambda: plain.expected() * destinations,
        k=k,
    )
    walk = pnk(
        f"`mean_hops` of a random walk, {switches} switches of degree 6",
        "random_walk",
        lambda: [expected.hitting_time(jellyfish(switches, 6, 1), 1)],
        n=switches,
    )
    return [
        variant("paper-style", "`&` and `*` for `case` and `while`", plain.expected),
        variant("outer-var", "`var` around the loop", plain.expected),
        variant("renamed", "other fields, in another order", plain.expected),
        variant("port-rates", "a rate for each port", enumerated(lambda j: (j + 1) * P)),
        variant("bounded", "at most 2 failures", enumerated(lambda _: P, bound=2)),
        variant("equivalence", "`==` of two schemes, per packet", _holds),
        variant("order", "`<=` of two schemes, per packet", _holds),
        Row("all-destinations", everywhere, plain),
        Row("random-walk", walk, seconds=60),
    ]


def jobs(k: int, steps: int) -> list[Row]:
    def sweep(title: str, jobs: int) -> Job:
        return pnk(title, "sweep", answers, jobs, k=k, steps=steps)

    def answers() -> list[object]:
        return [expected.f10(k, step * P) for step in range(1, steps + 1)]

    title = f"F10, k = {k}, at {steps} rates, `--jobs 2`"
    return [Row("two-jobs", sweep(title, 2), sweep("`--jobs 1`", 1), faster=1.7)]


def generated_files(scale: int) -> list[Row]:
    def pair(name: str, title: str, make: Callable[..., str], size: float, times: int) -> list[Row]:
        once = pnk(title.format(size), lambda: make(size), _holds)
        larger = pnk(title.format(size * times), lambda: make(size * times), _holds)
        return [
            Row(name, once, seconds=5),
            Row(f"{name}-{times}x", larger, once, growth=1.5 * times),
        ]

    doubling = pnk("60 definitions, each used twice", lambda: generated.doubling(60), _holds)
    return [
        *pair("else-if", "{:,} `else if` arms", generated.else_if, 5 * scale, 10),
        *pair("sequence", "{:,} steps", generated.sequence, 50 * scale, 10),
        *pair("definitions", "{:,} chained definitions", generated.definitions, 5 * scale, 10),
        Row("doubling", doubling, seconds=5),
        # Ten times as much would be past the limit on a file's size.
        *pair("table", "a table of {:g} MB", generated.forwarding_table, scale / 200, 6),
    ]


def growth(sizes: list[int]) -> list[Row]:
    """The points of the plot. Each of Storm's models stops where its next run would be long."""
    largest = {"natural": 16, "shared draws": 16, "collapsed": 64}
    rows = [Row(f"growth/probnetkat/{k}", ecmp(k)) for k in sizes]
    for style, last in largest.items():
        rows += [
            Row(f"growth/Storm, {style}/{k}", _storm_ecmp(style, k)) for k in sizes if k <= last
        ]
    return rows
