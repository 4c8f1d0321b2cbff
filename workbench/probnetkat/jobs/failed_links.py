"""Which link an assignment takes down, as the library's `at_switch` and `link_down` say.

Both functions return their program unchanged. A traced call leaves its arguments in the trail
of each step within it, so no field's name or number has to mean anything.
"""

from pathlib import PurePath
from typing import TypeAlias, cast

from pnk_engine.runs.steps import Trail
from pnk_language.evaluation.tracing import Site
from pnk_language.files import LIBRARY
from pnk_language.loading.program import LoadedProgram
from pnk_language.topology import Link, Topology
from pnk_language.values.kinds import Function, Value
from probnetkat.wording.runs import link_name

AT_SWITCH, LINK_DOWN = MARKS = ("at_switch", "link_down")
NamedLinks: TypeAlias = dict[Link, str]


def is_in_library(file: str) -> bool:
    return PurePath(file).is_relative_to(LIBRARY)


def split_marks(program: LoadedProgram, trail: Trail) -> tuple[Trail, NamedLinks]:
    """The trail without the calls of the two functions, and the link that they name, if any."""
    rest, arguments = [], {}
    for frame in trail:
        site = cast(Site | None, frame.site)
        if site and isinstance(site.used, Function) and _is_mark(program, site, site.used.name):
            arguments[site.used.name] = site.arguments
        else:
            rest.append(frame)
    if len(arguments) < len(MARKS):
        return tuple(rest), {}
    (net, switch, _), (port, _) = arguments[AT_SWITCH], arguments[LINK_DOWN]
    return tuple(rest), _named_link(net, switch, port)


def _is_mark(program: LoadedProgram, call: Site, name: str) -> bool:
    """A user's own function of that name is none."""
    scopes = (unit.scope for unit in program.units if unit.file == call.file)
    return name in MARKS and any(is_in_library(scope[name].file) for scope in scopes)


def _named_link(net: Value, switch: Value, port: Value) -> NamedLinks:
    if not (isinstance(net, Topology) and isinstance(switch, int) and isinstance(port, int)):
        return {}
    if switch not in net or port not in net.ports(switch):
        return {}
    low, high = sorted([(switch, port), (net.peer(switch, port), net.peer_port(switch, port))])
    link = Link(*low, *high)
    return {link: link_name(net, link)}
