"""Brings programs that are laid out differently into one layout, for step 3 to walk.

One person writes a table for each of failures, policy and links, and another one table with all
three in each arm. One puts `var` around the loop, another inside. Each rewrite here keeps the
random relation, and the cost is about linear in the term.
"""

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.analysis.tables import TableFinder, are_disjoint
from pnk_engine.budget import Budget
from pnk_engine.deciding.alignment import LONG, steps_of
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.kinds import RANDOM, Case, Local, Loop, Seq, Star, Term, Test
from pnk_engine.terms.owner import Terms


class Layouts:
    def __init__(self, terms: Terms, budget: Budget) -> None:
        self._terms, self._budget = terms, budget
        self._done: dict[Term, Term] = {}
        self._scoped: dict[tuple[tuple[tuple[Field, int], ...], Term], Term] = {}
        self._liveness, self._table_finder = Liveness(), TableFinder(terms)

    def common(self, term: Term) -> Term:
        """With neighbouring tables made one, and each `var` as far in as it can go."""
        if not term.traits & RANDOM:
            return term
        if term not in self._done:
            self._budget.spend()
            result = self._terms.with_children(term, [self.common(c) for c in term.children])
            if isinstance(result, Seq):
                result = self._with_tables_fused(result)
            elif isinstance(result, Local):
                result = self._narrowed(result, result.body)
            self._done[term] = result
        return self._done[term]

    def _with_tables_fused(self, term: Seq) -> Term:
        steps: list[Term] = []
        for step in map(self._grouped, _flattened(term)):
            if steps and (fused := self._fused(steps[-1], step)):
                steps[-1] = fused
            else:
                steps.append(step)
        return self._terms.seq(steps)

    def _grouped(self, step: Term) -> Term:
        """A list of rules with no coins, as a table by one field."""
        if not isinstance(step, Case) or step.traits & RANDOM:
            return step
        table = self._table_finder.as_table(step)
        return self._terms.case(table.guards, table.bodies, table.default)

    def _fused(self, first: Term, second: Term) -> Term | None:
        """`first; second` as one `case`, if that puts no random part into two arms."""
        if not isinstance(first, Case) or not (first.traits | second.traits) & RANDOM:
            return None
        seq, case = self._terms.seq, self._terms.case
        self._budget.spend(len(first.guards))
        if isinstance(second, Case) and _split_alike(first, second):
            early, late = [dict(zip(c.guards, c.bodies, strict=True)) for c in (first, second)]
            guards = [*(early | late)]
            arms = [seq([early.get(g, first.default), late.get(g, second.default)]) for g in guards]
            return case(guards, arms, seq([first.default, second.default]))
        if second.traits & RANDOM:
            return None
        *arms, default = [seq([arm, second]) for arm in (*first.bodies, first.default)]
        return case(first.guards, arms, default)

    def _narrowed(self, scope: Local, body: Term) -> Term:
        """`body` under the bindings of `scope`."""
        if not body.fields & scope.bound:
            return body
        key = (scope.bindings, body)
        if key not in self._scoped:
            self._budget.spend()
            self._scoped[key] = self._new_narrowed(scope, body)
        return self._scoped[key]

    def _new_narrowed(self, scope: Local, body: Term) -> Term:
        terms, bound = self._terms, scope.bound
        if isinstance(body, Seq):
            before, middle, after = _outside(_flattened(body), bound)
            if before or after:
                return terms.seq([*before, self._narrowed(scope, terms.seq(middle)), *after])
        if isinstance(body, Case) and not any(guard.fields & bound for guard in body.guards):
            *arms, default = [self._narrowed(scope, arm) for arm in (*body.bodies, body.default)]
            return terms.case(body.guards, arms, default)
        if isinstance(body, Loop | Star):
            *guard, step = body.children
            in_guard = any(each.fields & bound for each in guard)
            if not in_guard and not self._liveness.read(step) & bound:
                return terms.with_children(body, [*guard, self._narrowed(scope, step)])
        return terms.local(scope.bindings, body)


def _flattened(term: Seq) -> list[Term]:
    """It stops short of `LONG`, so that shared parts are not written out."""
    steps = steps_of(term)
    while (finer := [s for step in steps for s in steps_of(step)]) != steps and len(finer) < LONG:
        steps = finer
    return steps


def _outside(steps: list[Term], bound: FieldSet) -> tuple[list[Term], list[Term], list[Term]]:
    """The steps that can go before all uses of `bound`, the rest up to the last use, and after."""
    stop = max(index for index, step in enumerate(steps) if step.fields & bound) + 1
    before, middle, taken = [], [], bound
    for step in steps[:stop]:
        if step.fields & taken:
            middle.append(step)
            taken |= step.fields
        else:
            before.append(step)
    return before, middle, steps[stop:]


def _split_alike(first: Case, second: Case) -> bool:
    """Whether both go by one field, which the first keeps, and their guards agree or never meet."""
    guards = {*first.guards, *second.guards}
    tests = {guard for guard in guards if isinstance(guard, Test)}
    if len(tests) < len(guards) or len({test.field for test in tests}) > 1:
        return False
    return (
        not first.guards[0].fields & first.writes
        and are_disjoint(tests)
        and all(
            len(set(table.guards)) == len(table.guards)
            and (len(table.guards) == len(guards) or not table.default.traits & RANDOM)
            for table in (first, second)
        )
    )
