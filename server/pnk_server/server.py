"""The state that the features share, and the one path by which changes reach the editor."""

import asyncio
import inspect
import logging
import time
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from functools import partial
from json import JSONDecodeError
from typing import Any, TypeAlias

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcContentModified
from pygls.lsp.server import LanguageServer

from pnk_server import markup
from pnk_server.client import Client
from pnk_server.live.definitions import DefinitionCheck
from pnk_server.live.result_store import ResultStore
from pnk_server.live.scheduler import Scheduler
from pnk_server.protocol import Protocol
from pnk_server.settings import Settings
from pnk_server.workspace.document import Document
from pnk_server.workspace.project import Project

logger = logging.getLogger(__name__)

# Long enough for the keystrokes and requests that are already in the pipe to go first.
SHORTEST_DELAY_SECONDS = 0.008
TYPING_PAUSE_SECONDS = 0.3
SECONDS_BETWEEN_RESULTS = 0.03


class LiveDocument:
    """What runs by itself for one open source: its queries, and the check of its definitions."""

    def __init__(self, scheduler: Scheduler, on_change: Callable[[], None]) -> None:
        self.results = ResultStore(scheduler, on_change)
        self.definitions = DefinitionCheck(scheduler, on_change)
        self._document: Document | None = None

    def follow(self, document: Document) -> bool:
        """Says whether the document is a new one."""
        if document is self._document:
            return False
        self.results.follow(document)
        self.definitions.follow(document)
        self._document = document
        return True

    def cancel(self) -> None:
        self.results.cancel()
        self.definitions.cancel()


Listener: TypeAlias = Callable[["Server", Document], None]
Command: TypeAlias = Callable[["Server", dict[str, Any]], Awaitable[Any]]


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self, version: str) -> None:
        super().__init__("pnk-lsp", version, types.TextDocumentSyncKind.Full, protocol_cls=Protocol)
        self.client = Client()
        self.settings = Settings()
        self.awaits_settings = False
        self.project = Project()
        self.scheduler = Scheduler(gives_way=True)
        self.hover_scheduler = Scheduler()
        self.commands: dict[str, Command] = {}
        self.on_refresh: list[Listener] = []
        self.on_close: list[Callable[[Server, str], object]] = []
        self.on_tick: list[Callable[[Server], None]] = []
        self.live_documents: dict[str, LiveDocument] = {}
        self._dirty: set[str] = set()
        self._saved: set[str] = set()
        self._next_refresh: asyncio.TimerHandle | None = None
        self._refresh_seconds = 0.0
        self._tasks: set[asyncio.Task[None]] = set()

    def on_document(self, method: str, handler: Callable[..., Any], options: Any = None) -> None:
        """Has `handler(server, document, params)` answer a request about an open source."""

        def answer(params: Any) -> Any:
            document = self.document(params.text_document.uri)
            return handler(self, document, params) if document else None

        async def answer_later(params: Any) -> Any:
            pending = answer(params)
            return await pending if pending else None

        is_slow = inspect.iscoroutinefunction(handler)
        self.feature(method, options)(answer_later if is_slow else answer)

    def on_command(self, name: str, handler: Command) -> None:
        self.commands[name] = handler
        self.command(name)(handler)

    def document(self, uri: str) -> Document | None:
        """The source as it is this moment, with all that it reads."""
        self.look_at_disk()
        return self.project.document(uri)

    def require_current(self, document: Document) -> None:
        """For a handler that has waited: an answer about an older text must not be sent."""
        if self.document(document.uri) is not document:
            raise JsonRpcContentModified

    def live(self, document: Document) -> LiveDocument:
        """Brought up to `document`, which must be current."""
        uri = document.uri
        if uri not in self.live_documents:
            self.live_documents[uri] = LiveDocument(
                self.scheduler, partial(self.results_changed, uri)
            )
        live = self.live_documents[uri]
        is_new = live.follow(document)
        if uri in self._saved or (is_new and self._runs("onChange")):
            self._saved.discard(uri)
            live.results.run_missing()
        return live

    def results(self, document: Document) -> ResultStore:
        return self.live(document).results

    def look_at_disk(self) -> None:
        if affected := self.project.look_at_disk():
            self.edited(affected)
            self.saved(affected)

    def edited(self, uris: Iterable[str]) -> None:
        self.scheduler.hold(TYPING_PAUSE_SECONDS)
        self.scheduler.warm_up()
        # In a huge file, catching up with each keystroke in turn would never end.
        is_huge = self._refresh_seconds > TYPING_PAUSE_SECONDS
        self._refresh_in(TYPING_PAUSE_SECONDS if is_huge else SHORTEST_DELAY_SECONDS, uris)

    def saved(self, uris: Iterable[str]) -> None:
        """Also for a source that was opened, or whose settings or inputs on disk have changed."""
        uris = list(uris)
        if self._runs("onChange", "onSave"):
            self._saved.update(uris)
        self._refresh_in(SHORTEST_DELAY_SECONDS, uris)

    def closed(self, uri: str) -> None:
        self._saved.discard(uri)
        if live := self.live_documents.pop(uri, None):
            live.cancel()
            for listener in self.on_close:
                listener(self, uri)

    def results_changed(self, uri: str) -> None:
        self._refresh_in(max(SECONDS_BETWEEN_RESULTS, 3 * self._refresh_seconds), [uri])

    def refresh(self) -> None:
        """Tells the editor all that has changed."""
        # Processor time, so that a busy machine does not make a file seem huge.
        started = time.thread_time()
        if self._next_refresh:
            self._next_refresh.cancel()
        self._next_refresh, dirty, self._dirty = None, self._dirty, set()
        for uri in sorted(dirty):
            try:
                if document := self.document(uri):
                    for listener in self.on_refresh:
                        listener(self, document)
            except Exception:
                logger.exception("Cannot refresh %s", uri)
        self._refresh_seconds = time.thread_time() - started

    def in_background(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def show(self, text: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(kind, markup.inert(text)))

    def stop_work(self) -> None:
        self._dirty.clear()
        self.on_refresh.clear()
        for task in self._tasks:
            task.cancel()
        self.scheduler.close()
        self.hover_scheduler.close()

    def report_server_error(self, error: Exception, source: Any) -> None:
        """To the log and not to a pop-up, which would come back at every keystroke."""
        if isinstance(error, JSONDecodeError):
            self.protocol.reject_unreadable_message()
        elif source is not FeatureRequestError:
            logger.error("%s %s", error, getattr(error, "data", ""))

    def _runs(self, *modes: str) -> bool:
        return self.settings.run in modes and not self.awaits_settings

    def _refresh_in(self, seconds: float, uris: Iterable[str]) -> None:
        self._dirty.update(uris)
        loop = asyncio.get_running_loop()
        if self._next_refresh is None or loop.time() + seconds < self._next_refresh.when():
            if self._next_refresh:
                self._next_refresh.cancel()
            self._next_refresh = loop.call_later(seconds, self.refresh)
