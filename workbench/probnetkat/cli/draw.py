"""`pnk draw`: a topology, with a failed check's run, with delivery, or with numbers on links."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from pnk_language.text import UnreadableFile, read_bytes
from pnk_language.topology import TopologyError
from pnk_language.topology.files import read_topology
from probnetkat.cli.errors import CommandError
from probnetkat.cli.open_model import OpenModel, open_model
from probnetkat.cli.options import for_option, limit_options, out_option, set_option
from probnetkat.cli.output_files import format_of, save
from probnetkat.cli.terminal import complain, print_lines
from probnetkat.jobs import maps
from probnetkat.pictures import FORMATS, Format, NoPicture
from probnetkat.pictures.maps.facts import MapFacts
from probnetkat.pictures.routes import FieldNames
from probnetkat.results import Limits


@click.command("draw")
@click.argument("file")
@click.argument("topology", required=False)
@out_option
@click.option(
    "--format",
    "kind",
    type=click.Choice(FORMATS),
    help="Default: by the ending of --out, or else svg.",
)
@click.option(
    "--run",
    metavar="LABEL",
    help="Mark the path and the failed links of the run that explains this failed check.",
)
@for_option
@click.option(
    "--delivery",
    metavar="PROGRAM",
    help="Colour each switch by the least probability that PROGRAM delivers a packet from there.",
)
@click.option(
    "--input",
    "inputs",
    metavar="PREDICATE",
    default="true",
    help="For --delivery, count only these packets.",
)
@click.option(
    "--links",
    metavar="ROWS",
    help="Colour links by rows [s, t, j, number], such as link_loads(…) or critical_links(…).",
)
@click.option("--within", metavar="WIDTH", help="For --links, settle for bounds this close.")
@click.option(
    "--destination",
    metavar="SWITCH",
    help="Mark this switch. Default: where the program of --run or --delivery ends.",
)
@click.option(
    "--switch-field",
    metavar="NAME",
    default=FieldNames().switch,
    show_default=True,
    help="The field that holds a packet's switch.",
)
@click.option(
    "--link-field",
    metavar="NAME",
    default=FieldNames().link,
    show_default=True,
    help="The family in which NAME[j] = 0 says that the link at port j of that switch is down.",
)
@click.option("--title", metavar="TEXT", default="", help="A title above the picture.")
@set_option
@limit_options
def command(
    file: str,
    topology: str | None,
    out: str,
    kind: Format | None,
    run: str | None,
    chosen: tuple[str, ...],
    delivery: str | None,
    inputs: str,
    links: str | None,
    within: str | None,
    destination: str | None,
    switch_field: str,
    link_field: str,
    title: str,
    settings: dict[str, str],
    timeout: float,
    memory: int,
) -> None:
    """Draw a topology.

    TOPOLOGY is a name or an expression, read in the scope of the .pnk FILE. Without it, FILE is
    itself a topology file, in any format that `topology(…)` reads. Fat trees are drawn in layers,
    and networks with coordinates as maps.

    \b
    Examples:
      pnk draw backbone.gml --out backbone.svg
      pnk draw model.pnk 'fattree(4)' --out tree.pdf
      pnk draw model.pnk net --run 'nothing is lost' --out run.svg
      pnk draw model.pnk net --delivery 'ecmp(net, 1, 1/10)' --out delivery.png
      pnk draw model.pnk net --links 'critical_links(net, 1, lfa, cuts)' --out gains.svg
    """
    if (chosen and run is None) or (inputs != "true" and delivery is None):
        raise CommandError("--for goes with --run, and --input with --delivery")
    if within is not None and links is None:
        raise CommandError("--within goes with --links")
    kind = kind or format_of(out, FORMATS)
    if topology is None:
        if file.lower().endswith(".pnk") or {run, delivery, links, destination} != {None}:
            raise CommandError(
                "give a .pnk FILE and then the TOPOLOGY in it, such as `net` or 'fattree(4)'"
            )
        if Path(file).resolve() == Path(out).resolve():
            raise CommandError(f"--out would overwrite the topology {file}")
        save(out, _picture_of_file(file, title, kind))
        return
    only = [] if run is None else [run]
    with open_model(file, settings, Limits(timeout, memory), only) as model:
        model.refuse_to_overwrite(out)
        failing = None if run is None else _failing_run(model, chosen)
        names = FieldNames(switch_field, link_field)
        request = maps.DrawRequest(
            topology, failing, delivery, inputs, links, within, destination, names, title, kind
        )
        save(out, model.ask(maps.network_picture, request))


def _picture_of_file(file: str, title: str, kind: Format) -> bytes:
    from probnetkat.pictures.networks import network

    try:
        net = read_topology(read_bytes(file), Path(file).name)
        for warning in net.warnings:
            print_lines([f"warning: {warning} [doubtful-topology]"], "warning", sys.stderr)
        return network(net, MapFacts(title=title), kind)
    except TopologyError as error:
        raise CommandError(f"cannot read {file}: {error}") from None
    except (UnreadableFile, NoPicture) as error:
        raise CommandError(str(error)) from None


def _failing_run(model: OpenModel, chosen: Sequence[str]) -> maps.FailedBinding:
    """That of the first binding that fails."""
    if (kind := model.query.kind) != "check":
        raise CommandError(f"--run needs a `check` that fails, and this is a `{kind}`")
    rows, numbers = model.bindings(chosen)
    reason, undecided = "the check holds", None
    for row in numbers:
        answer = model.answer(rows, row)
        if answer.run:
            return maps.FailedBinding(model.query.number, row, answer.run, answer.rates)
        if answer.status == "error":
            model.give_up(answer)
        elif answer.status == "fails":
            reason = "the check fails, but no run that shows it was found"
        elif answer.status == "undecided":
            undecided = answer.reason
    if undecided:
        complain(f"there is no run to draw: the check is undecided: {undecided}")
        model.end("undecided")
    raise CommandError(f"there is no run to draw: {reason}")
