"""Answers for every rate at once, against the oracle at single rates."""

from dataclasses import dataclass
from fractions import Fraction

from probnetkat.results import Limits
from tests.fuzz.oracle import is_program
from tests.fuzz.programs import DECLARATIONS, Programs, source
from tests.fuzz.support import naming
from tests.fuzz.test_verdicts_from_source import Pair, deliveries, exact, for_each_file, inputs_of
from tests.workbench.jobs.support import answer_to

SECONDS_FOR_A_CLAIM = 0.5
# Some touch 0 or 1 inside the interval, at a rational or an irrational point.
WEIGHTS = {
    "p": lambda p: p,
    "1 - p": lambda p: 1 - p,
    "p * p": lambda p: p * p,
    "p / (1 + p)": lambda p: p / (1 + p),
    "1/2": lambda _: Fraction(1, 2),
    "4 * p * (1 - p)": lambda p: 4 * p * (1 - p),
    "(2 * p ^ 2 - 1) ^ 2": lambda p: (2 * p**2 - 1) ** 2,
    "min([3 * p, 1])": lambda p: min(3 * p, Fraction(1)),
}


@dataclass(frozen=True)
class Chance:
    text: str
    is_rest: bool

    def __str__(self):
        return f"(1 - ({self.text}))" if self.is_rest else f"({self.text})"

    def at(self, rate):
        return 1 - WEIGHTS[self.text](rate) if self.is_rest else WEIGHTS[self.text](rate)


class ProgramsWithARate(Programs):
    def coin(self, heads, tails):
        text = self.rng.choice(list(WEIGHTS))
        return ("choice", (Chance(text, False), Chance(text, True)), heads, tails)


def at(program, rate):
    if program[0] == "choice":
        weights = tuple(w.at(rate) if isinstance(w, Chance) else w for w in program[1])
        program = ("choice", weights, *program[2:])
    return tuple(at(part, rate) if is_program(part) else part for part in program)


def rates_in(region, rng):
    """Its rational ends that belong, a point beside each end, and one at random."""
    low, high = exact(region.start.high), exact(region.end.low)
    ends = zip((region.start, region.end), region.closed, strict=True)
    found = {exact(end.low) for end, is_closed in ends if is_closed and not end.width}
    shares = [Fraction(1, 1000), Fraction(999, 1000), Fraction(rng.randint(1, 96), 97)]
    inside = [(low + (high - low) * share).limit_denominator(10**6) for share in shares]
    return found | {rate for rate in inside if low < rate < high}


def check_formulas(rng, _):
    programs = ProgramsWithARate(rng)
    program = programs.coin(programs.any(), programs.any())
    text = f"{DECLARATIONS}show min_prob(skip, {source(program, rng)}) for p in between(0, 1)"
    with naming(text):
        for region, formula in answer_to(text).rates.formula:
            for rate in rates_in(region, rng):
                least = min(deliveries(at(program, rate), inputs_of(program)))
                assert exact(formula.at(rate)) == least, rate


def test_a_formula_has_the_value_that_each_rate_has_on_its_own():
    for_each_file(40, check_formulas)


def check_relations(rng, _):
    programs = ProgramsWithARate(rng)
    first = programs.any()
    other = programs.near(first)
    sides = [programs.coin(first, other), programs.coin(first, rng.choice([other, ("drop",)]))]
    per_packet = rng.random() < 0.6
    query = "compare " + ", ".join(source(side, rng) for side in sides) + " per packet" * per_packet
    text = f"{DECLARATIONS}{query} for p in between(0, 1)"
    with naming(text):
        answer = answer_to(text, Limits(SECONDS_FOR_A_CLAIM, 0))
        assert answer.status != "error"
        for region, relation in answer.rates.pieces if answer.rates else ():
            for rate in rates_in(region, rng) if relation != "undecided" else ():
                pair = Pair([at(side, rate) for side in sides], None)
                for claim, holding in ("<=", ("<", "==")), (">=", (">", "==")):
                    if relation in holding:
                        pair.assert_holds(claim, 1 if per_packet else 2, rng)
                    elif per_packet:
                        assert not all(pair.holds_on(claim, [one]) for one in pair.packets), rate
                    else:
                        plain = f"{DECLARATIONS}{query} for p in [{rate}]"
                        there = answer_to(plain, Limits(SECONDS_FOR_A_CLAIM, 0))
                        assert there.relation in (relation, None), rate


def test_each_region_has_the_relation_that_its_rates_have_on_their_own():
    for_each_file(24, check_relations)
