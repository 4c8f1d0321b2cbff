"""The Markov chain of a `prob` query, as a PRISM model or a Matrix Market file."""

from collections.abc import Callable, Iterator
from typing import Literal, TypeAlias

from pnk_engine import Field, Packet, Rational
from pnk_engine.chains.delivery import DELIVERED, DROPPED, START, DeliveryChain
from probnetkat.jobs.session import Session
from probnetkat.reports.escaping import visible
from probnetkat.wording.notation import in_order
from probnetkat.wording.numbers import exact, scientific

ExportFormat: TypeAlias = Literal["prism", "mtx"]

ROLES = {START: "start", DELIVERED: "delivered", DROPPED: "dropped"}
# PRISM's integers have 32 bits. With a decimal point, exact tools still read every digit.
LARGEST_INTEGER = 2**31 - 1
DIGITS_OF_A_DOUBLE = 17
# PRISM reads a literal as a double, and every whole number of this many digits is finite as one.
MOST_FINITE_DIGITS = 308
# Matrix Market allows 1,024 characters in a line.
LONGEST_LINE = 1_000
MOST_VALUES = 8


def export(session: Session, chain: DeliveryChain, title: str, kind: ExportFormat) -> str:
    def spell(field: Field, value: int) -> str:
        return str(value) if field is chain.hops else session.evaluator.spell(field, value)

    names = [ROLES.get(state) or _name(sets, spell) for state, sets in enumerate(chain.sets)]
    if kind == "prism":
        lines = [*map(_in_ascii, _prism(chain, names, title))]
    else:
        long_lines = map(_in_ascii, _matrix_market(chain, names, title))
        lines = [_continued(line) for line in long_lines]
    return "\n".join(lines) + "\n"


def _in_ascii(line: str) -> str:
    """Neither format says what its encoding is."""
    return visible(line).encode("ascii", "backslashreplace").decode()


def _continued(line: str) -> str:
    """Only a comment can be too long. It goes on in lines that start with `%+`."""
    return "\n%+".join(line[at : at + LONGEST_LINE] for at in range(0, len(line), LONGEST_LINE))


def _name(sets: list[tuple[Packet, ...]], spell: Callable[[Field, int], str]) -> str:
    """Where several packets share a state, a field lists the values that it has among them."""
    packets = []
    for alike in zip(*sets, strict=True):
        fields = []
        for field in in_order(alike[0]):
            values = sorted({packet[field] for packet in alike})
            texts = [spell(field, value) for value in values[:MOST_VALUES]]
            listed = ", ".join(texts + ["..."] * (len(values) > MOST_VALUES))
            fields.append(f"{field.name} = {listed if len(values) == 1 else f'[{listed}]'}")
        packets.append(f"{{{', '.join(fields)}}}")
    return " and ".join(packets)


def _prism(chain: DeliveryChain, names: list[str], title: str) -> Iterator[str]:
    yield f"// {title}"
    yield '// Its value is P=? [F "delivered"].'
    yield from ("dtmc", "", "module packet", f"  s : [0..{len(names) - 1}] init {START};")
    for state, (row, name) in enumerate(zip(chain.rows, names, strict=True)):
        moves = " + ".join(f"{_quotient(row[target])}:(s'={target})" for target in sorted(row))
        yield f"  [] s={state} -> {moves}; // {name}"
    yield from ("endmodule", "", f'label "delivered" = s={DELIVERED};')
    yield f'label "dropped" = s={DROPPED};'


def _quotient(weight: Rational) -> str:
    if weight.denominator <= LARGEST_INTEGER:
        return exact(weight)
    above, below = str(weight.numerator), str(weight.denominator)
    if len(below) <= MOST_FINITE_DIGITS:
        return f"{above}.0/{below}.0"
    # Both are divided by the same power of ten, which loses no digit.
    return f"0.{above.zfill(len(below))}/0.{below}"


def _matrix_market(chain: DeliveryChain, names: list[str], title: str) -> Iterator[str]:
    """The format has no fractions, so a comment gives the exact value of each rounded entry."""
    weights = sorted({weight for row in chain.rows for weight in row.values()})
    entries = {weight: scientific(weight, DIGITS_OF_A_DOUBLE) for weight in weights}
    yield "%%MatrixMarket matrix coordinate real general"
    yield f"% {title}"
    yield f"% Its value is the probability of getting from state {START + 1} to {DELIVERED + 1}."
    yield from (f"% state {state}: {name}" for state, name in enumerate(names, 1))
    rounded = [weight for weight in weights if Rational(entries[weight]) != weight]
    yield from (f"% {entries[weight]} stands for {exact(weight)}" for weight in rounded)
    yield f"{len(names)} {len(names)} {sum(map(len, chain.rows))}"
    for state, row in enumerate(chain.rows, 1):
        yield from (f"{state} {target + 1} {entries[row[target]]}" for target in sorted(row))
