"""The rows on lasting failures, availability, loads and bounds."""

import subprocess
import sys
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from benchmarks.answers import between, near
from benchmarks.data_centres import ecmp
from benchmarks.measuring import Job, pnk
from benchmarks.rows import Row, in_seconds, needing


def lasting_ecmp(k: int) -> Row:
    """ECMP reads no link twice, so the answer is that of failures drawn at each hop."""
    job = pnk(f"ECMP, k = {k}, lasting failures", "ecmp_lasting", ecmp(k).expected, k=k)
    return Row("ecmp-lasting", job, ecmp(k), within=10)


def zoo(most: int | None) -> Row:
    topohub = find_spec("topohub")
    files = Path(topohub.origin).parent.glob("data/topozoo/*.json") if topohub else []
    names = sorted(f"topozoo/{file.stem}" for file in files)[:most]
    command = [sys.executable, str(Path(__file__).with_name("graphillion_availability.py")), *names]

    @cache
    def floats() -> list[object]:
        return [near(float(each), 1e-12) for each in subprocess.check_output(command).split()]

    title = f"availability on {len(names)} networks of the Zoo"
    job = pnk(title, "availability", floats, files=[f"topohub:{name}" for name in names])
    if not (names and find_spec("graphillion")):
        job = replace(job, lacks="needs topohub and graphillion")
    return Row("zoo", job, Job("Graphillion", lambda _: command, str.split, floats), faster=1)


def kdl(file: Path) -> Row:
    known = [near("0.994057558164341412", "2e-18")]
    title = "availability on Kdl, 754 switches"
    job = pnk(title, "availability", lambda: known, files=[str(file)], ends=[0, 299])
    return in_seconds("kdl", needing(file, job), 30, megabytes=2000)


def loads() -> Row:
    known = [near("1024219658.40174387", "2e-8"), near("35452185890.10822245", "2e-8")]
    return in_seconds("loads", pnk("link loads on `sndlib/brain`", "loads", lambda: known), 10)


def bounds(cogentco: Path) -> list[Row]:
    def row(name: str, title: str, seconds: float, *known: object, **file: str) -> Row:
        return in_seconds(name, pnk(title, "bounds", lambda: [*known], only=name, **file), seconds)

    on_cogentco = row(
        "waypoint-cogentco",
        "the same on Cogentco, to 1e-5",
        10,
        between("0.98415425699524", "0.98416361487205", "1e-5"),
        file=str(cogentco),
    )
    return [
        # These two ranges are NetDice's (Steffen et al., SIGCOMM 2020), widened by a last digit.
        row(
            "waypoint-germany50",
            "a waypoint under reconvergence on germany50, to 1e-9",
            0.7,
            between("0.99700102", "0.99700104", "1e-9"),
        ),
        row(
            "waypoint-gabriel",
            "the same on a Gabriel graph of 200 switches, to 1e-6",
            0.7,
            between("0.99502274", "0.99502321", "1e-6"),
        ),
        replace(on_cogentco, job=needing(cogentco, on_cogentco.job)),
        row(
            "lfa-one-source",
            "delivery under `lfa` from one source of germany50, to 1e-9",
            10,
            between("0.99899815804128", "0.99899815814119", "1e-9"),
        ),
        row(
            "lfa-loss",
            "its loss in per cent, to 1e-6",
            10,
            between("0.10018418588175", "0.10018419587199", "1e-6"),
        ),
        row("lfa-checks", "two checks of it, 1e-7 apart", 10, "holds", "fails"),
        row(
            "lfa-all-sources",
            "delivery from all sources, to 1e-4",
            10,
            between("0.99866097723253", "0.99867097676763", "1e-4"),
        ),
    ]
