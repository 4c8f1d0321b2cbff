"""Lark's interactive parser, which says what may follow some tokens: for errors and completion.

`Lark(grammar)` would compile the grammar again, at half a second in each process that meets an
error. So the parser is put together from the compiled tables, with classes that Lark keeps
internal. That is why its version is capped; tests/fuzz compares the result with `Lark(grammar)`.
"""

from collections.abc import Iterable
from typing import Any, Final

from lark import Token, UnexpectedToken
from lark.grammar import NonTerminal, Rule
from lark.parsers.lalr_analysis import IntParseTable, Reduce, Shift
from lark.parsers.lalr_interactive_parser import InteractiveParser
from lark.parsers.lalr_parser_state import ParseConf, ParserState

from pnk_language.syntax.fast_path import ACTIONS, ENDS, RULES, STARTS, Goal
from pnk_language.syntax.lexer import CLOSERS

_LARKS_NAME: Final = {"END": "$END"}
_NO_TEXT: Final[Any] = None  # in place of Lark's lexer and its driver: we feed the tokens


def _lark_table() -> IntParseTable:
    """Of a rule's parts, only the number matters while no tree is built."""
    rules = [Rule(NonTerminal(symbol), [NonTerminal("")] * size) for symbol, size, _ in RULES]
    states = {
        state: {
            _LARKS_NAME.get(symbol, symbol): (Shift, to) if to > 0 else (Reduce, rules[~to])
            for symbol, to in actions.items()
        }
        for state, actions in enumerate(ACTIONS)
    }
    return IntParseTable(states, STARTS, ENDS)  # type: ignore[no-untyped-call]


_TABLE: Final = _lark_table()


class PartialParse:
    """A parse that has read some tokens. It starts afresh, or from the fast path's `states`."""

    def __init__(self, goal: Goal, states: list[int] | None = None) -> None:
        state = ParserState(ParseConf(_TABLE, {}, goal), _NO_TEXT, states)
        self._parser = InteractiveParser(_NO_TEXT, state, _NO_TEXT)

    def feed(self, kinds: Iterable[str]) -> bool:
        """Reads on, and tells whether the tokens fit. If not, this parse is of no more use."""
        return _feed(self._parser, kinds)

    def accepts(self, *kinds: str) -> bool:
        """Whether these tokens may follow."""
        trial = self._parser.copy(deepcopy_values=False)  # type: ignore[no-untyped-call]
        return _feed(trial, kinds)


def _feed(parser: InteractiveParser, kinds: Iterable[str]) -> bool:
    try:
        for kind in kinds:
            parser.feed_token(Token(_LARKS_NAME.get(kind, kind), ""))
    except UnexpectedToken:
        return False
    return True


def parse_past_errors(kinds: Iterable[str]) -> PartialParse:
    """Reads a statement. From a token that does not fit, it reads on as if in a new expression."""
    parse = PartialParse("statement")
    for kind in kinds:
        if not parse.feed([kind]):
            parse = PartialParse("statement")
            parse.feed(["show"])
            first = "NAME" if kind in CLOSERS else kind  # a closing bracket ends an operand
            parse.feed([first] if parse.accepts(first) else [])
    return parse
