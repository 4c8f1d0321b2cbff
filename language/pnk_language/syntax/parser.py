"""From text to a tree plus errors, in time linear in the text. It never raises.

A statement's keyword occurs nowhere else, so the tokens are cut at these keywords and each piece is
parsed by itself. An error therefore never reaches past its own statement.
"""

from bisect import bisect_right
from itertools import accumulate, compress, count, repeat
from operator import indexOf
from typing import Any, Final

from pnk_engine.deep import deep_work
from pnk_language.diagnostics import Diagnostic, Span
from pnk_language.syntax import recovery, reuse
from pnk_language.syntax.builder import Builder
from pnk_language.syntax.lalr import Driver, Goal, Stuck
from pnk_language.syntax.lexer import CLOSER_OF, CLOSERS, STATEMENT_KEYWORDS, lex
from pnk_language.syntax.mistakes.mistake import Impasse, Mistake
from pnk_language.syntax.tree import Broken, Expr, Module, Statement
from pnk_language.text import LINE_END, MAX_FILE_BYTES, TOO_LARGE, Source

MAX_NESTING: Final = 500
MAX_ERRORS: Final = 1000

_DEPTH_CHANGE: Final = dict.fromkeys(CLOSER_OF, 1) | dict.fromkeys(CLOSERS, -1)


def parse(source: Source, previous: Module | None = None) -> Module:
    """`previous` is the same file before an edit: what the edit left alone is not parsed again."""
    if len(source.text) > MAX_FILE_BYTES:
        error = Diagnostic(
            source.file, Span(0, 1), "file-too-large", f"cannot read this: {TOO_LARGE}"
        )
        return Module(source, (Broken(0, len(source.text), "", None, (), (), (), ""),), (error,))
    with deep_work():
        if previous and previous.source.file == source.file and len(previous.errors) < MAX_ERRORS:
            module = _parse_edited(source, previous)
            if len(module.errors) < MAX_ERRORS:
                return module
        return _Parser(source, Span(0, len(source.text))).module()


def parse_expression(source: Source) -> Expr | Diagnostic:
    """The whole text as one expression, or its first error."""
    with deep_work():
        return _Parser(source, Span(0, len(source.text))).expression()


def _parse_edited(source: Source, previous: Module) -> Module:
    before, region, after = reuse.split(previous, source.text)
    edited = _Parser(source, region).module()
    statements = before.statements + edited.statements + after.statements
    return Module(source, statements, before.errors + edited.errors + after.errors)


def _diagnose(here: Impasse) -> Mistake:
    """Imports late, because a clean file need not load the advice."""
    from pnk_language.syntax.mistakes.diagnosis import diagnose

    return diagnose(here)


class _Parser:
    def __init__(self, source: Source, region: Span) -> None:
        self._source, self._region = source, region
        self._lexed = lex(source.text, *region)
        self._end = len(self._lexed.kinds) - 1
        self._builder = Builder(self._lexed)
        self._driver = Driver(self._builder)
        is_keyword = map(STATEMENT_KEYWORDS.__contains__, self._lexed.kinds)
        self._cuts = [*compress(count(), is_keyword), self._end]
        self._statements: list[Statement] = []
        self._errors: list[Diagnostic] = []

    def module(self) -> Module:
        first = 0
        while first < self._end:
            first = self._statement(first, self._cut_after(first))
        return Module(self._source, tuple(self._statements), tuple(self._errors))

    def expression(self) -> Expr | Diagnostic:
        try:
            found: Expr = self._run("expression", 0, self._end)
        except Stuck as stuck:
            here = Impasse(self._lexed, "expression", 0, stuck.index, self._end)
            return _diagnose(here).diagnostic(self._source.file)
        except Mistake as mistake:
            return mistake.diagnostic(self._source.file)
        return found

    def _statement(self, first: int, stop: int) -> int:
        """Adds the statement that starts at token `first`, and returns where the next one does."""
        self._builder.doc = self._doc(first)
        self._builder.extent = self._lexed.span(first, stop - 1)
        if self._lexed.kinds[first] not in STATEMENT_KEYWORDS:
            return self._stray_text(first, stop)
        try:
            self._statements.append(self._run("statement", first, stop))
        except Stuck as stuck:
            return self._recover(Impasse(self._lexed, "statement", first, stuck.index, stop))
        except Mistake as mistake:
            return self._give_up(first, stop, mistake)
        return stop

    def _run(self, goal: Goal, first: int, stop: int) -> Any:
        if stop - first > MAX_NESTING:
            self._limit_nesting(first, stop)
        return self._driver.run(goal, self._lexed.kinds, first, stop)

    def _limit_nesting(self, first: int, stop: int) -> None:
        changes = map(_DEPTH_CHANGE.get, self._lexed.kinds[first:stop], repeat(0))
        try:
            too_deep = first + indexOf(accumulate(changes), MAX_NESTING + 1)
        except ValueError:
            return
        message = f"more than the limit of {MAX_NESTING} nested brackets: name a part with `let`"
        raise Mistake(self._lexed.span(too_deep), "nesting-limit", message)

    def _recover(self, here: Impasse) -> int:
        if recovery.ends_before(here):
            return self._statement(here.first, here.at)
        here.stop = self._past_misused_keywords(here.stop)
        return self._give_up(here.first, here.stop, _diagnose(here))

    def _stray_text(self, first: int, stop: int) -> int:
        is_comment = self._lexed.kinds[first] == "FOREIGN_COMMENT"
        stop = first + 1 if is_comment else self._past_misused_keywords(stop)
        return self._give_up(first, stop, recovery.no_statement(self._lexed, first))

    def _give_up(self, first: int, stop: int, mistake: Mistake) -> int:
        if len(self._errors) == MAX_ERRORS:
            message = f"more than {MAX_ERRORS:,} syntax errors: the rest of the file is not read"
            mistake = Mistake(self._lexed.span(first), "too-many-errors", message)
            extent = self._lexed.span(first, self._end - 1)
            broken, stop = Broken(*extent, "", None, (), (), (), ""), self._end
        else:
            broken = recovery.salvage(self._lexed, self._builder, first, stop)
        self._statements.append(broken)
        self._errors.append(mistake.diagnostic(self._source.file))
        return stop

    def _cut_after(self, index: int) -> int:
        return self._cuts[bisect_right(self._cuts, index)]

    def _past_misused_keywords(self, stop: int) -> int:
        while recovery.is_misused_keyword(self._lexed, stop):
            stop = self._cut_after(stop)
        return stop

    def _doc(self, first: int) -> str:
        """The whole lines of comment just above token `first`."""
        start = self._lexed.ends[first - 1] if first else self._region.start
        gap = self._source.text[start : self._lexed.starts[first]]
        if "#" not in gap:
            return ""
        # Unless the file starts here, the first line is the rest of another statement's last.
        lines = LINE_END.split(gap)[1 if start else 0 : -1]
        doc = []
        while lines and "#" in lines[-1]:
            doc.append(lines.pop().partition("#")[2].lstrip("#").removeprefix(" ").rstrip())
        return "\n".join(reversed(doc)).strip("\n")
