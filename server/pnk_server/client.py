"""What the editor at the other end can do. pygls sends anything, so we have to ask first."""

from dataclasses import dataclass, field
from typing import Any

from lsprotocol import types

from pnk_server import markup
from pnk_server.settings import SECTION

LIVE_LENSES = "workspace.code_lens.refresh_support"


@dataclass(frozen=True)
class Client:
    capabilities: types.ClientCapabilities = field(default_factory=types.ClientCapabilities)

    def get(self, path: str) -> Any:
        """A capability such as `workspace.apply_edit`, or `None`."""
        value: Any = self.capabilities
        for name in path.split("."):
            value = None if value is None else getattr(value, name)
        return value

    @property
    def has_live_lenses(self) -> bool:
        return bool(self.get(LIVE_LENSES))

    def extension(self, key: str) -> Any:
        """A key of `experimental.probnetkat`, or `None`."""
        experimental = self.capabilities.experimental
        ours = experimental.get(SECTION) if isinstance(experimental, dict) else None
        return ours.get(key) if isinstance(ours, dict) else None

    def markup(self, formats_path: str, blocks: list[markup.Block]) -> types.MarkupContent:
        """`blocks` in the first format that we know of those listed under that capability."""
        known = (kind for kind in self.get(formats_path) or () if kind in list(types.MarkupKind))
        if next(known, None) == types.MarkupKind.Markdown:
            # This is VS Code's parser, and its hovers leave no room between columns.
            text = markup.markdown(
                blocks, pad_cells=self.get("general.markdown.parser") == "marked"
            )
            return types.MarkupContent(types.MarkupKind.Markdown, text)
        return types.MarkupContent(types.MarkupKind.PlainText, markup.plain_text(blocks))
