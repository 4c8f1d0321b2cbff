"""From source text to verdicts, numbers and tables, against an oracle that shares no code.

The queries of a file share one solver. Every other file is solved with the thresholds lowered,
so that small programs take the ways that are meant for large ones.
"""

import time
from contextlib import suppress
from fractions import Fraction
from itertools import chain, combinations, product

import pytest

from pnk_engine import UndecidedError
from pnk_engine.terms.values import contains
from pnk_language.evaluation.errors import EvaluationError
from tests.fuzz.oracle import NONE, Oracle, TooLarge, chance, free_fields, is_below, is_named, total
from tests.fuzz.programs import DECLARATIONS, DROP, FIELDS, SKIP, Programs, source
from tests.fuzz.support import cases, naming
from tests.language.support import evaluator, questions

LOWERED = {
    "deciding.comparison.FIRST_STEP_LIMIT": 1,
    "deciding.alignment.LONG": 3,
    "diagrams.algebra.MOST_OVERLAP": 2,
    "diagrams.loop_chain.MANY_PLACES": 1,
    "diagrams.loop_parameters.FEW_CHAINS": 0,
    "compile.questions.MANY_HOPS": 1,
    "compile.settings.MANY_LINKS": 1,
    "compile.settings.STEPS_FOR_A_FIRST_TRY": 0,
    "compile.settings.STEPS_PER_LINK": 0,
    "analysis.known_values.MOST_FACTS": 2,
    "analysis.tables.MANY_ARMS": 2,
    "lasting.threshold.MANY_DRAWN": 1,
    "markov.absorption.SMALL": 1,
    "markov.absorption.THIN": 1,
    "markov.large.LARGE": 2,
    "markov.large.WIDE": 0,
    "markov.lumping.FULL_ROUNDS": 1,
    "sets.big_step.FEW_ARMS": 1,
}
SECONDS_FOR_A_CLAIM = 0.3
SETS_SAMPLED = 12
TINY = Fraction(1, 10**30)


def for_each_file(count, check):
    for index, rng in enumerate(cases(count)):
        with pytest.MonkeyPatch.context() as patch, suppress(TooLarge):
            for name, value in LOWERED.items() if index % 2 else ():
                patch.setattr(f"pnk_engine.{name}", value)
            check(rng, Programs(rng))


def exact(number):
    return Fraction(int(number.numerator), int(number.denominator))


def packets_over(fields):
    return list(product(*[chain(*FIELDS[field]) for field in fields]))


class Pair:
    """Two programs, on the packets that have just their fields."""

    def __init__(self, programs, ignored):
        self.used = sorted(set().union(*map(free_fields, programs)))
        self.shown = [field for field in self.used if not (ignored and is_named(field, ignored))]
        self.programs, self.oracle = programs, Oracle(FIELDS)
        self.packets = packets_over(self.used)

    def rows(self, inputs):
        named = [dict(zip(self.used, packet, strict=True)) for packet in inputs]
        start = frozenset(tuple(packet.get(f, 0) for f in FIELDS) for packet in named)
        slots = [list(FIELDS).index(field) for field in self.shown]
        return [
            total(
                (frozenset(tuple(packet[s] for s in slots) for packet in output), weight)
                for output, weight in self.oracle.run(program, start).items()
            )
            for program in self.programs
        ]

    def holds_on(self, claim, inputs):
        left, right = self.rows(inputs)[:: -1 if claim == ">=" else 1]
        return left == right or (claim != "==" and is_below(left, right))

    def assert_holds(self, claim, most, rng):
        """On every packet, and on a sample of the sets of each size up to `most`."""
        for size in range(1, min(most, len(self.packets)) + 1):
            sample = [rng.sample(self.packets, size) for _ in range(SETS_SAMPLED)]
            for inputs in combinations(self.packets, 1) if size == 1 else sample:
                assert self.holds_on(claim, inputs), (claim, self.used, inputs)

    def assert_replays(self, claim, found):
        rows = self.rows(_values(found.input, self.used))
        left, right = [chance(row, found.event, _values(found.output, self.shown)) for row in rows]
        assert (exact(found.left), exact(found.right)) == (left, right)
        assert {"==": left != right, "<=": left > right, ">=": left < right}[claim]


def _values(packets, fields):
    named = [{field.name: value for field, value in packet.items()} for packet in packets]
    assert all(sorted(packet) == fields for packet in named)
    return frozenset(tuple(packet[field] for field in fields) for packet in named)


def check_verdicts(rng, programs):
    first = programs.any()
    versions = [first, programs.near(first), programs.near(programs.near(first))]
    pairs = [(0, 1), (1, 2), (2, 0)]
    ignored = rng.choice([None, None, programs.fields[0], programs.fields[-1].partition("[")[0]])
    options = f" ignoring {ignored}" * bool(ignored) + rng.choice(["", "", "", " per packet"])
    text = DECLARATIONS + "".join(f"let p{i} = {source(p, rng)}\n" for i, p in enumerate(versions))
    text += "".join(f"compare p{i}, p{j}{options}\n" for i, j in pairs)
    with naming(text):
        model = evaluator(text)
        asked = [questions(model, index)[0] for index in range(len(pairs))]
        for (i, j), (left, right, ignoring, per_packet) in zip(pairs, asked, strict=True):
            pair = Pair([versions[i], versions[j]], ignored)
            for claim in ("==", "<=", ">="):
                pair.holds_on(claim, pair.packets[:2])  # gives up early on what is too large
                model.solver.deadline = time.monotonic() + SECONDS_FOR_A_CLAIM
                try:
                    found = model.solver.check(
                        left, claim, right, ignoring=ignoring, per_packet=per_packet
                    ).counterexample
                except UndecidedError:
                    continue
                if found:
                    pair.assert_replays(claim, found)
                pair.assert_holds(
                    claim, len(found.input) - 1 if found else 1 if per_packet else 4, rng
                )


def test_verdicts_are_right_and_counterexamples_replay_and_are_smallest():
    for_each_file(40, check_verdicts)


def deliveries(program, inputs, hop=SKIP):
    """For each input. The field `hops` starts at 0."""
    oracle = Oracle([*FIELDS, "hops"], hop)
    starts = [frozenset([(*[packet.get(f, 0) for f in FIELDS], 0)]) for packet in inputs]
    return [1 - oracle.run(program, start).get(NONE, 0) for start in starts]


def inputs_of(*programs):
    used = sorted(set().union(*map(free_fields, programs)))
    return [dict(zip(used, packet, strict=True)) for packet in packets_over(used)]


def answer(model, index):
    """A number, or the code of the error."""
    try:
        return exact(questions(model, index)[0].value)
    except EvaluationError as failure:
        return failure.diagnostic.code


def the_only(values):
    return values[0] if len(set(values)) == 1 else "depends-on-input"


def mean_hops(program, inputs):
    """The slope of delivery against a tiny loss at each hop."""
    lossy = deliveries(program, inputs, ("choice", (TINY, 1 - TINY), DROP, SKIP))
    slopes = zip(deliveries(program, inputs), lossy, strict=True)
    means = [
        ((whole - less) / TINY / whole).limit_denominator(10**11) for whole, less in slopes if whole
    ]
    return the_only(means) if len(means) == len(inputs) else None


def check_numbers(rng, programs):
    body, allowed, bound = programs.any(), programs.test(), rng.randint(0, 3)
    start = [("set", *programs.setting(f)) for f in programs.fields if rng.random() < 0.9]
    program, inputs = ("seq", SKIP, *start, body), inputs_of(body, allowed)
    text = f"{DECLARATIONS}let body = {source(body, rng)}\n"
    text += f"let p = {source(('seq', SKIP, *start), rng)}; body\n"
    text += f"show prob(p)\nshow min_prob({source(allowed, rng)}, body)\n"
    text += f"show prob(p, {bound})\nshow mean_hops(p)\n"
    arms = [part for n in range(bound) for part in (("test", "hops", n, n), ("set", "hops", n + 1))]
    passing = [p for p, passes in zip(inputs, deliveries(allowed, inputs), strict=True) if passes]
    ever, least = deliveries(program, inputs), min(deliveries(body, passing), default=None)
    with naming(text):
        model = evaluator(text)
        assert answer(model, 0) == the_only(ever)
        assert answer(model, 1) == least or not passing
        if (within := answer(model, 2)) == "copies-packets":
            assert programs.copies
            return
        assert within == the_only(deliveries(program, inputs, ("case", *arms, DROP)))
        if not any(ever):
            assert answer(model, 3) == "never-delivered"
        elif isinstance(mean := mean_hops(program, inputs), Fraction):
            assert answer(model, 3) == pytest.approx(mean, rel=1e-9)


def test_probabilities_and_hop_counts_are_right():
    for_each_file(120, check_numbers)


def check_table(rng, programs):
    program = programs.any()
    text = f"{DECLARATIONS}show {source(program, rng)}"
    pair = Pair([program], None)
    rows = {packet: pair.rows([packet])[0] for packet in pair.packets}
    with naming(text):
        model = evaluator(text)
        table = model.solver.table(questions(model)[0].value, 10**6, 10**6)
        for packet, row in rows.items():
            named = dict(zip(pair.used, packet, strict=True))
            classes = [
                each
                for each in table.classes
                if all(contains(values, named[f.name]) for f, values in each.conditions.items())
            ]
            assert len(classes) == (row != {NONE: 1})
            assert classes or table.drops_others
            for each in classes:
                assert exact(each.delivered) == 1 - row.get(NONE, 0)
                assert row == total(
                    (_changed(named, outcome.packets), exact(outcome.probability))
                    for outcome in each.outcomes
                )


def _changed(packet, outputs):
    changes = [{field.name: value for field, value in output.items()} for output in outputs]
    return frozenset(tuple((packet | change).values()) for change in changes)


def test_tables_are_right():
    for_each_file(80, check_table)
