"""Makes values of the language from the data that callers pass from Python."""

import numbers
from collections.abc import Sequence

from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import Rational
from pnk_language.builtins.runtime import Runtime
from pnk_language.quantities import whole_if_possible
from pnk_language.text import composed
from pnk_language.topology import Topology
from pnk_language.values.kinds import (
    INF,
    FailureModel,
    Function,
    IndirectNumber,
    ListValue,
    Value,
)


def from_python(runtime: Runtime, value: object) -> Value:
    """Raises `TypeError` for what the language has no value for, such as an inexact `float`."""
    if isinstance(value, bool):
        return runtime.boolean(value)
    if isinstance(value, int):
        return int(value)
    if isinstance(value, numbers.Rational):
        return whole_if_possible(Rational(int(value.numerator), int(value.denominator)))
    if isinstance(value, str):
        return composed(value)
    if isinstance(value, Topology):
        return runtime.topologies.setdefault((value,), value)
    if isinstance(
        value, Term | Field | Family | Function | ListValue | FailureModel | IndirectNumber
    ):
        return value
    if isinstance(value, float) and value == INF:
        return INF
    if isinstance(value, range) and value.step == 1:
        return runtime.lists[value]
    if isinstance(value, Sequence):
        return runtime.lists[tuple([from_python(runtime, item) for item in value])]
    raise TypeError(f"the language has no value for a {type(value).__name__}")
