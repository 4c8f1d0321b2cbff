"""Why an answer is what it is: runs that show a failure, and the chains behind a number.

Nothing here takes part in a verdict.
"""

from pnk_engine.explain.runs import Circle, Draw, Drop, Frame, Move, Run, Step, Trail, Write
from pnk_engine.explain.witness import Witness, loss_witness, witness

__all__ = [
    "Circle",
    "Draw",
    "Drop",
    "Frame",
    "Move",
    "Run",
    "Step",
    "Trail",
    "Witness",
    "Write",
    "loss_witness",
    "witness",
]
