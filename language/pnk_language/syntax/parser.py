"""From text to a tree plus errors, in time linear in the text. It never raises.

A statement's keyword occurs nowhere else, so the tokens are cut at these keywords and each piece is
parsed by itself. An error therefore never reaches past its own statement. What deals with errors
is imported at the first one, because it brings in Lark.
"""

from bisect import bisect_right
from itertools import accumulate, compress, count, repeat
from operator import indexOf
from typing import Any, Final

from pnk_engine.deep import deep_work
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.syntax import incremental
from pnk_language.syntax.builder import Builder
from pnk_language.syntax.fast_path import Driver, Goal, Stuck
from pnk_language.syntax.lexer import CLOSER_OF, CLOSERS, STATEMENT_KEYWORDS, lex
from pnk_language.syntax.mistakes.mistake import Mistake
from pnk_language.syntax.tree import Broken, Expr, Module, Statement
from pnk_language.text import LINE_END, MAX_FILE_BYTES, TOO_LARGE, Source

MAX_NESTING: Final = 500
MAX_ERRORS: Final = 1000

_DEPTH_CHANGE: Final = dict.fromkeys(CLOSER_OF, 1) | dict.fromkeys(CLOSERS, -1)


def parse(source: Source, previous: Module | None = None) -> Module:
    """`previous` is the same file before an edit: what the edit left alone is not parsed again."""
    if len(source.text) > MAX_FILE_BYTES:
        error = Mistake(Span(0, 1), "file-too-large", f"cannot read this: {TOO_LARGE}")
        return Module(source, (Broken(0, len(source.text)),), (error.diagnostic(source.file),))
    with deep_work():
        if previous and previous.source.file == source.file and len(previous.errors) < MAX_ERRORS:
            module = _parse_edited(source, previous)
            if len(module.errors) < MAX_ERRORS:
                return module
        return _Parser(source, Span(0, len(source.text))).module()


def parse_expression(source: Source) -> Expr | SourceDiagnostic:
    """The whole text as one expression, or its first error."""
    with deep_work():
        return _Parser(source, Span(0, len(source.text))).expression()


def _parse_edited(source: Source, previous: Module) -> Module:
    before, region, after = incremental.split(previous, source.text)
    edited = _Parser(source, region).module()
    statements = before.statements + edited.statements + after.statements
    return Module(source, statements, before.errors + edited.errors + after.errors)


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
        self._errors: list[SourceDiagnostic] = []

    def module(self) -> Module:
        first = 0
        while first < self._end:
            first = self._statement(first, self._cuts[bisect_right(self._cuts, first)])
        return Module(self._source, tuple(self._statements), tuple(self._errors))

    def expression(self) -> Expr | SourceDiagnostic:
        end = self._end
        try:
            found: Expr = self._run("expression", 0, end)
        except Stuck as stuck:
            from pnk_language.syntax.mistakes import diagnosis, impasse

            here = impasse.Impasse(self._lexed, self._driver, "expression", 0, stuck.index, end)
            return diagnosis.diagnose(here).diagnostic(self._source.file)
        except Mistake as mistake:
            return mistake.diagnostic(self._source.file)
        return found

    def _statement(self, first: int, stop: int) -> int:
        """Adds the statement that starts at token `first`, and returns where the next one does."""
        self._builder.doc = self._doc(first)
        self._builder.extent = self._lexed.span(first, stop - 1)
        try:
            self._statements.append(self._run("statement", first, stop))
        except (Stuck, Mistake) as trouble:
            return self._recover(first, stop, trouble)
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

    def _recover(self, first: int, stop: int, trouble: Stuck | Mistake) -> int:
        from pnk_language.syntax import recovery
        from pnk_language.syntax.mistakes import diagnosis, impasse

        lexed = self._lexed
        if lexed.kinds[first] not in STATEMENT_KEYWORDS:
            is_comment = lexed.kinds[first] == "FOREIGN_COMMENT"
            stop = first + 1 if is_comment else recovery.next_statement(lexed, stop)
            trouble = recovery.no_statement(lexed, first)
        elif isinstance(trouble, Stuck):
            here = impasse.Impasse(lexed, self._driver, "statement", first, trouble.index, stop)
            if recovery.ends_before(here):
                return self._statement(first, here.at)
            stop = here.stop = recovery.next_statement(lexed, stop)
            trouble = diagnosis.diagnose(here)
        # Text between the wrong quotes may have a statement's keyword in it.
        while stop < self._end and lexed.starts[stop] < trouble.span.end:
            stop = recovery.next_statement(lexed, stop + 1)
        if len(self._errors) == MAX_ERRORS:
            message = f"more than {MAX_ERRORS:,} syntax errors: the rest of the file is not read"
            trouble, stop = Mistake(lexed.span(first), "too-many-errors", message), self._end
            self._statements.append(Broken(*lexed.span(first, stop - 1)))
        else:
            self._statements.append(recovery.salvage(lexed, self._builder, first, stop))
        self._errors.append(trouble.diagnostic(self._source.file))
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
