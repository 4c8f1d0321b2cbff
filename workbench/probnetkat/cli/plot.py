"""`pnk plot`: a picture for each `plot` query."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import click

from probnetkat.cli.errors import CommandError
from probnetkat.cli.open_model import OpenModel, open_model
from probnetkat.cli.options import limit_options, only_option, set_option
from probnetkat.cli.output_files import write_atomically
from probnetkat.cli.progress import Progress
from probnetkat.cli.terminal import complain, echo
from probnetkat.jobs.commands import y_caption
from probnetkat.pictures import FORMATS, Format, NoPicture
from probnetkat.pictures.captions import Captions
from probnetkat.results import Limits, QueryInfo, QueryResult, Status, overall, worst
from probnetkat.wording.sweeps import bindings

# In characters, of up to four bytes each.
LONGEST_NAME = 60
DEVICES_OF_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


@click.command("plot")
@click.argument("file")
@click.option(
    "--out",
    metavar="DIR",
    type=click.Path(file_okay=False),
    required=True,
    help="The folder to write to. It is made if need be.",
)
@click.option("--format", "kind", type=click.Choice(FORMATS), default="svg", help="Default: svg.")
@only_option
@click.option("--title", metavar="TEXT", help="Instead of the query's label; '' for no title.")
@click.option("--x-label", metavar="TEXT", help="Instead of the name of the first `for` variable.")
@click.option("--y-label", metavar="TEXT", help="Instead of what the query measures.")
@set_option
@limit_options
def command(
    file: str,
    out: str,
    kind: Format,
    only: tuple[str, ...],
    title: str | None,
    x_label: str | None,
    y_label: str | None,
    settings: dict[str, str],
    timeout: float,
    memory: int,
) -> None:
    """Draw the `plot` queries of a .pnk file.

    The first `for` of a query is the x axis, or else the one through `between(a, b)`, and the
    others give a curve each. Each picture is named after its query's label, and its path is
    printed.

    Exit status: 2 if there is an error, else 3 if a point is undecided, else 0.

    \b
    Example:
      pnk plot model.pnk --out figures --format pdf
    """
    with open_model(file, settings, Limits(timeout, memory), only) as model:
        if not (plots := [query for query in model.selected if query.kind == "plot"]):
            example = 'plot "delivery": prob(model(p)) for p in [1/100, 1/10]'
            raise CommandError(
                f"there is no `plot` query{' with that label' * bool(only)}, such as: {example}"
            )
        # Named from all the queries, so that --only never changes a name.
        names = file_names([query for query in model.outline.queries if query.kind == "plot"])
        Path(out).mkdir(parents=True, exist_ok=True)
        captions = Captions(title, x_label, y_label)
        model.end(
            worst(
                _draw(model, query, captions, Path(out, f"{names[query]}.{kind}"), kind)
                for query in plots
            )
        )


def file_names(queries: Sequence[QueryInfo]) -> dict[QueryInfo, str]:
    """Letters, digits and hyphens, distinct also where a file system ignores case and accents."""
    names: dict[QueryInfo, str] = {}
    for query in queries:
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", query.label or "").casefold())
        name = stem = "-".join(words)[:LONGEST_NAME].rstrip("-") or "plot"
        count = 1
        while name in names.values() or DEVICES_OF_WINDOWS.fullmatch(name):
            count += 1
            name = f"{stem}-{count}"
        names[query] = name
    return names


def _draw(
    model: OpenModel, query: QueryInfo, captions: Captions, path: Path, kind: Format
) -> Status:
    """A point without a value leaves a gap, and is reported."""
    results = _results(model, query)
    where = f"{query.file}:{query.line}"
    for result in results:
        if result.answer.status == "undecided":
            point = f" for {bindings(result.bindings)}" if result.bindings else ""
            complain(f"{where}: no value{point}: {result.answer.reason}")
    status = overall(results)
    valued = [row for row, result in enumerate(results) if result.answer.status == "done"]
    if status != "done" and not valued:
        return status
    if valued and captions.y is None:
        captions = captions._replace(y=model.ask(y_caption, query.number, valued[0]))
    from probnetkat.pictures.plots import plot

    try:
        write_atomically(path, plot(results, captions, kind))
    except NoPicture as refusal:
        complain(f"{where}: {refusal}")
        return "error"
    echo(str(path))
    return status


def _results(model: OpenModel, query: QueryInfo) -> list[QueryResult]:
    results = []
    with Progress() as progress:
        model.worker.on_progress = lambda known: progress.show(f"{query.title}: {known}")
        for result in model.results(query):
            results.append(result)
            progress.show(f"{query.title}: {bindings(result.bindings)}")
        model.worker.on_progress = None
    model.print(d for r in results for d in (*r.answer.diagnostics, *r.answer.warnings))
    return results
