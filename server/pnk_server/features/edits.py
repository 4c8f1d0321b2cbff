"""Edits to files, in the safest form that the editor takes."""

from collections.abc import Iterable

from lsprotocol import types

from pnk_language.diagnostics import Edit
from pnk_language.text import Source
from pnk_server.server import Server
from pnk_server.workspace.positions import Positions


def workspace_edit(
    server: Server, files: Iterable[tuple[Source, Iterable[Edit]]]
) -> types.WorkspaceEdit:
    """With versions where possible, so that the editor refuses an edit for an older text."""
    project, changes = server.project, []
    for source, edits in files:
        buffer, positions = project.buffer_of(source.file), Positions(source, project.encoding)
        target = types.OptionalVersionedTextDocumentIdentifier(
            project.uri_of(source.file), buffer.version if buffer else None
        )
        changes.append((target, [positions.edit(edit) for edit in edits]))
    if server.client.get("workspace.workspace_edit.document_changes"):
        versioned = [types.TextDocumentEdit(target, edits) for target, edits in changes]
        return types.WorkspaceEdit(document_changes=versioned)
    return types.WorkspaceEdit(changes={target.uri: edits for target, edits in changes})
