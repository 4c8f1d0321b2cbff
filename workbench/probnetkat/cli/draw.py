"""`pnk draw`: a topology, with a failed check's run or with delivery probabilities."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import click

from pnk_engine import NoSuchPacket
from pnk_language.text import UnreadableFile, read_bytes
from pnk_language.topology import Topology, TopologyError, read_topology
from probnetkat.cli import ERROR
from probnetkat.cli.failure import CommandError
from probnetkat.cli.loading import end, load
from probnetkat.cli.making import (
    bindings_for,
    for_option,
    format_of,
    give_up,
    make,
    out_option,
    report,
    spare_inputs,
    the_query,
)
from probnetkat.cli.options import limit_options, set_option
from probnetkat.cli.outputs import save
from probnetkat.jobs import operands
from probnetkat.jobs.session import Session
from probnetkat.pictures import FORMATS, Format, NoPicture
from probnetkat.pictures.routes import FieldNames, route
from probnetkat.results import Outline
from probnetkat.runner.running import run_rows
from probnetkat.story import Story
from probnetkat.workers import Limits, Worker


class _Request(NamedTuple):
    topology: str
    story: Story | None
    delivery: str | None
    inputs: str
    names: FieldNames
    title: str
    kind: Format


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
    """
    if (chosen and run is None) or (inputs != "true" and delivery is None):
        raise CommandError("--for goes with --run, and --input with --delivery")
    if not kind and Path(out).suffix.lower() not in ("", *(f".{known}" for known in FORMATS)):
        raise CommandError("--out must end in .svg, .png or .pdf, unless --format is given")
    kind = format_of(out, kind, FORMATS, "svg")
    if topology is None:
        if file.lower().endswith(".pnk") or run is not None or delivery is not None:
            raise CommandError(
                "give a .pnk FILE and then the TOPOLOGY in it, such as `net` or 'fattree(4)'"
            )
        if Path(file).resolve() == Path(out).resolve():
            raise CommandError(f"--out would overwrite the topology {file}")
        save(out, _picture_of_file(file, title, kind))
        return
    with Worker(Limits(timeout, memory)) as worker:
        outline = load(worker, file, settings, [] if run is None else [run])
        make(worker, outline, spare_inputs, out)
        story = None if run is None else _story(worker, outline, chosen)
        names = FieldNames(switch_field, link_field)
        request = _Request(topology, story, delivery, inputs, names, title, kind)
        save(out, make(worker, outline, _picture, request))
    end(outline)


def _picture_of_file(file: str, title: str, kind: Format) -> bytes:
    from probnetkat.pictures.networks import network

    try:
        return network(read_topology(read_bytes(file), Path(file).name), None, {}, title, kind)
    except TopologyError as error:
        raise CommandError(f"cannot read {file}: {error}") from None
    except (UnreadableFile, NoPicture) as error:
        raise CommandError(str(error)) from None


def _story(worker: Worker, outline: Outline, chosen: Sequence[str]) -> Story:
    """That of the first binding that fails."""
    query = the_query(outline)
    if query.kind != "check":
        raise CommandError(f"--run needs a `check` that fails, and this is a `{query.kind}`")
    rows, numbers = bindings_for(worker, outline, chosen)
    reason, undecided = "the check holds", None
    for row in numbers:
        (result,) = run_rows(worker, outline.model, query, rows, range(row, row + 1))
        answer = result.answer
        if answer.run:
            return answer.run
        if answer.status == "error":
            report(outline, answer.diagnostics, {})
            raise click.exceptions.Exit(ERROR)
        if answer.status == "fails":
            reason = "the check fails, but no run that shows it was found"
        elif answer.status == "undecided":
            undecided = answer.reason
    if undecided:
        give_up(outline, f"there is no run to draw: the check is undecided: {undecided}")
    raise CommandError(f"there is no run to draw: {reason}")


def _picture(session: Session, request: _Request) -> bytes:
    from probnetkat.pictures.networks import network, require_drawable

    net = operands.topology(session, request.topology)
    require_drawable(net)
    way = route(net, request.story, request.names) if request.story else None
    return network(net, way, _delivery(session, net, request), request.title, request.kind)


def _delivery(session: Session, net: Topology, request: _Request) -> dict[int, float]:
    if request.delivery is None:
        return {}
    program = operands.program(session, request.delivery, "--delivery")
    inputs = operands.predicate(session, request.inputs)
    field, terms = operands.switch_field(session, request.names.switch), session.terms
    least = {}
    for switch in net.switches:
        with suppress(NoSuchPacket):
            there = terms.seq([terms.equals(field, switch), inputs])
            least[switch] = float(session.solver.min_prob(there, program).value)
    if not least:
        raise NoPicture(f"no packet at a switch of {net.name} satisfies --input")
    return least
