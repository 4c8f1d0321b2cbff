"""Built-ins that mark a program with what its fields stand for, so that answers can name things.

Each gives a copy of the program's top node, and files the mark under that copy. So a mark travels
with the value, through lists and remembered calls, and the solver never meets anything new.
"""

from typing import Any

from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.kinds import Hop, Term
from pnk_language.builtins.links import link_fields
from pnk_language.builtins.registry import builtin
from pnk_language.builtins.runtime import Runtime
from pnk_language.topology import Topology
from pnk_language.values.kinds import Function, ListValue
from pnk_language.values.marks import DestinationMark, LinksMark, Mark, PortsMark, ValuesMark
from pnk_language.values.mismatches import count_mismatch, mismatch
from pnk_language.values.refusals import Refusal


@builtin
def _mark_values(runtime: Runtime, field: Field, label: object, program: Term) -> Term:
    """The same program, whose answers show the values of `field` by name: as switches if `label`
    is a topology, or as `label(value)` if it is a function."""
    if not isinstance(label, Topology | Function):
        raise _wrong_kind("a topology, or a function of a value", label)
    if isinstance(label, Function) and (message := count_mismatch(label, 1)):
        raise Refusal("argument-count", message, 1)
    return _marked(runtime, ValuesMark(field, label), program)


@builtin
def _mark_destination(runtime: Runtime, field: Field, dst: object, program: Term) -> Term:
    """The same program, marked as taking packets to where `field` is `dst`."""
    if not isinstance(dst, int | ListValue):
        raise _wrong_kind("the number of a switch", dst)
    return _marked(runtime, DestinationMark(field, dst if isinstance(dst, int) else None), program)


@builtin
def _mark_links(runtime: Runtime, net: Topology, working: object, program: Term) -> Term:
    """The same program, whose answers name a link of `net` as down when its field is 0. `working`
    is a family, indexed by `link_id`, or a function of `(net, s, j)` that gives a link's field."""
    fields: Any = working
    if not isinstance(working, Family):
        fields = tuple(link_fields(runtime, net, working).items())
    return _marked(runtime, LinksMark(net, fields), program)


@builtin
def _mark_ports(
    runtime: Runtime, net: Topology, place: Field, port: Field, working: Family, program: Term
) -> Term:
    """The same program, in which the field `place` holds a switch of `net`, the field `port` one
    of its ports, and `working[j]` is 0 if the link at its port `j` is down."""
    return _marked(runtime, PortsMark(net, place, port, working), program)


def _wrong_kind(wanted: str, second_argument: Any) -> Refusal:
    return Refusal("wrong-kind", mismatch(wanted, second_argument), 1)


def _marked(runtime: Runtime, mark: Mark, program: Term) -> Term:
    """`skip`, `drop` and `hop` are known by their identity, and have no field to name."""
    if isinstance(program, Hop) or program in (runtime.terms.skip, runtime.terms.drop):
        return program
    copy: Term | None = runtime.derived.get((mark, program))
    if copy is None:
        copy = runtime.terms.copy(program)
        runtime.marks[copy] = (*runtime.marks.get(program, ()), mark)
        runtime.derived[mark, program] = copy
    return copy
