"""What names stand for, and the statements and files that hold them."""

from bisect import bisect_right
from dataclasses import dataclass, field
from typing import Final, Literal, TypeAlias

from pnk_language.builtins import BUILTINS
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.syntax import tree
from pnk_language.text import Source

Kind: TypeAlias = Literal[
    "field", "family", "value", "let", "param", "function", "builtin", "parameter", "variable"
]
LOCAL_KINDS: Final = ("parameter", "variable")
CONSTANT_KINDS: Final = ("let", "param")
FIELD_KINDS: Final = ("field", "family")


@dataclass(slots=True, eq=False, repr=False)
class Symbol:
    """One declared name. `entry` holds what it means: its statement, or a `param`'s setting."""

    kind: Kind
    name: str
    file: str
    span: Span
    statement: tree.Statement | None = None
    parameters: tuple[str, ...] = ()
    doc: str = ""
    entry: "ResolvedStatement | None" = None
    optional: int = 0
    """How many of the last parameters may be left out."""
    number: int = 0
    """What a named value stands for."""

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name}>"

    @property
    def in_library(self) -> bool:
        return self.entry is not None and self.entry.unit.is_library

    @property
    def is_private(self) -> bool:
        """Whether only the library's own files see it."""
        return self.name.startswith("_") and (self.in_library or self.kind == "builtin")

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.parameters)})" if self.parameters else self.name

    @property
    def body(self) -> tree.Expr | None:
        """What a constant or a function is defined as, in `entry.unit`; for a `param`, as set."""
        node = self.entry and self.entry.node
        body = node.body if isinstance(node, tree.Definition) else node
        return body if isinstance(body, tree.Expr) else None

    @property
    def domain(self) -> tree.Expr | tree.NamedValues | None:
        """Of a field or a family, as it is written."""
        is_field = self.kind in FIELD_KINDS
        return self.statement.domain if is_field and type(self.statement) is tree.Fields else None

    @property
    def named_values(self) -> tuple[str, ...]:
        names = self.domain.names if isinstance(self.domain, tree.NamedValues) else ()
        return tuple(name.text for name in names)


BUILTIN_SYMBOLS: Final = {
    name: Symbol("builtin", name, "", Span(0, 0), None, b.parameters, b.doc, optional=b.optional)
    for name, b in BUILTINS.items()
}


class ResolvedStatement:
    """A statement, or an expression from outside, with what resolving it has found.

    `blocker` is the first error that stops it: its own, or that of something it uses.
    """

    __slots__ = ("blocker", "measures", "node", "unit", "uses")

    def __init__(self, unit: "Unit", node: tree.SyntaxNode) -> None:
        self.unit, self.node = unit, node
        self.uses: dict[Symbol, tree.Name] = {}
        """The top-level names and built-ins in it, each with its first use."""
        self.blocker: SourceDiagnostic | None = None
        self.measures = False
        """Whether evaluating it may call the solver."""

    @property
    def text(self) -> str:
        return self.unit.source.text[self.node.start : self.node.end]

    def report(self, error: SourceDiagnostic) -> None:
        self.unit.errors.append(error)
        self.blocker = self.blocker or error


@dataclass(eq=False, repr=False)
class Unit:
    """One file, or one expression from outside, within one program."""

    source: Source
    is_library: bool = False
    entries: list[ResolvedStatement] = field(default_factory=list)
    errors: list[SourceDiagnostic] = field(default_factory=list)
    imports: dict[tree.Import, "Unit"] = field(default_factory=dict)
    scope: dict[str, Symbol] = field(default_factory=dict)
    ambiguous: dict[str, tuple[Symbol, Symbol]] = field(default_factory=dict)
    """Names that two imports declare. They are not in `scope`."""
    lost_import: SourceDiagnostic | None = None
    """Why an import is missing. Any unknown name may have come from it."""
    names: dict[tree.Name, Symbol] = field(default_factory=dict)
    notable: list[tuple[ResolvedStatement, tree.SyntaxNode]] = field(default_factory=list)
    """Its strings, calls, relations, cases and products, which later passes look at."""

    @property
    def file(self) -> str:
        return self.source.file

    def entry_at(self, offset: int) -> ResolvedStatement:
        """The last entry that starts at or before `offset`."""
        return self.entries[bisect_right(self.entries, offset, key=lambda e: e.node.start) - 1]
