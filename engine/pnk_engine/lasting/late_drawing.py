"""The way into this folder. The rest is imported only for a program that may need it."""

from typing import TYPE_CHECKING

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import Mode
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.lasting.threshold import reads_many_fields
from pnk_engine.terms.kinds import Term

if TYPE_CHECKING:
    from pnk_engine.lasting.questions import TripQuestions


class LateDrawing(Compilation):
    """A compilation that tries trips on a whole program with many lasting draws."""

    def whole(self, program: Term, mode: Mode, facts: Facts, then: Diagram) -> Diagram:
        found = reads_many_fields(program) and self.trips().diagram(program, mode, facts, then)
        return found or self.from_the_back(program, mode, facts, then)

    def trips(self) -> "TripQuestions":
        from pnk_engine.lasting.questions import TripQuestions

        return TripQuestions(self)
