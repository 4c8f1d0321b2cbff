"""What a program is made from, besides its files, and a picklable copy of all of it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from pnk_engine.weights.rational import Rational
from pnk_language.files import Recording
from pnk_language.topology import Topology

if TYPE_CHECKING:
    from fractions import Fraction

PythonValue: TypeAlias = "int | Rational | Fraction | str | Topology | Sequence[PythonValue]"
"""A value from Python. `True` and `False` are the booleans."""


class Inputs(NamedTuple):
    """`settings` (expressions) and `values` override the `param`s of the same names."""

    file: str
    files: Recording
    settings: Mapping[str, str]
    values: Mapping[str, PythonValue]


class Snapshot(NamedTuple):
    """Enough to load the same program on a machine that has none of its files."""

    inputs: Inputs
    digest: str
