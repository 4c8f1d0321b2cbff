"""pygls's message handling, with what the LSP specification asks for and pygls leaves out."""

import logging
from enum import Enum, EnumType
from typing import Any

from cattrs import Converter
from lsprotocol import types
from pygls import exceptions
from pygls.lsp.server import LanguageServer
from pygls.protocol import JsonRPCProtocol, LanguageServerProtocol

# pygls's own handlers for these split lines at form feeds, cannot cancel a command, and keep a
# future for every notification for ever.
_OURS = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.WORKSPACE_EXECUTE_COMMAND,
    types.WINDOW_WORK_DONE_PROGRESS_CANCEL,
)


class RequestRefused(exceptions.JsonRpcException):
    """A request that is understood and declined. The editor shows the message."""

    CODE = types.LSPErrorCodes.RequestFailed.value


class Protocol(LanguageServerProtocol):
    """Every request gets an answer: also one that is malformed, too early or too late."""

    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        for kind in vars(types).values():
            if isinstance(kind, EnumType):
                converter.register_structure_hook(kind, _member_or_raw_value)
        super().__init__(server, converter)
        self.request_types: dict[str, type] = {}
        logging.getLogger(JsonRPCProtocol.__module__).addFilter(_is_a_fault)
        for method in _OURS:
            del self.fm.builtin_features[method]

    @property
    def was_shut_down(self) -> bool:
        return self._shutdown

    def get_message_type(self, method: str) -> type[Any] | None:
        return self.request_types.get(method) or super().get_message_type(method)

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" not in data or "method" not in data:
            return super().structure_message(data)
        if data["method"] in (types.SHUTDOWN, types.EXIT) or "params" not in data:
            data["params"] = None
        try:
            self._require_right_time(data["method"])
            return super().structure_message(data)
        except exceptions.JsonRpcException as error:
            if "id" in data:
                self._send_response(data["id"], error=error.to_response_error())
            return None

    def handle_message(self, message: Any) -> None:
        if message is not None:
            super().handle_message(message)

    def reject_unreadable_message(self) -> None:
        error = exceptions.JsonRpcParseError().to_response_error()
        self._send_data({"jsonrpc": self.VERSION, "id": None, "error": error})

    def _require_right_time(self, method: str) -> None:
        if method == types.EXIT:
            return
        if self._shutdown:
            raise exceptions.JsonRpcInvalidRequest("The server has been shut down.")
        if self._workspace is None and method != types.INITIALIZE:
            raise exceptions.JsonRpcServerNotInitialized
        if self._workspace is not None and method == types.INITIALIZE:
            raise exceptions.JsonRpcInvalidRequest("The server is already initialized.")


def _member_or_raw_value(value: object, enumeration: type[Enum]) -> object:
    """A newer editor may send values that we do not know, and LSP forbids failing on them."""
    try:
        return enumeration(value)
    except ValueError:
        return value


def _is_a_fault(record: logging.LogRecord) -> bool:
    """pygls logs a traceback for every error that we answer with on purpose."""
    return not (record.exc_info and isinstance(record.exc_info[1], exceptions.JsonRpcException))
