"""The built-in names. To add one, write a function in this folder with `@builtin`.

Its docstring is what editors show. Its annotations say which kinds of argument it takes,
and those are checked before it runs. Knows no syntax tree and no declared name.
"""

from pnk_language.builtins import basics, measures, private, topologies
from pnk_language.builtins.measures import MEASURES
from pnk_language.builtins.registry import BUILTINS, Builtin

__all__ = ["BUILTINS", "MEASURES", "Builtin", "basics", "measures", "private", "topologies"]
