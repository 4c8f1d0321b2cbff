"""Each dependency does its work, at its lower bound and at its newest on the newest Python."""

import json
import re
from pathlib import Path

import pytest

from tests.installs.environments import DELIVERY, ENDS, run

pytestmark = pytest.mark.installs


@pytest.fixture(params=ENDS)
def installed(request, environments):
    return environments[request.param]


def values(installed, text):
    Path("a.pnk").write_text(text)
    report = json.loads(run(installed / "pnk", "check", "--json", "a.pnk"))
    return [result.get("value", result["status"]) for result in report["results"]]


def script(installed, body):
    """Runs a script that makes its own assertions."""
    run(installed / "python", "-c", f"if True:{body}")


def test_click(installed):
    pnk = installed / "pnk"
    commands = re.findall(r"^  (\w+) ", run(pnk, "--help").partition("Commands:")[2], re.M)
    assert "check" in commands
    for command in commands:
        assert f"Usage: pnk {command}" in run(pnk, command, "--help")
    assert "Did you mean" in run(pnk, "chekc", status=2)
    assert "--jobs" in run(pnk, "check", "line.pnk", "--jobs", "many", status=2)
    assert "pnk check" in run(pnk, "line.pnk", status=2)


def test_gmpy2(installed):
    script(
        installed,
        """
        import pickle, probnetkat
        from pnk_engine import Rational
        pairs = [(n, d) for d in range(1, 40) for n in range(d)]
        assert [float(Rational(n, d)) for n, d in pairs] == [n / d for n, d in pairs]
        assert pickle.loads(pickle.dumps(Rational(1, 10))) * 10 == 1
        assert str(probnetkat.loads("")["1e-5000"]) == "1/1" + "0" * 5000
        """,
    )


def test_lark(installed):
    Path("a.pnk").write_text("show (1 +\nshow 2\nlet = 3\n")
    report = json.loads(run(installed / "pnk", "check", "--json", "a.pnk", status=2))
    assert [result.get("value") for result in report["results"]] == [None, "2"]
    assert len([d for d in report["diagnostics"] if d["severity"] == "error"]) == 2


def test_matplotlib_and_networkx(installed):
    pnk, model = installed / "pnk", "model(net, 1, shortest_path, independent(1/10))"
    run(pnk, "draw", "line.pnk", "net", "--delivery", model, "--out", "map.png")
    run(pnk, "explain", "line.pnk", "example", "--input", "pt = 0", "--out", "chain.pdf")
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")
    assert Path("chain.pdf").read_bytes().startswith(b"%PDF")
    script(
        installed,
        f"""
        import networkx, numpy, probnetkat
        library = probnetkat.loads("import network")
        failures = library["independent"](numpy.float32(0.1))
        found = library["delivery"](networkx.path_graph(3), 0, library["shortest_path"], failures)
        assert str(found) == "{DELIVERY}"
        """,
    )


def test_flint(installed):
    script(
        installed,
        """
        from flint import fmpq, fmpq_poly, fmpz_poly
        from pnk_engine import Rational
        from pnk_engine.markov.dense import solve_dense

        # A fair walk between two exits, from one step and from two steps along.
        half, third = Rational(1, 2), Rational(1, 3)
        solved = solve_dense({0: {-1: half, 1: half}, 1: {0: half, -2: half}})
        assert solved == {0: {-1: 2 * third, -2: third}, 1: {-1: third, -2: 2 * third}}

        polynomial = fmpq_poly([-2, 0, 1]) * fmpq_poly([fmpq(-1, 3), 1])
        assert polynomial(fmpq(1, 3)) == 0 and polynomial.roots() == [(fmpq(1, 3), 1)]
        assert polynomial.gcd(polynomial.derivative()) == 1
        low, high = sorted(root.real for root, _ in fmpz_poly([-2, 0, 1]).complex_roots())
        assert (high * high).contains(2) and low < 0 < high
        """,
    )


def test_scipy(installed):
    script(
        installed,
        """
        import numpy, probnetkat
        from scipy.sparse import identity
        from scipy.sparse.linalg import splu

        # The expected visits to the empty set and to {f = 0}, if each step is the last by half.
        array = probnetkat.loads("field f : 0..0")["f <- 0 +[1/2] drop"].matrix().array
        visits = splu((identity(2) - array / 2).tocsc()).solve(numpy.array([0.0, 1.0]))
        assert numpy.allclose(visits, [0, 4 / 3])
        """,
    )


def test_pyyaml(installed):
    Path("lab.clab.yml").write_text(
        "name: lab\n"
        "topology:\n"
        "  nodes: {a: &router {kind: srl}, b: *router, c: *router}\n"
        "  links:\n"
        "    - endpoints: ['a:e1-1', 'b:e1-1']\n"
    )
    assert values(installed, 'show len(switches(topology("lab.clab.yml")))') == ["3"]


def test_topohub(installed):
    names = "topozoo/Abilene", "sndlib/polska", "gabriel/25/0"
    text = "".join(f'show len(switches(topology("topohub:{name}")))\n' for name in names)
    text += 'check len(switches(topology("topohub:backbone/africa"))) > 1\n'
    text += 'check len(switches(topology("topohub:caida/2024-08/1103"))) > 1\n'
    assert values(installed, text) == ["11", "12", "25", "holds", "holds"]


def test_dask_and_psutil(installed):
    script(
        installed,
        f"""
        import os, subprocess, sys
        from distributed import LocalCluster
        from probnetkat.workers import system

        assert system.resident_megabytes_by_psutil(os.getpid()) > 5
        local = {{"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}}
        with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
            address = cluster.scheduler_address
            command = "-m", "probnetkat", "check", "line.pnk", "--cluster", address
            assert "{DELIVERY}" in subprocess.check_output([sys.executable, *command], text=True)
        """,
    )


def test_pygls(installed):
    document = {"uri": "untitled:a.pnk", "languageId": "pnk", "version": 1, "text": "let one = 1"}
    messages = [
        {"id": 1, "method": "initialize", "params": {"processId": None, "capabilities": {}}},
        {"method": "textDocument/didOpen", "params": {"textDocument": document}},
        {"id": 2, "method": "textDocument/documentSymbol", "params": {"textDocument": document}},
        {"id": 3, "method": "shutdown"},
        {"method": "exit"},
    ]
    texts = (json.dumps({"jsonrpc": "2.0", **message}) for message in messages)
    wire = "".join(f"Content-Length: {len(text)}\r\n\r\n{text}" for text in texts)
    assert re.search(r'"name": ?"one"', run(installed / "pnk-lsp", input=wire))


def test_python_recurses_without_the_c_stack(installed):
    text = "field f  let p0 = f <- 0\n"
    text += "".join(f"let p{n + 1} = p{n} +[1/2] f <- 1\n" for n in range(5000))
    assert values(installed, text + "show prob(p5000)") == ["1"]
