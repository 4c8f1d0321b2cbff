"""The relations between two programs that a claim such as `a == b <= c` is made of.

On sets of packets a relation can hold on the fields of its two programs, and fail once a packet
has another field. So `a == b` and `b == c` do not prove `a == c`, which is checked as well.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from pnk_engine import Field, Relation, Terms
from pnk_language.evaluation.questions import ProgramCheck


class ClaimPart(NamedTuple):
    """`left` and `right` count the claim's programs from 0. Only a chain's parts have a `name`."""

    left: int
    relation: Relation
    right: int
    name: str

    @property
    def is_implied(self) -> bool:
        return self.right > self.left + 1


def parts_of(claim: ProgramCheck, terms: Terms) -> Iterator[ClaimPart]:
    """The relations as written, then those that they imply but do not prove."""
    count = len(claim.relations)
    for left, relation in enumerate(claim.relations):
        name = f"relation {left + 1} of {count}, `{relation}`" if count > 1 else ""
        yield ClaimPart(left, relation, left + 1, name)
    if claim.per_packet:
        # One packet's outcome does not depend on fields that neither program uses.
        return

    @cache
    def fields(left: int, right: int) -> frozenset[Field]:
        return frozenset(terms.used_fields(claim.programs[left], claim.programs[right]))

    for distance in range(2, count + 1):
        for left in range(count + 1 - distance):
            right = left + distance
            implied = _implied_by(claim.relations[left:right])
            if implied and not _follows(left, right, fields):
                name = f"the implied `{implied}` between programs {left + 1} and {right + 1}"
                yield ClaimPart(left, implied, right, name)


def _implied_by(relations: Sequence[Relation]) -> Relation | None:
    """What a chain says of its two ends."""
    steps = [relation for relation in relations if relation != "=="]
    if len(steps) <= 1:
        return steps[0] if steps else "=="
    if set(steps) <= {"<", "<="}:
        return "<" if "<" in steps else "<="
    if set(steps) <= {">", ">="}:
        return ">" if ">" in steps else ">="
    return None


def _follows(left: int, right: int, fields: Callable[[int, int], frozenset[Field]]) -> bool:
    """On one and the same set of fields, the relations are transitive."""
    return any(
        fields(left, middle) == fields(middle, right) == fields(left, right)
        for middle in range(left + 1, right)
    )
