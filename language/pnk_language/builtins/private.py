"""Built-ins that only the library's own files see, under names such as `_causes`."""

from pnk_language.builtins.registry import builtin
from pnk_language.builtins.runtime import Runtime
from pnk_language.topology import Topology
from pnk_language.values.kinds import FailureModel, ListValue
from pnk_language.values.limits import items_of


@builtin
def __failure_model(_: Runtime, role: str, causes: ListValue) -> FailureModel:
    """The failure model that holds these functions, all in one role."""
    return FailureModel(tuple((role, cause) for cause in items_of(causes, argument=1)))


@builtin
def __causes(runtime: Runtime, faults: FailureModel, role: str) -> ListValue:
    """The functions that a failure model holds in this role."""
    return runtime.lists[tuple(cause for its_role, cause in faults.causes if its_role == role)]


@builtin
def __cable_groups(runtime: Runtime, net: Topology, switches: ListValue) -> ListValue:
    """The hosts' cables `[s, j]` to these switches, in groups: a random cable of a random group
    is a random cable of a random host. That is one group for each host, or one for all of them
    if each has as many cables."""
    allowed, lists = set(switches.items), runtime.lists
    groups = [own for host in net.hosts if (own := [end for end in host if end[0] in allowed])]
    if len(set(map(len, groups))) == 1:
        groups = [sorted(end for group in groups for end in group)]
    return lists[tuple(lists[tuple([lists[end] for end in group])] for group in groups)]
