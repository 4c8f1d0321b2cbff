"""A workbench for Probabilistic NetKAT: exact verdicts and probabilities for networks.

>>> import probnetkat
>>> probnetkat.loads("param loss = 1/10  show prob(drop +[loss] skip)").run()[0].value
Fraction(9, 10)

The names in `__all__` are public. The modules of this package are not.
"""

# ruff: noqa: F405
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from probnetkat.api import *  # noqa: F403

    __version__: str
else:
    # Loaded at first use, because `pnk` and each worker import this package too.
    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name == "__version__":
            return import_module("importlib.metadata").version("probnetkat")
        if name not in __all__:
            raise AttributeError(f"module 'probnetkat' has no attribute {name!r}")
        return getattr(import_module("probnetkat.api"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "Counterexample",
    "Diagnostic",
    "Expression",
    "Field",
    "Matrix",
    "Model",
    "ModelError",
    "ModelWarning",
    "Program",
    "Result",
    "Results",
    "Undecided",
    "load",
    "loads",
]
