"""Python's numbers, lists and graphs as values of the language."""

import math
import numbers
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias

from pnk_language.topology import Topology, TopologyError
from pnk_language.topology.graphs import from_networkx
from probnetkat.api.errors import ModelError, ModelWarning, warn

Number: TypeAlias = int | float | Fraction | Decimal

# As for brackets in source text. It also stops at a list that contains itself.
MAX_NESTING = 500


@dataclass(frozen=True)
class Expression:
    """Source text as the value of a parameter, as with `--set`. A plain `str` is a string."""

    text: str


def _refuse(value: object) -> NoReturn:
    raise TypeError(f"a {type(value).__name__} cannot be a value here")


def to_language(
    value: object, otherwise: Callable[[object], object] = _refuse, depth: int = 0
) -> Any:
    """A `float` is the decimal that it prints as, so 0.1 is 1/10, as in a model."""
    if depth > MAX_NESTING:
        raise ValueError(f"lists are nested past the limit of {MAX_NESTING}")
    value = without_numpy_shape(value)
    if isinstance(value, bool | str | range | Topology):
        return value
    if isinstance(value, numbers.Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
        return exact.numerator if exact.denominator == 1 else exact
    if _is_a(value, "numpy", "bool_"):
        return bool(value)
    if isinstance(value, numbers.Real | Decimal):
        if value != value or value == -math.inf:
            raise ValueError(f"{value} is not a number of the language")
        return math.inf if value == math.inf else to_language(Fraction(Decimal(str(value))))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if _is_a(value, "networkx", "Graph"):
        try:
            topology = from_networkx(value)
        except TopologyError as error:
            raise ModelError(str(error)) from None
        for message in topology.warnings:
            warn(ModelWarning(message))
        return topology
    if isinstance(value, Sequence):
        items = []
        for item in value:
            items.append(to_language(item, otherwise, depth + 1))
        return tuple(items)
    return otherwise(value)


def without_numpy_shape(value: Any) -> object:
    """An array as a list of its rows, or as a scalar if it has no dimension.

    `tolist` would widen a `float32`, which then prints as another decimal.
    """
    if not _is_a(value, "numpy", "ndarray"):
        return value
    if value is getattr(sys.modules.get("numpy.ma"), "masked", None):
        raise ValueError("a masked entry has no value")
    if not value.ndim:
        return without_numpy_shape(value[()])
    # Each row of a matrix is a matrix again, without end.
    return list(value.A if _is_a(value, "numpy", "matrix") else value)


def _is_a(value: object, module: str, name: str) -> bool:
    """A library that has not been imported has made no values, and is slow to import."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))
