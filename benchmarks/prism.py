"""The benchmark's models in the PRISM language, for Storm.

They keep only what decides delivery. The port, which the .pnk models carry, is left out.
"""

from pnk_language.topology import Topology, fattree

_DESTINATION = 1
_RATE = "const double p = 1/1000;"


def natural_ecmp(k: int) -> str:
    """As in the .pnk model, each switch has its own draws: its next-hop links, in turn."""
    net = fattree(k)
    draws = [
        _draw(f"sw={switch}", link)
        for switch, peers in _next_switches(net).items()
        for link in range(len(peers))
    ]
    return _drawing_model(net, draws)


def shared_draws_ecmp(k: int) -> str:
    """The natural model's states with far fewer commands: one draws link i at any switch."""
    net = fattree(k)
    counts = {switch: len(peers) for switch, peers in _next_switches(net).items()}
    draws = [_draw(_among([s for s in counts if counts[s] > i]), i) for i in range(k // 2)]
    return _drawing_model(net, draws)


def collapsed_ecmp(k: int) -> str:
    """The failures summed out by hand: a switch with d next hops drops with probability p^d."""
    net = fattree(k)
    following = _next_switches(net)
    definitions = []
    for d in sorted({len(peers) for peers in following.values()}):
        definitions.append(f"const double none{d} = pow(p, {d});")
        definitions.append(f"const double each{d} = (1 - none{d}) / {d};")
    commands = []
    for switch, peers in following.items():
        moves = " + ".join(f"each{len(peers)}:(sw'={peer})" for peer in peers)
        commands.append(f"[] sw={switch} -> {moves} + none{len(peers)}:(sw'=lost);")
    return _ecmp_model(net, definitions, commands)


def chain(n: int) -> str:
    return f"""dtmc
const int n = {n};
module chain
  sw : [0..n+1] init 0;
  [] sw<n & mod(sw, 4)=0 -> 1/2:(sw'=sw+1) + 1/2:(sw'=sw+2);
  [] sw<n & mod(sw, 4)=1 -> (sw'=sw+2);
  [] sw<n & mod(sw, 4)=2 -> 1/1000:(sw'=n+1) + 999/1000:(sw'=sw+1);
  [] sw<n & mod(sw, 4)=3 -> (sw'=sw+1);
  [] sw>=n -> true;
endmodule
label "delivered" = sw=n;
"""


def grid(n: int) -> str:
    return f"""dtmc
const int n = {n};
formula ways = (x>0 ? 1 : 0) + (x<n-1 ? 1 : 0) + (y>0 ? 1 : 0) + (y<n-1 ? 1 : 0);
formula each = 999/1000/ways;
module walk
  x : [0..n-1] init n-1;
  y : [0..n-1] init n-1;
  lost : bool;
  [] !lost & x+y>0 -> 1/1000:(lost'=true) & (x'=0) & (y'=0)
    + (x>0 ? each : 0):(x'=x-1) + (x<n-1 ? each : 0):(x'=x+1)
    + (y>0 ? each : 0):(y'=y-1) + (y<n-1 ? each : 0):(y'=y+1);
  [] x+y=0 -> true;
endmodule
label "delivered" = !lost & x+y=0;
"""


def at_any_rate(model: str) -> str:
    """Storm's parametric engine rejects `max`, which its exact mode keeps as the quicker."""
    model = model.replace("max(working, 1)", "(working=0 ? 1 : working)")
    return model.replace(_RATE, "const double p;")


def _next_switches(net: Topology) -> dict[int, list[int]]:
    return {
        switch: [net.peer(switch, port) for port in net.next_hops(switch, _DESTINATION)]
        for switch in net.switches
        if switch != _DESTINATION
    }


def _draw(where: str, link: int) -> str:
    drawn = f"(drawn'={link + 1})"
    return f"[] {where} & drawn={link} -> p:{drawn} + 1-p:{drawn} & (up{link}'=1);"


def _among(switches: list[int]) -> str:
    """A test for each run of consecutive switches."""
    members = set(switches)
    firsts = [switch for switch in switches if switch - 1 not in members]
    lasts = [switch for switch in switches if switch + 1 not in members]
    runs = [f"(sw>={first} & sw<={last})" for first, last in zip(firsts, lasts, strict=True)]
    return f"({' | '.join(runs)})"


def _drawing_model(net: Topology, draws: list[str]) -> str:
    """Once its links are drawn, a switch picks one of those that work."""
    following = _next_switches(net)
    links = range(max(map(len, following.values())))
    reset = " & ".join(["(drawn'=0)", *(f"(up{i}'=0)" for i in links)])
    body = [f"drawn : [0..{len(links)}];", *(f"up{i} : [0..1];" for i in links), *draws]
    for switch, peers in following.items():
        moves = [f"up{i}/max(working, 1):(sw'={peer}) & {reset}" for i, peer in enumerate(peers)]
        moves.append(f"(working=0 ? 1 : 0):(sw'=lost) & {reset}")
        body.append(f"[] sw={switch} & drawn={len(peers)} -> {' + '.join(moves)};")
    return _ecmp_model(net, [f"formula working = {' + '.join(f'up{i}' for i in links)};"], body)


def _ecmp_model(net: Topology, definitions: list[str], body: list[str]) -> str:
    sources = [s for s in net.switches if s != _DESTINATION and net.host_ports(s)]
    entry = " + ".join(f"1/{len(sources)}:(sw'={source})" for source in sources)
    lines = [
        "dtmc",
        _RATE,
        f"const int lost = {net.switches[-1] + 1};",
        *definitions,
        "module network",
        "sw : [0..lost] init 0;",
        *body,
        f"[] sw=0 -> {entry};",
        f"[] sw={_DESTINATION} | sw=lost -> true;",
        "endmodule",
        f'label "delivered" = sw={_DESTINATION};',
    ]
    return "\n".join(lines) + "\n"
