"""Chooses the order of fields in a diagram from the shape of the programs.

A field with many values says where a packet is, so it goes on top, and one whose table encloses
another's goes above that. The rest follow in the order in which they are first used together.
Only speed depends on the order, so a long table is sampled, not read.
"""

from collections.abc import Sequence

from pnk_engine.analysis.tables import TableFinder
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Assign, Case, Choice, Nary, Term, Test

SAMPLE = 12
# More values than this make a field wide. The members of a family are many, so they need more.
FEW_VALUES = 4
FEW_VALUES_IN_A_FAMILY = 8


def field_order(
    programs: Sequence[Term], counter: Field, table_finder: TableFinder
) -> tuple[Field, ...]:
    survey = _Survey(counter, table_finder)
    for program in programs:
        survey.size(program, relates=True)
    fields = [*(survey.related | survey.values)]
    wide = [field for field in fields if survey.is_wide(field)]
    wide.sort(key=lambda field: -max(survey.tables.get(field, 0), len(survey.values[field])))
    return tuple(dict.fromkeys([*wide, counter, *fields]))


class _Survey:
    def __init__(self, counter: Field, table_finder: TableFinder) -> None:
        self.values: dict[Field, set[int]] = {}
        self.related: dict[Field, set[int]] = {}
        self.tables: dict[Field, int] = {}
        self._table_finder = table_finder
        self._sizes: dict[tuple[Term, bool], int] = {}
        # The fields met so far: anywhere, and where they relate to others.
        self._met = {False: counter.bit, True: counter.bit}

    def is_wide(self, field: Field) -> bool:
        return len(self.values[field]) > (FEW_VALUES_IN_A_FAMILY if field.family else FEW_VALUES)

    def size(self, term: Term, relates: bool) -> int:
        """An estimate of the leaves of `term`, written out."""
        if isinstance(term, Test | Assign):
            values = self.values.setdefault(term.field, set())
            values.update(term.values[::2] if isinstance(term, Test) else (term.value,))
            if relates:
                self.related.setdefault(term.field, values)
            self._met[False] |= term.fields
            self._met[relates] |= term.fields
            return 1
        if (term, relates) not in self._sizes:
            shaped = self._table_finder.as_table(term) if isinstance(term, Case) else term
            self._sizes[term, relates] = self._new_size(shaped, relates)
        return self._sizes[term, relates]

    def _new_size(self, term: Term, relates: bool) -> int:
        if type(term) is Choice and term.rows:
            for field, column in zip(term.rows.shape.assigned, term.rows.columns, strict=True):
                self.values.setdefault(field, set()).update(column)
            return len(term.weights) * len(term.rows.columns)
        if isinstance(term, Case):
            return self._table_size(term, relates)
        if isinstance(term, Nary) and len(term.parts) > FEW_VALUES:
            # A row of separate coins or tests says nothing of which fields belong together.
            relates = relates and any(part.fields.bit_count() > 1 for part in term.parts)
        return self._sampled([(child,) for child in term.children], relates)

    def _table_size(self, term: Case, relates: bool) -> int:
        arms: list[tuple[Term, ...]] = [*zip(term.guards, term.bodies, strict=True)]
        size = self._sampled(arms, relates) + self.size(term.default, relates)
        first = term.guards[0]
        if (
            len(arms) > FEW_VALUES
            and isinstance(first, Test)
            and first.fields == term.guards[-1].fields
        ):
            self.tables[first.field] = max(size, self.tables.get(first.field, 0))
        return size

    def _sampled(self, rows: Sequence[tuple[Term, ...]], relates: bool) -> int:
        # An odd stride does not fall in step with a table that repeats in powers of two.
        stride = len(rows) // SAMPLE | 1
        total = visited = 0
        for index, row in enumerate(rows):
            if index % stride == 0 or (row[0].fields | row[-1].fields) & ~self._met[relates]:
                total += sum([self.size(term, relates) for term in row])
                visited += 1
        return max(1, total * len(rows) // max(visited, 1))
