"""Clean environments with the product installed, and a small model to try in them."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
OLDEST_PYTHON = PROJECT["project"]["requires-python"].removeprefix(">=")
NEWEST_PYTHON = "3.14"
EXTRAS = "dask", "topohub"
UV = sys.executable, "-m", "uv", "--no-python-downloads"

# The ways to install, without extras; then the two ends of what is allowed, with them.
WAYS = ["wheel", "sdist", "git"]
ENDS = ["lowest", "newest"]

LINE = """graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]
  edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]"""
MODEL = """\
import network
let net = topology("line.gml")
let example = pt <- 1 +[1/3] drop
show "delivery": delivery(net, 1, shortest_path, independent(1/10))
plot "curve": delivery(net, 1, shortest_path, independent(p)) for p in [0, 1/2]
"""
# Half of the packets cross one link, and half two: (9/10 + 81/100) / 2.
DELIVERY = "171/200"


def run(*command, status=0, **options):
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=600, env=environment, **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def at_lower_bounds(requirements):
    """Without their markers, so that what only other systems need is tried as well."""
    bounds = (re.match(r"([\w-]+)>=([\d.]+)", requirement) for requirement in requirements)
    return [f"{bound[1]}=={bound[2]}" for bound in bounds]


class Environments(dict):
    """`environments[name]` is the folder of commands of one of `WAYS` or `ENDS`, made once."""

    def __init__(self, folder):
        self._folder = folder
        oldest_builder = at_lower_bounds(PROJECT["build-system"]["requires"])
        (folder / "build.txt").write_text("\n".join(oldest_builder))
        run(*UV, "build", "--build-constraints", "build.txt", "--out-dir", ".", ROOT, cwd=folder)
        (self._wheel,), (self._sdist,) = folder.glob("*.whl"), folder.glob("*.tar.gz")

    def __missing__(self, name):
        home = self._folder / name
        python = {"lowest": OLDEST_PYTHON, "newest": NEWEST_PYTHON}.get(name, sys.executable)
        if subprocess.run([*UV, "python", "find", python], capture_output=True).returncode:
            pytest.skip(f"there is no python{python} on PATH")
        run(*UV, "venv", "--python", python, home)
        if name in WAYS:
            # pip is what users have, but uv is much quicker over the dependencies.
            run(*UV, "pip", "install", "--python", home, "-r", ROOT / "pyproject.toml")
            source = {"wheel": self._wheel, "sdist": self._sdist, "git": f"git+{ROOT.as_uri()}"}
            run(sys.executable, "-m", "pip", "--python", home, "install", source[name])
        else:
            extras = [r for e in EXTRAS for r in PROJECT["project"]["optional-dependencies"][e]]
            lowest = at_lower_bounds([*PROJECT["project"]["dependencies"], *extras])
            wanted = f"{self._wheel}[{','.join(EXTRAS)}]", *(lowest if name == "lowest" else ())
            run(*UV, "pip", "install", "--python", home, "--only-binary", ":all:", *wanted)
        self[name] = home / ("Scripts" if os.name == "nt" else "bin")
        return self[name]
