"""Plain data that crosses processes and outlives workers. It holds no term or syntax tree.

Knows nothing of how a result is computed or shown.
"""

from probnetkat.results.answers import (
    Answer,
    Distribution,
    DistributionRow,
    FieldValue,
    Grid,
    OutputSet,
    Packet,
    ReportedCounterexample,
    Status,
)
from probnetkat.results.limits import Limits
from probnetkat.results.models import ModelSource
from probnetkat.results.queries import (
    MOST_RUNS,
    Bindings,
    Kind,
    Outline,
    QueryInfo,
    QueryResult,
    overall,
    worst,
)

__all__ = [
    "MOST_RUNS",
    "Answer",
    "Bindings",
    "Distribution",
    "DistributionRow",
    "FieldValue",
    "Grid",
    "Kind",
    "Limits",
    "ModelSource",
    "Outline",
    "OutputSet",
    "Packet",
    "QueryInfo",
    "QueryResult",
    "ReportedCounterexample",
    "Status",
    "overall",
    "worst",
]
