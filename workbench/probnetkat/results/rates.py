"""What a query with `for p in between(a, b)` comes to, region by region."""

from typing import NamedTuple

from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import Bounds
from pnk_language.values.quotients import Quotient


class RateRegion(NamedTuple):
    """Each end is enclosed, tightly if it is rational. `closed` says whether each belongs."""

    start: Bounds
    end: Bounds
    closed: tuple[bool, bool]


class RatePiece(NamedTuple):
    """`outcome` is a formula, a verdict, a relation, or the text of any other value."""

    region: RateRegion
    outcome: Quotient | str


class RateAnswer(NamedTuple):
    """The `pieces` ascend and fill the interval, and no two neighbours have one outcome.

    The answer's counterexamples, worst packet and run are those at the rate `witness`.
    """

    variable: str
    pieces: tuple[RatePiece, ...]
    witness: Rational | None = None

    @property
    def formula(self) -> list[tuple[RateRegion, Quotient]] | None:
        """`None` unless there is one in every piece."""
        found = [(region, each) for region, each in self.pieces if isinstance(each, Quotient)]
        return found if len(found) == len(self.pieces) else None

    @property
    def texts(self) -> list[tuple[RateRegion, str]]:
        """Each outcome in full."""
        return [
            (region, each if isinstance(each, str) else each.text(self.variable))
            for region, each in self.pieces
        ]

    def where(self, outcome: str) -> list[RateRegion]:
        return [piece.region for piece in self.pieces if piece.outcome == outcome]
