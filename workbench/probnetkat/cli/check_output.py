"""The output of `pnk check`: results are printed as they come, and Ctrl-C keeps them."""

import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from probnetkat.cli.errors import CommandError
from probnetkat.cli.output_files import save
from probnetkat.cli.progress import Progress
from probnetkat.cli.terminal import print_diagnostics, print_lines
from probnetkat.reports.as_text import query_lines, summary_line
from probnetkat.results import ModelSource, overall
from probnetkat.results.report import Report
from probnetkat.runner.batch import Batch, FileWork, QueryWork
from probnetkat.workers import Worker


def check(
    models: Sequence[ModelSource], workers: Sequence[Worker], only: Sequence[str], quiet: bool
) -> Report:
    batch = Batch(models, workers, only)
    with Progress() as progress, _stopped_by_ctrl_c(batch), batch:
        for work, diagnostics in batch.in_order(lambda *now: progress.show(_activity(*now))):
            progress.clear()
            if quiet:
                continue
            if work:
                print_lines(query_lines(work.query, work.results), overall(work.results))
            print_diagnostics(diagnostics, batch.report.sources)
    return batch.report


def publish(
    report: Report, seconds: float, as_json: bool, junit: str | None, csv: str | None
) -> None:
    """One output that cannot be written does not cost the others."""
    with ExitStack() as outputs:
        if junit is not None:
            from probnetkat.reports.as_junit import junit_bytes

            outputs.callback(_save_report, report, junit, junit_bytes(report))
        if csv is not None:
            from probnetkat.reports.as_csv import csv_bytes

            outputs.callback(_save_report, report, csv, csv_bytes(report))
        if as_json:
            from probnetkat.reports.as_json import json_text

            sys.stdout.write(json_text(report) + "\n")
            sys.stdout.flush()
        else:
            print_lines([summary_line(report, seconds)])


def _save_report(report: Report, path: str, data: bytes) -> None:
    """A topology can be a CSV or XML file too."""
    if os.path.realpath(path) in report.files_read:
        raise CommandError(f"the report would overwrite {path}, which a model reads")
    save(path, data)


@contextmanager
def _stopped_by_ctrl_c(batch: Batch) -> Iterator[None]:
    """Only a second Ctrl-C raises an exception, which could cut a result in half."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        batch.interrupt()

    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _activity(file: FileWork, work: QueryWork | None) -> str:
    if work is None:
        return f"{'checking the definitions of' if file.outline else 'reading'} {file.model.file}"
    part = f"{len(work.by_row):,} of {work.count:,} done: " if work.count and work.count > 1 else ""
    doing = work.progress or f"{work.query.kind} {work.query.title}"
    return f"{part}line {work.query.line}: {doing}"
