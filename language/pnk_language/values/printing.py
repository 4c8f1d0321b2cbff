"""Values as a user would write them. The cost is that of the text, however large the value."""

from collections.abc import Callable, Iterable, Iterator
from typing import Final, NamedTuple, TypeAlias

from gmpy2 import mpz

from pnk_engine.terms import kinds
from pnk_engine.terms.graph_questions import AreConnected
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.values import Values, intervals
from pnk_engine.weights.cells import current_cell
from pnk_engine.weights.formula import Formula
from pnk_engine.weights.rational import ONE, Rational
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import FailureModel, IndirectNumber, ListValue, Value
from pnk_language.values.quotients import Quotient

Namer: TypeAlias = Callable[[Term], str | None]

_LONGEST_RANGE_SPELT_OUT: Final = 64
_LONGEST_TEXT: Final = 10_000_000


class _Words(str):
    """Finished text, as opposed to a string value."""

    __slots__ = ()


class _Bracketed(NamedTuple):
    """A term that needs brackets unless it has a name."""

    term: Term


_Part: TypeAlias = Value | Bounds | Formula | _Bracketed


def string_literal(value: str) -> str:
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'


def value_text(value: Value | Bounds, limit: int | None = 200, name_of: Namer | None = None) -> str:
    """At most `limit` characters, or with no limit ten million, which any number fits in."""
    room = _LONGEST_TEXT if limit is None else limit
    pieces: list[str] = []
    length = 0
    stack: list[Iterator[_Part]] = [iter((value,))]
    while stack and length <= room:
        part = next(stack[-1], None)
        if part is None:
            stack.pop()
        elif isinstance(part, _Words):
            pieces.append(part)
            length += len(part)
        else:
            term = part.term if isinstance(part, _Bracketed) else part
            name = name_of(term) if name_of and isinstance(term, Term) else None
            stack.append(iter([_Words(name)] if name else _parts(part)))
    text = "".join(pieces)
    return text if length <= room else f"{text[: room - 1]}…"


def _parts(value: _Part) -> Iterable[_Part]:
    if isinstance(value, _Bracketed):
        return _Words("("), value.term, _Words(")")
    if isinstance(value, Term):
        if isinstance(value, kinds.Seq | kinds.Union) and not value.parts:
            return [_Words("true" if isinstance(value, kinds.Seq) else "false")]
        return _term_parts(value)
    if isinstance(value, ListValue):
        if isinstance(value.items, range) and value.size > _LONGEST_RANGE_SPELT_OUT:
            return value.items.start, _Words(".."), value.items.stop - 1
        return _joined("[", value.items, ", ", "]")
    if isinstance(value, IndirectNumber):
        return [value.known()]
    if isinstance(value, Bounds):
        return [_Words(value)]
    if isinstance(value, Formula):
        return [_Words(Quotient.of(value).text(current_cell().variable))]
    if isinstance(value, FailureModel):
        return _calls(value)
    if isinstance(value, str):
        return [_Words(string_literal(value))]
    if isinstance(value, int | float | Rational):
        # Python refuses to print a long `int`.
        return [_Words(mpz(value) if isinstance(value, int) else value)]
    return [_Words(value.name)]


def _calls(model: FailureModel) -> Iterator[_Part]:
    for index, (name, arguments) in enumerate(model.calls):
        yield _Words(f" + {name}" if index else name)
        if arguments:
            yield from _joined("(", arguments, ", ", ")")


def _term_parts(term: Term) -> Iterable[_Part]:
    match term:
        case kinds.Test(field=field, values=values):
            return _Words(f"{field.name} = "), *_set_parts(values)
        case kinds.Assign(field=field, value=value):
            return _Words(f"{field.name} <- "), value
        case kinds.Seq(parts=parts):
            return _joined("", map(_operand, parts), "; ", "")
        case kinds.Union(parts=parts):
            return _joined("", map(_operand, parts), " & ", "")
        case kinds.Choice(parts=[left, right], weights=[weight, _]):
            return _operand(left), _Words(" +["), weight, _Words("] "), _operand(right)
        case kinds.Not(body=body):
            return _Words("not "), _operand(body)
        case kinds.Star(body=body):
            return _Words("("), body, _Words(")*")
        case kinds.Hop(length=length) if length != ONE:
            return _Words("hop_of("), length, _Words(")")
        case kinds.GraphTest(question=question):
            is_connection = isinstance(question, AreConnected)
            return [_Words("are_connected(…)" if is_connection else "starts_best_path(…)")]
        case kinds.Located(body=body):
            return [body]
    return [_Words(_OUTLINES[type(term)])]


def _operand(term: Term) -> _Part:
    if not isinstance(term, kinds.Nary):
        return term
    if not term.parts:
        return _Words("skip" if isinstance(term, kinds.Seq) else "drop")
    return _Bracketed(term)


_OUTLINES: Final = {
    kinds.Hop: "hop",
    kinds.Choice: "choice { … }",
    kinds.Case: "case { … }",
    kinds.Loop: "while …",
    kinds.Local: "var …",
}


def _set_parts(values: Values) -> Iterable[_Part]:
    runs = [
        _Words(mpz(low) if low == high else f"{mpz(low)}..{'' if high is None else mpz(high)}")
        for low, high in intervals(values)
    ]
    return runs if len(runs) == 1 else _joined("[", runs, ", ", "]")


def _joined(opening: str, items: Iterable[_Part], separator: str, closing: str) -> Iterator[_Part]:
    yield _Words(opening)
    for index, item in enumerate(items):
        if index:
            yield _Words(separator)
        yield item
    yield _Words(closing)
