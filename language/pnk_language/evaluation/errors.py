"""An error on its way out of an evaluation.

A `Refusal` gains a place and becomes a `PlacedError`, which collects the calls that it passes.
`reported` then moves it to a place that the user can change, and callers see an `EvaluationError`.
"""

from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from pnk_language.diagnostics import Related, SourceDiagnostic, Span
from pnk_language.names.symbols import Unit
from pnk_language.syntax import tree
from pnk_language.text import Source
from pnk_language.values.kinds import Arguments, FailureModel, Function, Value
from pnk_language.values.refusals import STATED_CODE

_INNER_CALLS_SHOWN: Final = 8
_OUTER_CALLS_SHOWN: Final = 3


class Invocation(NamedTuple):
    source: Source
    node: tree.Call
    function: Function
    arguments: Arguments


class PlacedError(Exception):
    """Has a place, and collects `calls`, innermost first. `value` is one of the wrong kind."""

    def __init__(self, diagnostic: SourceDiagnostic, value: Value | None = None) -> None:
        super().__init__(diagnostic)
        self.diagnostic, self.value = diagnostic, value
        self.calls: list[Invocation] = []


class EvaluationError(Exception):
    """What callers of `Evaluator` see."""

    def __init__(self, diagnostic: SourceDiagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic

    def __str__(self) -> str:
        return self.diagnostic.message


def reported(
    fault: PlacedError, units: Sequence[Unit], text: Callable[[Value], str]
) -> SourceDiagnostic:
    """Any error in the library, and an `error(…)` in any imported file, goes to the user's call."""
    error, calls = fault.diagnostic, fault.calls
    library = {unit.file: unit for unit in units if unit.is_library}
    left_behind = library
    if error.code == STATED_CODE:
        left_behind = {below.file: below for unit in units for below in unit.imports.values()}
    if error.file in left_behind:
        own = next((n for n, c in enumerate(calls) if c.source.file not in left_behind), None)
        # A constant of an imported file is evaluated with no call from the root file.
        if own is None and error.file in library:
            own = next((n for n, c in enumerate(calls) if c.source.file not in library), None)
        if own is not None:
            call, message = calls[own], error.message
            if error.code != STATED_CODE:
                message = f"in `{call.function.name}`: {message}"
            culprit = left_behind[error.file].source.excerpt(error.span)
            span = _argument_at_fault(culprit, calls[: own + 1]) or call.node.span
            error = SourceDiagnostic(call.source.file, span, error.code, message)
    # The library's calls of its own functions tell a user nothing.
    told = [c for c in calls if c.source.file not in library or c.function.origin == "user"]
    return error._replace(related=(*error.related, *_call_notes(told, text)))


def _argument_at_fault(culprit: str, calls: Sequence[Invocation]) -> Span | None:
    """Of the last of `calls`. `culprit` is the text that the error lies on, inside the first.

    A parameter is followed outwards for as long as each call hands on one of its own. Failing
    that, a scheme or a failure model is at fault if the error arose while it ran.
    """
    for call in calls:
        name = culprit.partition("(")[0]
        if name not in call.function.parameters[: len(call.arguments)]:
            break
        argument = call.node.arguments[call.function.parameters.index(name)]
        culprit = call.source.excerpt(argument.span)
    else:
        return argument.span
    running = [call.function for call in calls]
    for argument, value in zip(calls[-1].node.arguments, calls[-1].arguments, strict=True):
        held = [cause for _, cause in value.causes] if type(value) is FailureModel else [value]
        if any(function in running for function in held):
            return argument.span
    return None


def _call_notes(calls: Sequence[Invocation], text: Callable[[Value], str]) -> list[Related]:
    left_out = len(calls) - _INNER_CALLS_SHOWN - _OUTER_CALLS_SHOWN
    if left_out > 0:
        calls = [*calls[:_INNER_CALLS_SHOWN], *calls[-_OUTER_CALLS_SHOWN:]]
    notes = []
    for index, call in enumerate(calls):
        pairs = zip(call.function.parameters, call.arguments, strict=False)
        given = ", ".join(f"{name} = {text(value)}" for name, value in pairs)
        message = f"in the call {call.function.name}({given})"
        if left_out > 0 and index == _INNER_CALLS_SHOWN:
            message += f", through {left_out} more"
        notes.append(Related(call.source.file, call.node.span, message))
    return notes
