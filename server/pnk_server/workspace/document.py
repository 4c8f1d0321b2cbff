"""One state of an open source file and of all that it reads. Any change makes a new one."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

from lsprotocol import types

from pnk_language.loading.program import LoadedProgram
from pnk_language.names.symbols import Symbol
from pnk_language.syntax import tree
from pnk_server.workspace.positions import Positions
from probnetkat.jobs.statements import queries_of
from probnetkat.results import ModelSource, QueryInfo


class Document:
    def __init__(self, uri: str, version: int, program: LoadedProgram, encoding: str) -> None:
        self.uri, self.version, self.program = uri, version, program
        self.file, self.source = program.file, program.source
        self.statements = program.module.statements
        self.positions = Positions(program.source, encoding)

    @cached_property
    def model(self) -> ModelSource:
        """For a worker, which must see these very contents whatever happens on disk meanwhile."""
        return ModelSource.of(self.program.snapshot)

    @cached_property
    def files(self) -> set[str]:
        """Each file that was read or looked for, by the name that was used."""
        read = self.program.snapshot.inputs.files
        return {*read.sources, *read.contents}

    @cached_property
    def queries(self) -> Sequence[QueryInfo]:
        return queries_of(self.program)

    def statement_before(self, offset: int) -> tree.Statement | None:
        """The last statement that starts at or before `offset`."""
        index = bisect_right(self.statements, offset, key=lambda statement: statement.start)
        return self.statements[index - 1] if index else None

    def name_at(self, position: types.Position) -> tuple[tree.Name, Symbol] | None:
        """The name that the cursor touches, if it means something."""
        offset = self.positions.offset(position)
        for place in (offset, offset - 1):
            for node in tree.path_to(self.program.module, place)[-1:]:
                symbol = self.program.symbol(node) if isinstance(node, tree.Name) else None
                if isinstance(node, tree.Name) and symbol and offset <= node.end:
                    return node, symbol
        return None
