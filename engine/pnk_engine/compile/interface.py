"""What the rule for one kind of term may ask of the compiler that calls it."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from pnk_engine.analysis.facts import Facts
from pnk_engine.analysis.known_values import KnownValues
from pnk_engine.analysis.tables import TableFinder
from pnk_engine.diagrams.large_loops import LargeLoops, Rounding
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import Rational


class MayCopy(Exception):
    """One input packet may give several output packets, which a diagram cannot say."""


class Mode(NamedTuple):
    """What a diagram is for.

    It shows only the `observed` fields of the output. `hop` gives what a hop of each length does.
    `is_whole` says that what follows a term is all the rest of the program, so that copies of a
    packet which must end up as one packet may be treated as one. With a `rounding`, the diagram is
    a bound, in which each outermost loop with a large chain is rounded that way.
    """

    observed: FieldSet
    hop: Callable[[Rational], Diagram] | None = None
    is_whole: bool = False
    in_loop: bool = False
    rounding: Rounding | None = None


class PartCompiler(Protocol):
    mode: Mode
    terms: Terms
    table_finder: TableFinder
    diagrams: Diagrams
    analysis: KnownValues
    large_loops: LargeLoops

    def run(self, term: Term, then: Diagram, facts: Facts) -> Diagram:
        """The diagram of `term; then`. It is right on the inputs that satisfy `facts`."""

    def in_mode(self, mode: Mode) -> "PartCompiler": ...

    def alone(self, term: Term, mode: Mode, facts: Facts) -> Diagram:
        """The diagram of `term` with nothing after it, and with the points of `facts` put in."""

    def condition(self, predicate: Term, facts: Facts) -> Diagram:
        """1 where the predicate holds and 0 elsewhere, with the points of `facts` put in."""

    def top(self, term: Term) -> int:
        """The first level that `term` touches. It commutes with the nodes above that."""
