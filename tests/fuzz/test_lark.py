"""Our two loops over the compiled tables agree with `Lark(grammar)`, used by its public interface.

These tests also fail if a version of Lark changes the internal classes that we build on.
"""

from itertools import pairwise

from lark import Token, UnexpectedToken

from pnk_language.syntax.fast_path import RULES, Driver, Stuck
from pnk_language.syntax.interactive import PartialParse
from pnk_language.syntax.lexer import STATEMENT_KEYWORDS, lex
from tests.fuzz.sentences import lark_parser, terminal_names
from tests.fuzz.support import cases, damaged, naming
from tests.fuzz.test_parser import WORDS, some_text
from tests.language.syntax.support import parsed

METHODS = {method for _, _, method in RULES}
NAMES = terminal_names() | {"END": "$END"}


class Recorder:
    """A builder whose values say which methods were called, and with what."""

    def same(self, part):
        return part

    def __getattr__(self, method):
        return lambda *parts: (method, *parts)


def recorded(node):
    """Lark's tree as `Recorder` would give it. A rule with no `->` is named by a token."""
    if isinstance(node, Token):
        return int(node)
    parts = [recorded(child) for child in node.children]
    is_named = node.data in METHODS and not isinstance(node.data, Token)
    return (node.data, *parts) if is_named else parts[0]


def statements(count):
    """The kinds of the tokens of random and of our own statements, half of them damaged."""
    for rng in cases(count):
        text = some_text(rng)
        kinds = lex(damaged(rng, text, WORDS) if rng.random() < 0.5 else text).kinds[:-1]
        cuts = [at for at, kind in enumerate(kinds) if kind in STATEMENT_KEYWORDS]
        yield from ((rng, kinds[first:stop]) for first, stop in pairwise([*cuts, len(kinds)]))


def by_lark(kinds):
    """The tree, or the index of the first token that does not fit."""
    parser = lark_parser().parse_interactive(start="statement")
    for index, kind in enumerate([*kinds, "END"]):
        try:
            tree = parser.feed_token(Token(NAMES.get(kind, "BAD"), str(index)))
        except UnexpectedToken:
            return index
    return recorded(tree)


def by_fast_path(kinds):
    try:
        return Driver(Recorder()).run("statement", kinds, 0, len(kinds))
    except Stuck as stuck:
        return stuck.index


def test_the_fast_path_gives_larks_tree_or_stops_at_the_same_token():
    outcomes = []
    for _, kinds in statements(600):
        with naming(kinds):
            outcomes.append(by_lark(kinds))
            assert by_fast_path(kinds) == outcomes[-1]
    errors = sum(isinstance(outcome, int) for outcome in outcomes)
    assert min(errors, len(outcomes) - errors) > 100


def test_what_may_follow_is_what_lark_says_wherever_it_takes_over():
    for rng, kinds in statements(100):
        outcome = by_lark(kinds)
        kinds = kinds[: outcome if isinstance(outcome, int) else rng.randint(0, len(kinds))]
        lark = lark_parser().parse_interactive("", start="statement")
        for kind in kinds:
            lark.feed_token(Token(NAMES[kind], ""))
        handover = rng.randint(0, len(kinds))
        states = Driver(Recorder()).states_after("statement", kinds, 0, handover)
        parse = PartialParse("statement", states)
        with naming(kinds, handover):
            assert parse.feed(kinds[handover:])
            assert {NAMES[kind] for kind in NAMES if parse.accepts(kind)} == lark.accepts()


def test_an_error_in_a_long_statement_is_explained_as_in_a_short_one():
    short, long = (parsed(f"show case {{ {'a -> b, ' * n} a b }}").errors for n in (1, 2000))
    assert [error.message for error in long] == [error.message for error in short] != []
