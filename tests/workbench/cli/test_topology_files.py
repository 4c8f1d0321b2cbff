"""Topology files of every format, and their readers' warnings, as the subcommands show them."""

import re
from pathlib import Path

import pytest

from pnk_language.topology.files import SUFFIXES
from tests.workbench.support import DOUBTFUL, check, pnk, write

MODEL = """let net = topology("net.dot")
let size = len(switches(net))
show "p": prob(skip +[1 / size] drop) for n in 1..3
plot "curve": size for n in 1..2
show size
"""
FILES = {
    "net.json": '{"nodes": [{"id": "Oslo"}, {"id": "Bern"}], '
    '"links": [{"source": "Oslo", "target": "Bern"}]}',
    "net.csv": "source,target\nOslo,Bern\n",
    "net.edges": "Oslo Bern\n",
    "net.clab.yml": "topology:\n  nodes: {Oslo: {}, Bern: {}}\n"
    '  links:\n    - endpoints: ["Oslo:e1", "Bern:e1"]\n',
}


@pytest.mark.parametrize(
    "arguments",
    [
        "check a.pnk --jobs 2",
        "check a.pnk --only p",
        "plot a.pnk --out figures",
        "export a.pnk --only p --for n=1 --out a.prism",
        "explain a.pnk skip+[1/size]drop",
        "draw a.pnk net --out a.svg",
        "draw net.dot --out a.svg",
    ],
)
def test_a_reader_s_warning_is_printed_once(arguments):
    write("a.pnk", MODEL), write("net.dot", DOUBTFUL)
    done = pnk(*arguments.split())
    assert done.returncode == 0
    assert (done.stdout + done.stderr).count("[doubtful-topology]") == 1


@pytest.mark.parametrize("query", ["show len(switches(net)) for n in 1..2", "show 1"])
def test_the_json_has_the_warning_on_the_call_whether_or_not_a_query_uses_it(query):
    write("net.dot", DOUBTFUL)
    status, report = check(write("a.pnk", f'let net = topology("net.dot")\n{query}'))
    (found,) = [d for d in report["diagnostics"] if d["code"] == "doubtful-topology"]
    assert (status, found["severity"], found["line"], found["column"]) == (0, "warning", 1, 11)


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_drawn(name):
    done = pnk("draw", write(name, FILES[name]), "--out", "net.svg")
    assert (done.returncode, done.stderr) == (0, "")
    assert "Oslo" in Path("net.svg").read_text(encoding="utf-8")


def test_vs_code_watches_each_ending():
    source = Path(__file__).parents[3] / "vscode-extension/src/documents.ts"
    endings = re.search(r"\*\.\{(.*)\}", source.read_text(encoding="utf-8"))[1].split(",")
    assert {f".{ending}" for ending in endings} == set(SUFFIXES)


def test_the_terminal_names_the_fix_of_an_argument():
    write("net.dot", "graph { Ulm -- Kiel }")
    queries = 'show ports(west, "Ulm")\nshow switch(west, "Keil")\nshow lasting(1/997)\n'
    model = write("a.pnk", f'import network\nlet west = topology("net.dot")\n{queries}')
    shown = pnk("check", model)
    for fixed in 'switch(west, "Ulm")', '"Kiel"', "independent(1/997)":
        assert f"  fix: Change to `{fixed}`\n" in shown.stdout + shown.stderr
