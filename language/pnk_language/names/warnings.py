"""Things that are allowed and probably not meant."""

import re
from collections.abc import Iterator, Sequence
from typing import Final

from pnk_language.diagnostics import Diagnostic, Related, Span, replacement
from pnk_language.names.symbols import Unit
from pnk_language.names.unreachable import unreachable_arms
from pnk_language.syntax import tree

_SPACED_PREFIX: Final = re.compile(r"(?:[0-9]+\.){3}[0-9]+\s*/\s*(?:[12]?[0-9]|3[0-2])")


def warnings_of(root: Unit, units: Sequence[Unit], *, has_queries: bool) -> tuple[Diagnostic, ...]:
    """A file without queries is a library, and its definitions are for others to use."""
    found = list(_unused(root, units)) if has_queries else []
    for _, node in root.notable:
        if isinstance(node, tree.CaseBlock):
            found += _unreachable(root, node)
        elif isinstance(node, tree.Product):
            found += _divided_address(root, node)
    return tuple(sorted(found, key=lambda warning: warning.span))


def _unused(root: Unit, units: Sequence[Unit]) -> Iterator[Diagnostic]:
    used = set().union(*(entry.uses for unit in units for entry in unit.entries))
    for entry in root.entries:
        statement = entry.node
        if not isinstance(statement, tree.Definition) or entry.blocker:
            continue
        name = statement.name
        if root.names[name] in used or name.text.startswith("_"):
            continue
        fix = replacement(f"Remove `{name.text}`", statement.span, "")
        message = f"`{name.text}` is never used"
        yield Diagnostic(root.file, name.span, "unused-definition", message, "warning", (fix,))


def _divided_address(root: Unit, tested: tree.Product) -> Iterator[Diagnostic]:
    if _SPACED_PREFIX.fullmatch(written := root.source.excerpt(tested.span)):
        prefix = "".join(written.split())
        message = f"with a space this divides an address; the prefix is `{prefix}`"
        fix = replacement(f"Change to `{prefix}`", tested.span, prefix)
        yield Diagnostic(root.file, tested.span, "divided-address", message, "warning", (fix,))


def _unreachable(root: Unit, case: tree.CaseBlock) -> Iterator[Diagnostic]:
    for index, earlier in unreachable_arms(root, case):
        arm = case.arms[index]
        end = case.arms[index + 1].start if index + 1 < len(case.arms) else case.end - 1
        yield Diagnostic(
            root.file,
            arm.span,
            "unreachable-arm",
            "no packet reaches this arm: the arms above take all that it matches",
            "warning",
            (replacement("Remove the arm", Span(arm.start, end), ""),),
            (Related(root.file, case.arms[earlier].span, "this arm comes first"),),
        )
