"""Asks a worker for the labels or attribute names of a network, while a statement is unfinished."""

import asyncio
from collections.abc import Mapping
from functools import partial

from pnk_language.diagnostics import Span
from pnk_server.analysis.strings import Lookup
from pnk_server.live.scheduler import ScheduledJob, Scheduler
from pnk_server.workspace.document import Document
from pnk_server.workspace.project import Project
from probnetkat.jobs.vocabulary import Topic, words_of
from probnetkat.results import Answer, ModelSource
from probnetkat.runner.running import WHOLE_FILE, ask
from probnetkat.workers import Worker

PATIENCE_SECONDS = 3


class NetworkWords:
    """The worker is given the model with a `show` of each network in the statement's place.

    That text stays the same as the user types, so the worker keeps the networks that it has read.
    A job outlives its request for the same reason: the next keystroke finds the work done.
    """

    def __init__(self, scheduler: Scheduler, project: Project) -> None:
        self._scheduler, self._project = scheduler, project
        self._asked: object = None
        self._job: ScheduledJob[Mapping[str, str]] | None = None

    async def of(self, document: Document, offset: int, lookup: Lookup) -> Mapping[str, str] | None:
        """`None` if they take too long."""
        text, spans = _with_shows(document, offset, lookup.networks)
        texts = {buffer.file: buffer.text for buffer in self._project.buffers.values()}
        texts[document.file] = text
        asked = document.file, texts, lookup.topic
        if self._job is None or self._job.future.done() or asked != self._asked:
            if self._job:
                self._job.abandon()
            work = partial(_find, ModelSource(document.file, files=texts), lookup.topic, spans)
            self._asked, self._job = asked, ScheduledJob("Reading the network", lambda: work)
            self._scheduler.submit(self._job)
        future = self._job.future
        await asyncio.wait([future], timeout=PATIENCE_SECONDS)
        return future.result() if future.done() and not future.cancelled() else None


def _with_shows(
    document: Document, offset: int, networks: tuple[str, ...]
) -> tuple[str, list[Span]]:
    whole, statement = document.source.text, document.statement_before(offset)
    later = (each.start for each in document.statements if each.start > offset)
    text, spans = whole[: statement.start if statement else 0], []
    for network in networks:
        text += f"\nshow {network}"
        spans.append(Span(len(text) - len(network), len(text)))
    return f"{text}\n{whole[next(later, len(whole)) :]}", spans


def _find(model: ModelSource, topic: Topic, spans: list[Span], worker: Worker) -> Mapping[str, str]:
    found = ask(worker, model, WHOLE_FILE, words_of, topic, spans)
    return {} if isinstance(found, Answer) else found
