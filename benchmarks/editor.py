"""How fast the language server answers, measured over the protocol as an editor would see it.

    python benchmarks/editor.py [--json] [--edits N]

The exit status is 1 if a target is missed. Times include this client's own decoding.
"""

import argparse
import asyncio
import gc
import json
import statistics
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import NamedTuple

import psutil
from lsprotocol import types
from pygls.lsp.client import LanguageClient
from pygls.protocol import JsonRPCNotification

F10 = Path(__file__).parents[1] / "samples" / "f10_case_study.pnk"
HOVERED = "let full"
LINES = 2000
KEYSTROKES = 40
ENDLESS = "show len([0 for j in 1..300000 if j = i]) for i in 1..100000\n"
# A person looks at a file for a moment before pointing at it, and pauses between keys.
SECONDS_BEFORE_POINTING = 1.5
SECONDS_BETWEEN_KEYS = 0.15

BLOCK = """\
# The route of flow {n}.
let route{n}(p) = case {{
  sw = {n} -> up[1] <- 1 +[p] up[1] <- 0; pt <- 1,
  sw = {m} and pt = 2 -> uniform {{ pt <- j for j in 1..3 }},
  else -> drop,
}}
let flow{n} = sw <- {n}; var up <- 1 in (route{n}(9/10); up[1] = 1)
check flow{n} <= sw <- {n}; pt <- 1
show prob(flow{n})

"""


class Figure(NamedTuple):
    measure: str
    figure: float
    target: float
    unit: str


class Editor:
    """One open document in a client that asks for all that VS Code's extension does."""

    def __init__(self, client: LanguageClient, uri: str) -> None:
        self.client, self.uri, self.version = client, uri, 0
        self.document = types.TextDocumentIdentifier(uri)
        self.states: list[str] = []
        self._diagnosed = -1
        self._news = asyncio.Event()
        client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda p: self._diagnostics(p))
        client.feature("probnetkat/queries")(lambda p: self._queries(p))
        client.feature(types.WORKSPACE_CODE_LENS_REFRESH)(lambda _: None)

    def _diagnostics(self, params: types.PublishDiagnosticsParams) -> None:
        self._diagnosed = params.version or 0
        self._news.set()

    def _queries(self, params: dict) -> None:
        self.states = [query["state"] for query in params["queries"]]
        self._news.set()

    async def until(self, condition: Callable[[], object]) -> None:
        while not condition():
            self._news.clear()
            await asyncio.wait_for(self._news.wait(), 120)

    def change(self, text: str) -> None:
        self.version += 1
        identifier = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        whole = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(identifier, [whole]))

    async def diagnostics(self) -> None:
        await self.until(lambda: self._diagnosed == self.version)

    async def completion(self, position: types.Position) -> None:
        params = types.CompletionParams(self.document, position)
        assert (await self.client.text_document_completion_async(params)).items

    async def hover(self, position: types.Position) -> None:
        params = types.HoverParams(self.document, position)
        assert "delivered" in (await self.client.text_document_hover_async(params)).contents.value

    async def what_follows_an_edit(self) -> None:
        client, document = self.client, self.document
        await client.text_document_code_lens_async(types.CodeLensParams(document))
        await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document))

    def megabytes(self) -> float:
        server = psutil.Process(self.client._server.pid)
        return sum(process.memory_info().rss for process in (server, *server.children())) / 2**20


@asynccontextmanager
async def editing(path: Path, text: str) -> AsyncIterator[Editor]:
    client = LanguageClient("benchmark", "1")
    keep_as_json(client)
    editor = Editor(client, path.as_uri())
    await client.start_io(sys.executable, "-m", "pnk_server")
    lenses = types.CodeLensWorkspaceClientCapabilities(refresh_support=True)
    capabilities = types.ClientCapabilities(
        workspace=types.WorkspaceClientCapabilities(code_lens=lenses),
        experimental={"probnetkat": {"queries": True}},
    )
    await client.initialize_async(types.InitializeParams(capabilities))
    client.initialized(types.InitializedParams())
    item = types.TextDocumentItem(editor.uri, "pnk", 0, text)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await editor.diagnostics()
    yield editor
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()


def keep_as_json(client: LanguageClient) -> None:
    """pygls would define a class for each object of a custom message, and we would time that."""
    converter = client.protocol._converter
    converter.register_structure_hook(JsonRPCNotification, lambda data, cls: cls(**data))


async def milliseconds(work: Awaitable[None]) -> float:
    started = time.perf_counter()
    await work
    return 1000 * (time.perf_counter() - started)


def large_file() -> str:
    blocks = LINES // BLOCK.count("\n")
    return "field sw, pt\nfield up[] : 0..1\n" + "".join(
        BLOCK.format(n=n, m=n + 1) for n in range(blocks)
    )


def with_syntax_error(text: str) -> str:
    """A bracket is left open half-way down."""
    middle = text.index("\nshow ", len(text) // 2)
    return f"{text[:middle]}\nlet unfinished = (skip;{text[middle:]}"


def typed(text: str, keys: int) -> tuple[str, types.Position]:
    """After that many keystrokes in a new line at the top, where an edit moves the most."""
    line = f"let new{keys // 4} = skip; " + "flow"[: keys % 4 + 1]
    return f"{line}\n{text}", types.Position(0, len(line))


async def typing(folder: Path, *, busy: bool = False, broken: bool = False) -> list[Figure]:
    """The completion is asked for with the keystroke, so it waits for the same parse."""
    text = large_file() + ENDLESS * busy
    times: dict[str, list[float]] = {"diagnostics": [], "completion": []}
    async with editing(folder / "large.pnk", text) as editor:
        await editor.until(lambda: editor.states and "waiting" not in editor.states)
        for keys in range(2 * KEYSTROKES):
            await asyncio.sleep(SECONDS_BETWEEN_KEYS)
            edited, cursor = typed(with_syntax_error(text) if broken else text, keys)
            editor.change(edited)
            if keys % 2:
                times["completion"].append(await milliseconds(editor.completion(cursor)))
            else:
                times["diagnostics"].append(await milliseconds(editor.diagnostics()))
            await editor.what_follows_an_edit()
        assert ("running" in editor.states) or not busy
    when = ", while a long query runs" * busy + ", with a syntax error" * broken
    return [
        Figure(f"{what} after an edit{when}", percentile(times[what]), target, "ms")
        for what, target in (("diagnostics", 100), ("completion", 50))
    ]


def percentile(times: list[float]) -> float:
    """Nine in ten are faster."""
    return statistics.quantiles(times, n=10)[-1]


async def hovering() -> list[Figure]:
    text = F10.read_text(encoding="utf-8")
    line = next(n for n, words in enumerate(text.splitlines()) if words.startswith(HOVERED))
    position = types.Position(line, len("let "))
    async with editing(F10, text) as editor:
        await asyncio.sleep(SECONDS_BEFORE_POINTING)
        first, *again = [await milliseconds(editor.hover(position)) for _ in range(21)]
    return [
        Figure("first hover in the F10 sample", first, 500, "ms"),
        Figure("repeated hover", percentile(again), 20, "ms"),
    ]


async def memory(folder: Path, edits: int) -> list[Figure]:
    """Server and workers. Each edit makes a new query, and every tenth waits for its result."""
    text, sizes = large_file(), []
    async with editing(folder / "large.pnk", text) as editor:
        for edit in range(edits):
            editor.change(f"show prob(flow1) + {edit}\n{text}")
            await editor.diagnostics()
            if edit % 10 == 9:
                await editor.client.text_document_code_lens_async(
                    types.CodeLensParams(editor.document)
                )
                await editor.until(lambda: not {"waiting", "running"} & set(editor.states))
                sizes.append(editor.megabytes())
    fifth = max(len(sizes) // 5, 1)
    growth = statistics.median(sizes[-fifth:]) - statistics.median(sizes[fifth : 2 * fifth])
    return [Figure(f"memory growth over {edits:,} edits", growth, 10, "MB")]


async def measure(edits: int) -> list[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return [
            *await typing(folder),
            *await typing(folder, broken=True),
            *await typing(folder, busy=True),
            *await hovering(),
            *await memory(folder, edits),
        ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument("--edits", type=int, default=1000, help="for the test of memory")
    arguments = parser.parse_args()
    # Or this client's own collector would be a part of the figures.
    gc.freeze()
    figures = asyncio.run(measure(max(arguments.edits, 20)))
    if arguments.json:
        print(json.dumps([figure._asdict() for figure in figures], indent=2))
    else:
        print(f"The editor, in a file of {LINES:,} lines; 90th percentiles where repeated")
        for what, figure, target, unit in figures:
            verdict = "met" if figure <= target else "MISSED"
            print(f"{what:<56}{figure:8.1f} {unit}   target {target:3} {unit}   {verdict}")
    return any(figure.figure > figure.target for figure in figures)


if __name__ == "__main__":
    sys.exit(main())
