"""Starting, settings, workspace folders and stopping."""

import asyncio
import logging
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from pnk_server.client import Client
from pnk_server.server import Server
from pnk_server.settings import SECTION
from pnk_server.workspace import uris
from probnetkat.results import Limits

logger = logging.getLogger(__name__)

TICK_SECONDS = 0.25
HOVER_SECONDS = 10
SETTINGS_PATIENCE_SECONDS = 2


def register(server: Server) -> None:
    server.feature(types.INITIALIZE)(initialize)
    server.feature(types.INITIALIZED)(initialized)
    server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(settings_changed)
    server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(folders_changed)
    server.feature(types.SHUTDOWN)(shut_down)


def initialize(server: Server, params: types.InitializeParams) -> None:
    server.client = Client(params.capabilities)
    server.project.encoding = server.workspace.position_encoding or "utf-16"
    folders = [folder.uri for folder in params.workspace_folders or ()]
    _add_folders(server, folders or [server.workspace.root_uri or ""])
    _apply(server, params.initialization_options)
    server.hover_scheduler.warm_up()
    server.scheduler.warm_up()


def initialized(server: Server, params: types.InitializedParams) -> None:
    server.in_background(_tick(server))
    _ask_for_settings(server)
    if server.client.get("workspace.did_change_configuration.dynamic_registration"):
        method = types.WORKSPACE_DID_CHANGE_CONFIGURATION
        wish = types.Registration(method, method, {"section": SECTION})
        server.client_register_capability(types.RegistrationParams([wish]))


def settings_changed(server: Server, params: types.DidChangeConfigurationParams) -> None:
    if isinstance(params.settings, dict) and params.settings.get(SECTION):
        _apply(server, params.settings)
    else:
        _ask_for_settings(server)


def folders_changed(server: Server, params: types.DidChangeWorkspaceFoldersParams) -> None:
    removed = {uris.to_file(folder.uri) for folder in params.event.removed}
    server.project.folders = [folder for folder in server.project.folders if folder not in removed]
    _add_folders(server, [folder.uri for folder in params.event.added])


def shut_down(server: Server, params: None) -> None:
    server.stop_work()


def _add_folders(server: Server, folder_uris: list[str]) -> None:
    server.project.folders += filter(None, map(uris.to_file, folder_uris))


async def _tick(server: Server) -> None:
    while True:
        await asyncio.sleep(TICK_SECONDS)
        for listener in server.on_tick:
            try:
                listener(server)
            except Exception:
                logger.exception("A periodic task failed")


def _ask_for_settings(server: Server) -> None:
    if server.client.get("workspace.configuration"):
        server.awaits_settings = True
        server.in_background(_receive_settings(server))


async def _receive_settings(server: Server) -> None:
    request = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
    sections = []
    with suppress(JsonRpcException, TimeoutError):
        async with asyncio.timeout(SETTINGS_PATIENCE_SECONDS):
            sections = list(await server.workspace_configuration_async(request) or ())
    server.awaits_settings = False
    _apply(server, sections[0] if sections else None)


def _apply(server: Server, given: object) -> None:
    """Takes the section, or an object that holds it."""
    section = given.get(SECTION, given) if isinstance(given, dict) else None
    server.settings, complaints = server.settings.updated(section)
    for complaint in complaints:
        server.show(complaint, types.MessageType.Warning)
    limits = Limits(server.settings.timeout, server.settings.memory)
    for live in server.live_documents.values() if limits != server.scheduler.limits else ():
        live.results.forget_undecided()
    server.scheduler.limits, server.scheduler.size = limits, server.settings.jobs
    hover_seconds = min(limits.seconds or HOVER_SECONDS, HOVER_SECONDS)
    server.hover_scheduler.limits = limits._replace(seconds=hover_seconds)
    server.saved(server.project.source_uris)
