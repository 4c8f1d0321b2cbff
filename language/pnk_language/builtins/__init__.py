"""The built-in names. To add one, write a function in this folder with `@builtin`.

Its docstring is what editors show. Its annotations say which kinds of argument it takes,
and those are checked before it runs. Knows no syntax tree and no declared name.
"""

from pnk_language.builtins import (
    basics,
    display,
    links,
    marks,
    measures,
    private,
    topologies,
    traffic,
    trips,
)
from pnk_language.builtins.registry import BUILTINS, Builtin

MEASURES = measures.MEASURES + trips.TRIP_MEASURES
"""The built-ins that call the solver."""

__all__ = [
    "BUILTINS",
    "MEASURES",
    "Builtin",
    "basics",
    "display",
    "links",
    "marks",
    "private",
    "topologies",
    "traffic",
]
