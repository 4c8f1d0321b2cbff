"""Built-ins that only the library sees, with which it sums link loads over a traffic matrix."""

from collections import defaultdict
from typing import Any

from pnk_engine.weights.rational import Rational
from pnk_language.builtins.registry import builtin, builtin_keeping_bounds
from pnk_language.builtins.runtime import Runtime
from pnk_language.builtins.topologies import list_of_rows
from pnk_language.quantities import whole_if_possible
from pnk_language.topology import Topology, TopologyError
from pnk_language.values.kinds import INF, ListValue, numeric
from pnk_language.values.limits import items_of
from pnk_language.values.printing import value_text
from pnk_language.values.rate_numbers import as_number, as_weight
from pnk_language.values.refusals import Refusal


@builtin
def __by_destination(runtime: Runtime, net: Topology, demands: ListValue) -> ListValue:
    """Rows `[dst, total, senders]`. A sender is `[s, j, share]`: a source, the port of its first
    host, and its part of the total."""
    amounts: dict[int, dict[int, Any]] = defaultdict(lambda: defaultdict(int))
    for row in items_of(demands, 1):
        source, target, amount = _demand(net, row)
        if amount and source != target:
            amounts[target][source] += amount
    groups = []
    for target, sources in sorted(amounts.items()):
        total = Rational(sum(sources.values()))
        shares = [
            (source, net.host_ports(source)[0], whole_if_possible(amount / total))
            for source, amount in sorted(sources.items())
        ]
        groups.append((target, whole_if_possible(total), list_of_rows(runtime, shares)))
    return list_of_rows(runtime, groups)


def _demand(net: Topology, row: Any) -> tuple[int, int, int | Rational]:
    try:
        if type(row) is not ListValue or row.size != 3:
            raise TopologyError("a demand is `[s, t, amount]`")
        source, target = [_switch(net, end) for end in row.items[:2]]
        amount = numeric(row.items[2])
        if not isinstance(amount, int | Rational) or amount < 0:
            raise TopologyError("an amount is a finite number, 0 or more")
        if amount and source != target and not net.host_ports(source):
            raise TopologyError(f"switch {source} has no host to send from")
    except TopologyError as error:
        raise Refusal("bad-topology", f"in the demand {value_text(row, 80)}: {error}", 1) from None
    return source, target, amount


def _switch(net: Topology, end: Any) -> int:
    if type(end) is str:
        return net.switch(end)
    if type(end) is not int:
        raise TopologyError("a switch is given by its number or its label")
    net.ports(end)
    return end


@builtin_keeping_bounds
def __summed_loads(runtime: Runtime, net: Topology, flows: ListValue) -> ListValue:
    """Rows `[s, t, j, load]`, greatest first and else in the order of `links`. A flow is a pair of
    an amount and its `visits` to the far ends of links."""
    arriving: dict[tuple[int, int], Any] = defaultdict(Rational)
    endless = set()
    for amount, visits in (flow.items for flow in items_of(flows, 1)):
        for switch, port, count in (row.items for row in visits.items):
            if count == INF:
                endless.add((switch, port))
            else:
                arriving[switch, port] += amount * as_weight(count)
    rows = []
    for low, port, high, back in sorted(net.links(), key=lambda link: (link.switch, link.peer)):
        for s, t, j, far in (low, high, port, (high, back)), (high, low, back, (low, port)):
            rows.append((s, t, j, INF if far in endless else as_number(arriving[far])))
    return list_of_rows(runtime, sorted(rows, key=lambda row: -as_weight(row[3])))
