"""What the specification asks of any server, on the bare wire."""

import json
import subprocess
import sys

import pytest
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

SERVER = [sys.executable, "-m", "pnk_server"]
INITIALIZE = {"method": "initialize", "params": {"processId": None, "capabilities": {}}}
SYMBOLS = {"method": "textDocument/documentSymbol", "params": {"textDocument": {"uri": "a:b"}}}


def converse(*messages):
    """The answers by id, and the exit status."""
    texts = (m if isinstance(m, str) else json.dumps({"jsonrpc": "2.0", **m}) for m in messages)
    wire = "".join(f"Content-Length: {len(text)}\r\n\r\n{text}" for text in texts)
    done = subprocess.run(SERVER, input=wire.encode(), capture_output=True, timeout=60)
    bodies = [part.partition(b"\r\n\r\n")[2] for part in done.stdout.split(b"Content-Length")[1:]]
    return {answer.get("id"): answer for answer in map(json.loads, bodies)}, done.returncode


def test_every_request_is_answered_and_none_ends_the_server():
    answers, status = converse(
        {"id": "early", **SYMBOLS},
        {"id": "start", **INITIALIZE},
        {"id": "again", **INITIALIZE},
        "{ not JSON",
        {"id": "unknown", "method": "no/such"},
        {"method": "$/unknown"},
        {"id": "malformed", "method": "textDocument/hover", "params": {"position": 1}},
        {"id": "custom", "method": "probnetkat/results", "params": {}},
        {"method": "textDocument/didClose", "params": SYMBOLS["params"]},
        {"method": "$/cancelRequest", "params": {"id": 99}},
        {"id": "unopened", **SYMBOLS},
        {"id": "stop", "method": "shutdown", "params": {}},
        {"id": "late", **SYMBOLS},
        {"method": "exit"},
    )
    assert {
        id_: answer["error"]["code"] for id_, answer in answers.items() if "error" in answer
    } == {
        "early": -32002,
        "again": -32600,
        None: -32700,
        "unknown": -32601,
        "malformed": -32602,
        "custom": -32602,
        "late": -32600,
    }
    assert answers["unopened"]["result"] is answers["stop"]["result"] is None
    assert answers["start"]["result"]["capabilities"]["positionEncoding"] == "utf-16"
    assert status == 0


def test_exit_without_shutdown_is_a_failure():
    assert converse({"id": 1, **INITIALIZE}, {"method": "exit"})[1] == 1


def test_version():
    output = subprocess.run([*SERVER, "--version"], capture_output=True, text=True, check=True)
    assert output.stdout.startswith("pnk-lsp 0.")


@pytest.mark.parametrize(
    ("name", "argument"), [("pnk.nothing", {}), ("pnk.run", None), ("pnk.run", "a string")]
)
def test_a_bad_command_is_refused(editor, name, argument):
    with pytest.raises(JsonRpcInvalidParams):
        editor.command(name, argument)


def test_a_command_for_a_closed_document_is_refused(editor):
    with pytest.raises(JsonRpcException, match="not an open"):
        editor.command("pnk.run", {"uri": "file:///gone.pnk"})


def test_a_bad_setting_is_reported_and_the_others_apply(editor):
    editor.configure(run="manual", jobs="many")
    assert editor.open("show 1").states() == ["outOfDate"]
    (complaint,) = editor.client.messages
    assert "probnetkat.jobs must be a whole number" in complaint.message


def test_settings_are_fetched_when_a_change_comes_without_them(editor):
    editor.configure(run="manual")
    buffer = editor.open("show 1")
    assert buffer.states() == ["outOfDate"]
    editor.settings["run"] = "onChange"
    editor.notify("workspace/didChangeConfiguration", {"settings": {}})
    buffer.reaches("done")


def test_a_partial_change_is_applied_although_we_ask_for_whole_texts(any_editor):
    buffer = any_editor.open("# \f😀\nlet 𝑥 = 1 let ‸a = 2")
    change = {"range": {"start": buffer.position, "end": buffer.position}, "text": "new_"}
    identifier = {"uri": buffer.uri, "version": 1}
    params = {"textDocument": identifier, "contentChanges": [change]}
    any_editor.notify("textDocument/didChange", params)
    assert [symbol.name for symbol in buffer.ask("documentSymbol")] == ["𝑥", "new_a"]


def test_enumeration_values_that_we_do_not_know_are_passed_over():
    numbers, words = {"valueSet": [1, 99]}, {"valueSet": ["future"]}
    item = {"documentationFormat": ["future", "markdown"], "tagSupport": numbers}
    capabilities = {
        "general": {"positionEncodings": ["utf-64", "utf-8"]},
        "workspace": {
            "workspaceEdit": {"resourceOperations": ["future"], "failureHandling": "future"},
            "symbol": {"symbolKind": numbers, "tagSupport": numbers},
        },
        "textDocument": {
            "hover": {"contentFormat": ["future", "markdown"]},
            "completion": {"completionItem": item, "completionItemKind": numbers},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": words}},
            "foldingRange": {"foldingRangeKind": words},
            "publishDiagnostics": {"tagSupport": numbers},
            "rename": {"prepareSupportDefaultBehavior": 99},
            "semanticTokens": {
                "requests": {},
                "tokenTypes": ["future"],
                "tokenModifiers": ["future"],
                "formats": ["future"],
            },
        },
    }
    start = {"processId": None, "capabilities": capabilities, "trace": "future"}
    document = {"uri": "untitled:a.pnk", "languageId": "future", "version": 1}
    position = {"line": 0, "character": 6}
    place = {"textDocument": {"uri": document["uri"]}, "position": position}
    span = {"start": position, "end": position}
    foreign = {"range": span, "message": "", "severity": 99, "tags": [99]}
    context = {"triggerKind": 99, "isRetrigger": False, "diagnostics": [foreign], "only": ["x"]}
    requests = "completion", "signatureHelp", "codeAction"
    answers, _ = converse(
        {"id": "start", "method": "initialize", "params": start},
        {
            "method": "textDocument/didOpen",
            "params": {"textDocument": document | {"text": "show prob(skip)"}},
        },
        *(
            {
                "id": name,
                "method": f"textDocument/{name}",
                "params": place | {"range": span, "context": context},
            }
            for name in requests
        ),
        {"id": "stop", "method": "shutdown"},
        {"method": "exit"},
    )
    assert answers["start"]["result"]["capabilities"]["positionEncoding"] == "utf-8"
    assert [answers[name].get("error") for name in requests] == [None] * len(requests)
    assert '"kind": "markdown"' in json.dumps(answers["completion"]["result"])
