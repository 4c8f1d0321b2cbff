"""Reads a drawn field, or a graph test on drawn fields, from knowledge.

`read` gives the value if the knowledge settles it, and otherwise the observations to look at.
"""

from collections.abc import Sequence
from functools import cached_property, reduce
from operator import or_

from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import Mode
from pnk_engine.lasting.draws import Draws
from pnk_engine.lasting.knowledge import Knowledge, Observation, Observations, branches
from pnk_engine.markov.rows import add_weight
from pnk_engine.terms.fields import Field, FieldSet, Packet, numbers_in
from pnk_engine.terms.graph_questions import GraphQuestion, LinkGraph
from pnk_engine.terms.kinds import RANDOM, Assign, Choice, Term, subterms
from pnk_engine.weights.kinds import Weight
from pnk_engine.weights.rational import ONE, Rational


class FieldReader:
    """A field has the value that some cause sets, or else `initial`.

    `causes` has every bit of knowledge that says anything about the field.
    """

    def __init__(self, field: Field, initial: int, observations: Sequence[Observation]) -> None:
        self.field, self.initial, self.observations = field, initial, observations
        self.values = {
            bit: writes[field]
            for observation in observations
            for bit, writes in zip(observation.bits, observation.writes, strict=True)
            if field in writes
        }
        self._setting = sum(self.values)
        self.causes = sum([observation.cause for observation in observations])

    def read(self, known: Knowledge) -> int | list[Observation]:
        if setting := known & self._setting:
            return self.values[setting & -setting]
        return [each for each in self.observations if not known & each.mask] or self.initial

    @property
    def usual_value(self) -> int:
        setting = sum([each.usual for each in self.observations]) & self._setting
        return self.values[setting & -setting] if setting else self.initial

    @cached_property
    def distribution(self) -> dict[int, Weight]:
        """The chance of each value, when nothing is known."""
        chances: dict[int, Weight] = {}
        pending: list[tuple[Knowledge, Weight]] = [(0, ONE)]
        for known, weight in pending:
            value = self.read(known)
            if isinstance(value, int):
                add_weight(chances, value, weight)
            else:
                pending += [(more, weight * chance) for more, chance in branches(known, value)]
        return chances


class GraphReader:
    """Answers as if all the links not yet seen worked, and then looks at those relied on."""

    causes: Knowledge = -1

    def __init__(self, question: GraphQuestion, links: "LinkStates") -> None:
        self._answer, self._links = question.answer, links

    def read(self, known: Knowledge) -> int | list[Observation]:
        answer, relied_on = self._answer(self._links.down(known))
        return self._links.unseen(relied_on, known) or int(answer)


class LinkStates:
    """Which links of a graph are known to be down, and which to work."""

    def __init__(self, readers: Sequence[FieldReader]) -> None:
        self._readers = {reader.field.number: reader for reader in readers}
        self._always_down = sum([r.field.bit for r in readers if r.read(0) == 0])
        # The links that each bit of knowledge may take down, by the bit's number.
        self._at_risk: dict[int, list[FieldReader]] = {}
        for reader in readers:
            for observation in reader.observations:
                for bit in observation.bits:
                    if reader.values.get(bit, reader.initial) == 0:
                        self._at_risk.setdefault(bit.bit_length() - 1, []).append(reader)
        self._risky = sum([1 << number for number in self._at_risk])
        self._down: dict[Knowledge, FieldSet] = {}
        self._observations: dict[FieldSet, tuple[Knowledge, list[Observation]]] = {}

    def down(self, known: Knowledge) -> FieldSet:
        known &= self._risky
        down = self._down.get(known)
        if down is None:
            at_risk = [reader for number in numbers_in(known) for reader in self._at_risk[number]]
            down = self._always_down | sum({r.field.bit for r in at_risk if r.read(known) == 0})
            self._down[known] = down
        return down

    def unseen(self, links: FieldSet, known: Knowledge) -> list[Observation]:
        """What is left to look at before these links, none known to be down, are known to work."""
        found = self._observations.get(links)
        if found is None:
            readers = [self._readers[number] for number in numbers_in(links)]
            listed = [*{each: None for reader in readers for each in reader.observations}]
            found = self._observations[links] = sum([each.usual for each in listed]), listed
        usual, observations = found
        if known & usual == usual:
            return []
        return [each for each in observations if not known & each.mask]


class Scope:
    """The drawn fields that a part of a program sees. Causes are compiled when first read."""

    def __init__(self, outer: "Scope | None", hidden: FieldSet = 0) -> None:
        self.fields: FieldSet = outer.fields & ~hidden if outer else 0
        inherited = outer.constants.items() if outer else ()
        self.constants: Packet = {field: v for field, v in inherited if field.bit & self.fields}
        self.constant_fields = sum([field.bit for field in self.constants])
        self._sources: dict[Field, DrawnFields] = dict(outer._sources) if outer else {}
        self._links: dict[LinkGraph, LinkStates] = {}

    def add(self, drawn: "DrawnFields") -> None:
        self.fields |= drawn.fields
        self.constants |= drawn.constants
        self.constant_fields = sum([field.bit for field in self.constants])
        self._sources |= dict.fromkeys(drawn.compilation.terms.fields_in(drawn.fields), drawn)

    def field_reader(self, field: Field) -> FieldReader:
        return self._sources[field].reader(field)

    def graph_reader(self, question: GraphQuestion) -> GraphReader:
        graph = question.graph
        if graph not in self._links:
            fields = {link.field: None for link in graph.links}
            self._links[graph] = LinkStates([self.field_reader(field) for field in fields])
        return GraphReader(question, self._links[graph])


class DrawnFields:
    """The readers of the fields of one `Draws`."""

    def __init__(self, draws: Draws, outer: Compilation, observations: Observations) -> None:
        terms = outer.terms
        self.fields, self._draws, self._observations = draws.fields, draws, observations
        self._read_later = reduce(or_, [item.fields for item in draws.rest], 0) & draws.fields
        self._causes_of: dict[Field, list[int]] = {}
        self._terms = [terms.seq(parts) for parts in draws.causes]
        for index, cause in enumerate(self._terms):
            for field in terms.fields_in(cause.writes):
                self._causes_of.setdefault(field, []).append(index)
        random = [cause.writes for cause in self._terms if cause.traits & RANDOM]
        self.random_fields = reduce(or_, random, 0) & self._read_later
        self.constants = {f: v for f, v in draws.initial.items() if f not in self._causes_of}
        order = _in_order_of_drawing(self._terms, outer)
        self.compilation = Compilation(terms, outer.table_finder, order, outer.diagrams.budget)
        self._compiled: dict[int, list[Observation]] = {}
        self.readers: dict[Field, FieldReader] = {}

    def reader(self, field: Field) -> FieldReader:
        if field not in self.readers:
            initial, observations = self._draws.initial.get(field, 0), []
            for index in self._causes_of.get(field, ()):
                observations += [o for o in self._cause(index) if any(field in w for w in o.writes)]
            if certain := [each for each in observations if len(each.writes) == 1]:
                initial, observations = certain[0].writes[0][field], []
            self.readers[field] = FieldReader(field, initial, observations)
        return self.readers[field]

    def _cause(self, index: int) -> list[Observation]:
        if index not in self._compiled:
            cause = self._terms[index]
            self._compiled[index] = self._plain_coin(cause) or self._by_diagram(cause)
        return self._compiled[index]

    def _plain_coin(self, cause: Term) -> list[Observation] | None:
        """`f <- v +[p] skip` is by far the commonest cause, and needs no diagram."""
        if isinstance(cause, Choice) and cause.parts[1:] == (self.compilation.terms.skip,):
            assign, chances = cause.parts[0], cause.weights
            is_random = all(isinstance(chance, Rational) and chance for chance in chances)
            if type(assign) is Assign and assign.fields & self._read_later and is_random:
                return self._observations.listed(chances, [{assign.field: assign.value}, {}])
        return None

    def _by_diagram(self, cause: Term) -> list[Observation]:
        compilation, initial = self.compilation, self._draws.initial
        tested = compilation.terms.fields_in(compilation.liveness.read(cause))
        start = compilation.analysis.facts({f: (initial[f], initial[f] + 1) for f in tested})
        mode = Mode(self._read_later, in_loop=True)
        diagram = compilation.compiler(mode).alone(cause, mode, start)
        return self._observations.of(compilation.diagrams, diagram)


def _in_order_of_drawing(causes: Sequence[Term], outer: Compilation) -> list[Field]:
    """With the fields that are tested on top, a bound on failures needs one node for each count."""
    parts = subterms(*causes)
    tested = reduce(or_, [part.reads for part in parts], 0)
    assigned = [part.field for part in parts if type(part) is Assign]
    return [*dict.fromkeys([*outer.terms.fields_in(tested), *assigned])]
