"""The sections of the benchmark, in the order of docs/performance.md."""

from pathlib import Path

from benchmarks import backbones, data_centres, deciding
from benchmarks.rows import Row

TOPOLOGIES = Path("../shared/topologies")


def sections(quick: bool = False, topologies: Path = TOPOLOGIES) -> dict[str, list[Row]]:
    """With `quick`, every size is a small one, and rows that have no size are left out.

    That tries the benchmark, and measures nothing.
    """

    def size(full: int, small: int = 4) -> int:
        return small if quick else full

    def unless_quick(rows: list[Row]) -> list[Row]:
        return [] if quick else rows

    kdl, cogentco = topologies.resolve() / "Kdl.gml", topologies.resolve() / "Cogentco.gml"
    return {
        "scale": data_centres.scale(size),
        "variants": data_centres.variants(size(16), size(500, 20)),
        "backbones": [
            backbones.lasting_ecmp(size(16)),
            backbones.zoo(3 if quick else None),
            *unless_quick([backbones.kdl(kdl), backbones.loads()]),
        ],
        "bounds": unless_quick(backbones.bounds(cogentco)),
        "all-sets": unless_quick(deciding.all_sets(cogentco)),
        "no-coins": [*unless_quick(deciding.no_coins(cogentco, kdl)), deciding.counter(size(100))],
        "grids": deciding.grids(size(60), size(100)),
        "formulas": deciding.formulas(size(16), size(48)),
        "jobs": data_centres.jobs(size(16), size(200)),
        "generated": data_centres.generated_files(size(1000, 1)),
        "growth": data_centres.growth([4, 6] if quick else [4, 8, 12, 16, 24, 32, 48, 64]),
    }
