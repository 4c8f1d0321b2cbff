"""The benchmark's answers, from closed forms and direct computations that use no engine."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from math import inf

from gmpy2 import mpq

from pnk_language.topology import Topology


def chain(n: int) -> mpq:
    return mpq(1999, 2000) ** (n // 4)


def f10(k: int, p: mpq) -> mpq:
    near, far = k // 2 - 1, k * (k - 1) // 2
    return (near + far * (1 - p) / (1 - p + p**k)) / (near + far)


def ecmp_on_a_fat_tree(k: int, p: mpq) -> mpq:
    """A way up needs one of k/2 links, and a way down has just one."""
    near, far = k // 2 - 1, k * (k - 1) // 2
    up_and_down = (1 - p ** (k // 2)) * (1 - p)
    return (near * up_and_down + far * up_and_down**2) / (near + far)


def ecmp(net: Topology, dst: int, rate: Callable[[int], mpq], bound: float = inf) -> mpq:
    """ECMP with failover, by enumeration. Port j fails at `rate(j)` until `bound` have failed."""

    @cache
    def draws(ports: tuple[int, ...], hops: tuple[int, ...], failed: int) -> dict:
        """(the next hops that work, the failures counted) → probability."""
        outcomes = {(hops, failed): mpq(1)}
        for port in ports:
            following = defaultdict(mpq)
            for (working, count), probability in outcomes.items():
                down = rate(port) if count < bound else 0
                following[working, count] += probability * (1 - down)
                if down:
                    rest = tuple(hop for hop in working if hop != port)
                    following[rest, count + (bound < inf)] += probability * down
            outcomes = following
        return outcomes

    @cache
    def delivered(switch: int, failed: int) -> mpq:
        if switch == dst:
            return mpq(1)
        outcomes = draws(net.ports(switch), net.next_hops(switch, dst), failed)
        return sum(
            probability / len(working) * delivered(net.peer(switch, port), count)
            for (working, count), probability in outcomes.items()
            for port in working
        )

    sources = [s for s in net.switches if s != dst for _ in net.host_ports(s)]
    return mpq(sum(delivered(source, 0) for source in sources)) / len(sources)


def hitting_time(net: Topology, dst: int) -> mpq:
    """The mean length of a random walk to `dst` from a random other switch: L h = degrees."""
    from flint import fmpz_mat

    others = [switch for switch in net.switches if switch != dst]
    index = {switch: number for number, switch in enumerate(others)}
    laplacian = fmpz_mat(len(others), len(others))
    for switch in others:
        laplacian[index[switch], index[switch]] = len(net.ports(switch))
        for port in net.ports(switch):
            if net.peer(switch, port) != dst:
                laplacian[index[switch], index[net.peer(switch, port)]] -= 1
    hops = laplacian.solve(fmpz_mat([[len(net.ports(switch))] for switch in others]))
    return mpq(str(sum(hops.entries()))) / len(others)


def across_a_grid(n: int) -> float:
    """In floats, by sweeps of x = Q x. Each shrinks the error by 0.999 at least, to 1e-17."""
    import numpy

    def around(values: numpy.ndarray) -> numpy.ndarray:
        return values[:-2, 1:-1] + values[2:, 1:-1] + values[1:-1, :-2] + values[1:-1, 2:]

    each = 0.999 / around(numpy.pad(numpy.ones((n, n)), 1))
    arrives = numpy.zeros((n + 2, n + 2))
    for _ in range(40_000):
        arrives[1, 1] = 1
        arrives[1:-1, 1:-1] = each * around(arrives)
    return float(arrives[n, n])
