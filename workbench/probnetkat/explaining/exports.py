"""The Markov chain of a `prob` query, as a PRISM model or a Matrix Market file."""

from collections.abc import Callable, Iterator
from typing import Literal, TypeAlias

from pnk_engine import Field, Packet, Rational
from pnk_engine.explain.delivery import DELIVERED, DROPPED, START, DeliveryChain
from probnetkat.jobs.session import Session
from probnetkat.wording.escaping import visible
from probnetkat.wording.notation import in_order
from probnetkat.wording.numbers import exact, scientific

Format: TypeAlias = Literal["prism", "mtx"]

ROLES = {START: "start", DELIVERED: "delivered", DROPPED: "dropped"}
# PRISM's integers have 32 bits. With a decimal point, exact tools still read every digit.
LARGEST_INTEGER = 2**31 - 1
DIGITS_OF_A_DOUBLE = 17
MOST_VALUES = 8


def export(session: Session, chain: DeliveryChain, title: str, kind: Format) -> str:
    def spell(field: Field, value: int) -> str:
        return str(value) if field is chain.hops else session.evaluator.spell(field, value)

    names = [ROLES.get(state) or _name(sets, spell) for state, sets in enumerate(chain.sets)]
    lines = (_prism if kind == "prism" else _matrix_market)(chain, names, title)
    # Neither format says what its encoding is.
    return "".join(
        visible(line).encode("ascii", "backslashreplace").decode() + "\n" for line in lines
    )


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
    return f"{weight.numerator}.0/{weight.denominator}.0"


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
