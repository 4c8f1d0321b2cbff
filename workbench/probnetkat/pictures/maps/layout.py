"""Where the switches of a topology go: in layers, on a map, or where springs pull them."""

import math
from itertools import pairwise
from typing import Literal, NamedTuple

from pnk_language.topology import Topology
from probnetkat.pictures.canvas import Point

# Beyond this many switches, Kamada and Kawai's layout takes too long, and a cruder one is used.
MOST_FOR_KAMADA_KAWAI = 300
# In degrees of longitude without a switch.
WIDE_GAP = 30


class SwitchLayout(NamedTuple):
    """`size` is in inches. On a map, `guessed` are the switches without coordinates."""

    kind: Literal["layers", "map", "springs"]
    places: dict[int, Point]
    size: Point
    guessed: frozenset[int] = frozenset()


def layout(net: Topology) -> SwitchLayout:
    layers = {s: layer for s in net.switches if (layer := net.layer(s)) is not None}
    if len(layers) == len(net.switches):
        return _in_layers(layers)
    known = {s: place for s in net.switches if (place := net.coordinates(s))}
    if 2 * len(known) > len(net.switches) and len(set(known.values())) > 1:
        return _on_a_map(net, known)
    return _by_springs(net)


def is_on_earth(places: dict[int, Point]) -> bool:
    return all(abs(x) <= 540 and abs(y) <= 90 for x, y in places.values())


def stretch(places: dict[int, Point]) -> float:
    """How much longer a degree of latitude is than one of longitude, in the middle of a map."""
    if not is_on_earth(places):
        return 1
    latitudes = [y for _, y in places.values()]
    return 1 / max(math.cos(math.radians((min(latitudes) + max(latitudes)) / 2)), 0.2)


def _in_layers(layers: dict[int, int]) -> SwitchLayout:
    rows: dict[int, list[int]] = {layer: [] for layer in sorted(set(layers.values()))}
    for switch, layer in layers.items():
        rows[layer].append(switch)
    places = {
        switch: ((index + 0.5) / len(row), float(height))
        for height, row in enumerate(rows.values())
        for index, switch in enumerate(row)
    }
    width = min(max(0.66 * max(map(len, rows.values())), 3), 8.5)
    return SwitchLayout(
        "layers", places, (width, min(max(len(rows) - 1, 0.5) * (0.8 + width / 16), 9))
    )


def _on_a_map(net: Topology, known: dict[int, Point]) -> SwitchLayout:
    places = _unwrapped(net, known) if is_on_earth(known) else dict(known)
    xs, ys = zip(*places.values(), strict=True)
    across, up = max(xs) - min(xs), (max(ys) - min(ys)) * stretch(places)
    step = max(across, up) / 22
    guessed = [switch for switch in net.switches if switch not in known]
    waiting = guessed
    while waiting:
        placed = {s: near for s in waiting if (near := _placed_peers(net, s, places))}
        for switch, near in (placed or {waiting[0]: [(min(xs), min(ys))]}).items():
            # Turning by the golden angle keeps switches with the same neighbours apart.
            angle = 2.4 * len(places)
            x, y = (sum(axis) / len(near) for axis in zip(*near, strict=True))
            places[switch] = (
                x + step * math.cos(angle),
                y + step * math.sin(angle) / stretch(known),
            )
        waiting = [switch for switch in waiting if switch not in places]
    side = _side(len(places))
    size = (side * max(across, up / 3), side * max(up, across / 4))
    scale = max(across, up * 1.2)
    return SwitchLayout("map", places, (size[0] / scale, size[1] / scale), frozenset(guessed))


def _placed_peers(net: Topology, switch: int, places: dict[int, Point]) -> list[Point]:
    peers = [net.peer(switch, port) for port in net.ports(switch)]
    return [places[peer] for peer in peers if peer in places]


def _unwrapped(net: Topology, places: dict[int, Point]) -> dict[int, Point]:
    """Cuts the globe at the wide gap that leaves links shortest, which may be the Atlantic."""
    longitudes = sorted(x for x, _ in places.values())
    cuts = [-math.inf] + [west for west, east in pairwise(longitudes) if east - west > WIDE_GAP]
    maps = [{s: (x + 360 * (x <= cut), y) for s, (x, y) in places.items()} for cut in cuts]
    pairs = [(link.switch, link.peer) for link in net.links()]
    pairs = [(s, t) for s, t in pairs if s in places and t in places]

    def length(shifted: dict[int, Point]) -> float:
        xs = [x for x, _ in shifted.values()]
        return max(xs) - min(xs) + sum(abs(shifted[s][0] - shifted[t][0]) for s, t in pairs)

    return min(maps, key=length)


def _by_springs(net: Topology) -> SwitchLayout:
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(net.switches)
    graph.add_edges_from((link.switch, link.peer) for link in net.links())
    if len(graph) <= MOST_FOR_KAMADA_KAWAI:
        # Pieces that are not joined lie a little further apart than any two joined switches.
        near = dict(networkx.all_pairs_shortest_path_length(graph))
        far = max(max(row.values()) for row in near.values()) + 1
        distances = {s: {t: near[s].get(t, far) for t in graph} for s in graph}
        found = networkx.kamada_kawai_layout(graph, dist=distances)
    else:
        found = networkx.spring_layout(graph, seed=0)
    places = {switch: (float(x), float(y)) for switch, (x, y) in found.items()}
    side = min(_side(len(places)), 0.9 * math.sqrt(len(places)))
    return SwitchLayout("springs", places, (side, side * 0.8))


def _side(switches: int) -> float:
    return min(3.8 + math.sqrt(switches) / 2.5, 8.5)
