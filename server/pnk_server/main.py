"""`pnk-lsp`: speaks the language server protocol on standard input and output."""

import argparse
import gc
import logging
import os
import signal
import sys
from importlib.metadata import version
from typing import NoReturn


def main() -> NoReturn:
    release = version("probnetkat")
    _arguments(release).parse_args()
    logging.basicConfig(format="%(levelname)s %(name)s: %(message)s", level=logging.ERROR)
    # A KeyboardInterrupt would wait for the thread that reads standard input.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.set_int_max_str_digits(0)

    # Late, so that `--version` answers at once.
    from pnk_engine.deep import with_roomy_stack
    from pnk_server.features import create_server
    from probnetkat.workers.system import private_streams

    from_editor, to_editor = private_streams()
    server = create_server(release)
    # Spares each later collection a pass over all the types of the protocol.
    gc.freeze()
    with_roomy_stack(lambda: server.start_io(from_editor, to_editor))
    # Workers end with us, and a normal exit would wait for threads that watch them.
    os._exit(0 if server.protocol.was_shut_down else 1)


def _arguments(release: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pnk-lsp",
        description="The language server for .pnk files. Your editor starts it, and talks to it "
        "on standard input and output. To check a file from a terminal, use `pnk check`.",
    )
    parser.add_argument("--version", action="version", version=f"pnk-lsp {release}")
    parser.add_argument("--stdio", action="store_true", help="the default, and the only transport")
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)
    return parser
