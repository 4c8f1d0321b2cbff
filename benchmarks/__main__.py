"""`python -m benchmarks`, which `make bench` runs."""

import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

import click

from benchmarks import page
from benchmarks.outcomes import COLUMNS, Outcome, outcome_of
from benchmarks.rows import Row
from benchmarks.sections import TOPOLOGIES, sections


@click.command()
@click.argument("names", nargs=-1)
@click.option("--list", "listing", is_flag=True, help="Name the sections and their rows.")
@click.option("--quick", is_flag=True, help="Use tiny sizes, to try the benchmark itself.")
@click.option("--write", is_flag=True, help="Put each section run whole in docs/performance.md.")
@click.option(
    "--topologies",
    type=click.Path(file_okay=False, path_type=Path),
    default=TOPOLOGIES,
    envvar="PNK_TOPOLOGIES",
    show_default=True,
    show_envvar=True,
    help="The folder with the Topology Zoo's Kdl.gml and Cogentco.gml.",
)
def main(names: tuple[str, ...], listing: bool, quick: bool, write: bool, topologies: Path) -> None:
    """Measure the sections and rows in NAMES, or all. A name may be a pattern, such as 'f10-*'.

    The exit status is 1 if an answer is wrong or a target is missed.
    """
    everything = sections(quick, topologies)
    known = {section: [row.name for row in rows] for section, rows in everything.items()}
    known["editor"] = []
    if listing:
        click.echo("\n".join(f"{section}: {'  '.join(rows)}" for section, rows in known.items()))
        return
    _check_usage(names, known, write and quick)

    def is_wanted(*candidates: str) -> bool:
        return not names or any(fnmatch(one, name) for one in candidates for name in names)

    is_good = True
    for section, rows in everything.items():
        if chosen := [row for row in rows if is_wanted(section, row.name)]:
            outcomes = _run_section(section, chosen, write and chosen == rows)
            is_good &= all(not each.problem if quick else each.is_good for each in outcomes)
    if is_wanted("editor") and not quick:
        is_good &= _run_editor(write)
    sys.exit(0 if is_good else 1)


def _check_usage(names: tuple[str, ...], known: dict[str, list[str]], writes_quick: bool) -> None:
    if writes_quick:
        raise click.UsageError("the figures of --quick are not fit to --write")
    every_name = [name for section, rows in known.items() for name in (section, *rows)]
    for name in names:
        if not any(fnmatch(candidate, name) for candidate in every_name):
            raise click.UsageError(f"no section or row is called {name}; try --list")


def _run_section(section: str, rows: list[Row], write: bool) -> list[Outcome]:
    outcomes = []
    for row in rows:
        click.echo(f"{row.name} … ", nl=False, err=True)
        outcomes.append(outcome_of(row))
        click.echo(outcomes[-1].summary, err=True)
    text = page.table(COLUMNS, [outcome.cells() for outcome in outcomes])
    click.echo(f"\n{section}\n{text}\n")
    if write and section == "growth":
        page.draw_growth(outcomes, page.PLOT)
    elif write:
        page.write(section, text)
    return outcomes


def _run_editor(write: bool) -> bool:
    script = Path(__file__).with_name("editor.py")
    run = subprocess.run([sys.executable, script], stdout=subprocess.PIPE, text=True, check=False)
    click.echo(f"editor\n{run.stdout}")
    if write and run.stdout:
        page.write("editor", f"```text\n{run.stdout.strip()}\n```")
    return run.returncode == 0


if __name__ == "__main__":
    main(prog_name="python -m benchmarks")
