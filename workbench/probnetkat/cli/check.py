"""`pnk check`: its options, and the workers that they ask for."""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import click

from probnetkat.cli.check_output import check, publish
from probnetkat.cli.errors import CommandError
from probnetkat.cli.options import limit_options, only_option, set_option
from probnetkat.cli.output_files import OutputFile
from probnetkat.cli.statuses import BY_WORST_RESULT, INTERRUPTED
from probnetkat.results import Limits, ModelSource
from probnetkat.workers import Worker

MOST_JOBS = 1024
REPORT = OutputFile(".gml", ".graphml", ".dot")


@click.command("check")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of text.")
@set_option
@only_option
@limit_options
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(0, MOST_JOBS),
    help="Run N queries or bindings at once; 0 is one for each core. Default: 1, or with "
    "--cluster one for each of its threads.",
)
@click.option("--cluster", metavar="ADDRESS", help="Run on this Dask cluster, which you trust.")
@click.option("--junit", type=REPORT, help="Also write the results as JUnit XML.")
@click.option("--csv", type=REPORT, help="Also write the results as CSV.")
def command(
    files: tuple[str, ...],
    as_json: bool,
    settings: dict[str, str],
    only: tuple[str, ...],
    timeout: float,
    memory: int,
    jobs: int | None,
    cluster: str | None,
    junit: str | None,
    csv: str | None,
) -> None:
    """Run the queries in .pnk files.

    Each check, compare, show and plot gets an exact answer, or else is undecided.

    Exit status: 2 if there is an error, else 1 if a check fails, else 3 if something is
    undecided, else 0.

    \b
    Examples:
      pnk check model.pnk
      pnk check model.pnk --set loss=1/100 --only delivery --csv delivery.csv
    """
    started = time.monotonic()
    paths = [os.path.realpath(path) for path in (*files, junit, csv) if path is not None]
    if any(paths.count(report) > 1 for report in paths[len(files) :]):
        raise CommandError("--junit and --csv each need a file of their own, which is not a model")
    models = [ModelSource(file, settings) for file in dict.fromkeys(files)]
    with _workers(Limits(timeout, memory), jobs, cluster) as workers:
        report = check(models, workers, only, quiet=as_json)
    publish(report, time.monotonic() - started, as_json, junit, csv)
    raise click.exceptions.Exit(
        INTERRUPTED if report.interrupted else BY_WORST_RESULT[report.status]
    )


@contextmanager
def _workers(limits: Limits, jobs: int | None, cluster: str | None) -> Iterator[list[Worker]]:
    if cluster is not None:
        from probnetkat.workers.cluster import ClusterError, cluster_workers

        try:
            with cluster_workers(cluster, limits, jobs) as remote:
                yield remote
        except ClusterError as error:
            raise CommandError(str(error)) from None
        return
    cores = os.cpu_count() or 1
    with ExitStack() as stack:
        count = 1 if jobs is None else jobs or cores
        workers = [stack.enter_context(Worker(limits)) for _ in range(count)]
        for worker in workers[:cores]:
            worker.start(may_fork=True)
        yield workers
