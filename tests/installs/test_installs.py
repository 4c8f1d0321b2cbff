"""Each way to install gives a working product, away from the checkout. `make test-installs`."""

import json
from pathlib import Path

import pytest

from tests.installs.environments import DELIVERY, ENDS, WAYS, run

pytestmark = pytest.mark.installs

API = """\
import probnetkat
print(probnetkat.__file__)
print(probnetkat.load("line.pnk").run("delivery")[0].value)
print(probnetkat.loads("field f : 0..1")["f <- 1"].matrix().array.shape)
"""


@pytest.fixture(params=WAYS + ENDS)
def installed(request, environments):
    return environments[request.param]


def test_the_command(installed):
    pnk = installed / "pnk"
    assert json.loads(run(pnk, "check", "--json", "line.pnk"))["results"][0]["value"] == DELIVERY
    run(pnk, "init")
    assert "2 checks hold" in run(pnk, "check", "model.pnk")
    run(pnk, "plot", "line.pnk", "--out", "figures")
    assert "<svg" in Path("figures/curve.svg").read_text(encoding="utf-8")


def test_the_python_api(installed):
    file, delivery, shape = run(installed / "python", "-c", API).splitlines()
    assert Path(file).is_relative_to(installed.parent)
    assert (delivery, shape) == (DELIVERY, "(4, 4)")


def test_the_language_server(installed):
    version = run(installed / "pnk", "--version").split()[-1]
    assert version in run(installed / "pnk-lsp", "--version")


@pytest.mark.parametrize("way", WAYS)
def test_missing_extras_are_named(environments, way):
    check = environments[way] / "pnk", "check", "hub.pnk"
    Path("hub.pnk").write_text('show topology("topohub:topozoo/Abilene")')
    assert "probnetkat[topohub]" in run(*check, status=2)
    assert "probnetkat[dask]" in run(*check, "--cluster", "tcp://127.0.0.1:1", status=2)
