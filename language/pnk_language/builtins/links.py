"""Built-ins about the links of a topology: their numbers, their costs, and which of them work."""

from collections.abc import Callable
from typing import Any

from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.graph_questions import AreConnected, GraphLink, LinkGraph, StartsBestPath
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import Rational
from pnk_language.builtins.registry import builtin
from pnk_language.builtins.runtime import Runtime
from pnk_language.builtins.topologies import link_attribute
from pnk_language.topology import Topology, TopologyError
from pnk_language.values import limits
from pnk_language.values.kinds import INF, Function, ListValue, Number, numeric
from pnk_language.values.mismatches import count_mismatch, described, mismatch
from pnk_language.values.printing import value_text
from pnk_language.values.refusals import Refusal


def _once(runtime: Runtime, make: Callable[..., Any], *arguments: Any) -> Any:
    """The same object for the same arguments, so that all that is built on it is shared."""
    key = (make, *arguments)
    if key not in runtime.derived:
        runtime.derived[key] = make(runtime, *arguments)
    return runtime.derived[key]


@builtin
def _link_id(_: Runtime, net: Topology, s: int, j: int) -> int:
    """A number for the link at port `j` of switch `s`, the same from both ends. It is made of the
    lower switch and its port: 302 is port 2 of switch 3, unless the network has a port above 99."""
    return net.link_id(s, j)


@builtin
def _distance(_: Runtime, net: Topology, s: int, t: int) -> Number:
    """The least cost of a path from `s` to `t`, which is its hops unless `net` is `weighted`;
    `inf` if there is no path."""
    net.ports(s)
    return net.distances(t).get(s, INF)


@builtin
def _weighted(runtime: Runtime, net: Topology, cost: object) -> Topology:
    """`net` with a routing cost for each direction of each link: the attribute of that name, or
    `cost(net, s, j)`. `next_hops` and every scheme then follow the least cost."""
    found: Topology = _once(runtime, _with_costs, net, cost)
    return found


def _with_costs(runtime: Runtime, net: Topology, cost: Any) -> Topology:
    costs = {
        (s, j): _link_number(runtime, net, s, j, cost, "cost")
        for s in net.switches
        for j in net.ports(s)
    }
    return net.weighted(f"weighted({net.name}, {value_text(cost, 40)})", costs)


@builtin
def __link_length(runtime: Runtime, net: Topology, length: object, s: int, j: int) -> Number:
    """An attribute of a link, or a function's value on it, as the length of a hop."""
    return _link_number(runtime, net, s, j, length, "length")


def _link_number(
    runtime: Runtime, net: Topology, s: int, j: int, given: Any, what: str
) -> int | Rational:
    """`given` is argument 1. A cost is positive, and a length may also be 0."""
    if type(given) is Function:
        value = _on_link(runtime, given, net, s, j)
    elif type(given) is str:
        try:
            value = link_attribute(runtime, net, s, j, given)
        except TopologyError as error:
            message = f"the link {_link_text(net, s, j)} has no {what}: {error}"
            raise Refusal("bad-topology", message, 1) from None
    else:
        wanted = "the name of an attribute, or a function of `(net, s, j)`"
        raise Refusal("wrong-kind", mismatch(wanted, given), 1)
    number = numeric(value)
    if isinstance(number, int | Rational) and (number > 0 or (number == 0 and what == "length")):
        return number
    rule = "positive" if what == "cost" else "0 or more"
    message = f"a {what} is finite and {rule}, but that of the link {_link_text(net, s, j)} is "
    raise Refusal("bad-topology", message + described(value), 1)


def _on_link(runtime: Runtime, function: Function, net: Topology, s: int, j: int) -> Any:
    if message := count_mismatch(function, 3):
        raise Refusal("argument-count", f"{message}; it is given `(net, s, j)`", 1)
    runtime.calls_before_item = runtime.calls
    try:
        return runtime.apply(runtime.caller, function, (net, s, j))
    except Refusal as refusal:
        raise Refusal(refusal.code, refusal.message, 1) from None


def _link_text(net: Topology, s: int, j: int) -> str:
    return f"[{s}, {net.peer(s, j)}, {j}]"


@builtin
def _without(runtime: Runtime, net: Topology, links: ListValue) -> Topology:
    """`net` less these links: `[s, t]` is all between two switches, and `[s, t, j]` the one at
    port `j` of `s`. Ports, hosts, costs and demands stay as they were."""
    ends = [end for link in limits.items_of(links, 1) for end in _ends_of(net, link)]
    if not ends:
        return net
    rest = net.without(f"without({net.name}, {value_text(links, 40)})", ends)
    runtime.count_bulk(len(rest.switches) + 2 * rest.link_count)
    return runtime.topologies.setdefault((_without, net, links), rest)


def _ends_of(net: Topology, link: Any) -> list[tuple[int, int]]:
    if not is_link(link):
        raise Refusal("wrong-kind", "each link is `[s, t]` or `[s, t, j]`, of whole numbers", 1)
    s, t, *port = link.items
    ends = [(s, j) for j in net.ports(s) if net.peer(s, j) == t and port in ([], [j])]
    if not ends:
        known = ", ".join(_link_text(net, s, j) for j in net.ports(s)[:20]) or "none"
        message = f"{net.name} has no link {value_text(link, 60)}; switch {s} has {known}"
        raise Refusal("bad-topology", message, 1)
    return ends


def is_link(value: Any) -> bool:
    is_short_list = type(value) is ListValue and value.size in (2, 3)
    return is_short_list and all(type(item) is int for item in value.items)


@builtin
def _starts_best_path(
    runtime: Runtime, net: Topology, working: object, s: int, j: int, dst: int
) -> Term:
    """Does port `j` of `s` start a least-cost path of working links to `dst`? A link is down if
    its field is 0. `working` is a family, indexed by `link_id`, or a function of `(net, s, j)`
    that gives each link's field."""
    graph, fields = _once(runtime, _link_graph, net, working)
    net.ports(dst)
    return runtime.terms.graph_test(StartsBestPath(graph, s, fields[net.link_id(s, j)], dst))


@builtin
def _are_connected(runtime: Runtime, net: Topology, working: object, ends: ListValue) -> Term:
    """Do working links join all the switches `ends`? `working` is as for `starts_best_path`."""
    graph, _ = _once(runtime, _link_graph, net, working)
    nodes = tuple(dict.fromkeys(limits.items_of(ends, 2)))
    for node in nodes:
        if type(node) is not int:
            message = f"expected a list of switches, but this one holds {described(node)}"
            hint = '; `switch(net, "label")` finds a switch by its label' * (type(node) is str)
            raise Refusal("wrong-kind", message + hint, 2)
        net.ports(node)
    if len(nodes) < 2:
        return runtime.terms.skip
    return runtime.terms.graph_test(AreConnected(graph, nodes))


def link_fields(runtime: Runtime, net: Topology, working: object) -> dict[int, Field]:
    """The field for each `link_id`."""
    fields: dict[int, Field] = _once(runtime, _link_graph, net, working)[1]
    return fields


def _link_graph(
    runtime: Runtime, net: Topology, working: Any
) -> tuple[LinkGraph, dict[int, Field]]:
    """Also gives the field for each `link_id`."""
    if type(working) not in (Family, Function):
        wanted = "a family of fields, or a function of `(net, s, j)` that gives a field"
        raise Refusal("wrong-kind", mismatch(wanted, working), 1)
    links, fields = [], {}
    for s, j, t, back in net.links():
        field = fields[net.link_id(s, j)] = _field_of(runtime, net, s, j, working)
        links.append(GraphLink(s, t, field, net.cost(s, j), net.cost(t, back)))
    if len(set(fields.values())) < len(links):
        raise Refusal("wrong-kind", "each link needs a field of its own", 1)
    return LinkGraph(links), fields


def _field_of(runtime: Runtime, net: Topology, s: int, j: int, working: Family | Function) -> Field:
    if isinstance(working, Function):
        field = _on_link(runtime, working, net, s, j)
        if not isinstance(field, Field):
            message = f"expected a field for the link {_link_text(net, s, j)}, but this gives "
            raise Refusal("wrong-kind", message + described(field), 1)
        return field
    field = runtime.terms.member(working, net.link_id(s, j))
    if field.number > limits.MAX_FIELDS:
        del working.members[net.link_id(s, j)]
        raise Refusal(*limits.TOO_MANY_FIELDS)
    return field
