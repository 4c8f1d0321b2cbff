"""Terms in, exact answers out. Knows no text, file, process or editor."""

from pnk_engine.answers import (
    CopiesPackets,
    DependsOnInput,
    EngineCounterexample,
    Estimate,
    InputClass,
    Minimum,
    NeverDelivered,
    NoSuchPacket,
    Ordering,
    Outcome,
    Relation,
    Table,
    Unanswerable,
    Verdict,
)
from pnk_engine.budget import UndecidedError
from pnk_engine.deep import deep_work
from pnk_engine.solver import Solver
from pnk_engine.terms.fields import Family, Field, Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import Rational

__all__ = [
    "CopiesPackets",
    "DependsOnInput",
    "EngineCounterexample",
    "Estimate",
    "Family",
    "Field",
    "InputClass",
    "Minimum",
    "NeverDelivered",
    "NoSuchPacket",
    "Ordering",
    "Outcome",
    "Packet",
    "Rational",
    "Relation",
    "Solver",
    "Table",
    "Term",
    "Terms",
    "Unanswerable",
    "UndecidedError",
    "Verdict",
    "deep_work",
]
