"""The `pnk` command, which always ends with a status and never with a traceback.

It reads arguments, prints and writes files. It knows nothing of how a query is answered.
"""

import atexit
import gc
import os
import sys
from contextlib import suppress
from typing import NoReturn

from probnetkat.cli.statuses import ERROR, INTERRUPTED, PIPE_CLOSED


def main() -> NoReturn:
    # Imports make many objects and no garbage, so collecting often only slows the start.
    gc.set_threshold(500_000)
    sys.set_int_max_str_digits(0)
    # Runs after all other exit handlers, and spares Python freeing its heap object by object.
    atexit.register(lambda: os._exit(status))
    status = ERROR
    try:
        # Imported here so that Ctrl-C during start-up is handled too.
        from pnk_engine.deep import with_roomy_stack
        from probnetkat.cli.group import run
        from probnetkat.cli.terminal import prepare_streams

        prepare_streams()
        status = with_roomy_stack(lambda: run(sys.argv[1:]))
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:
        status = PIPE_CLOSED
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        status = _fail(f"cannot write {error.filename or 'the output'}: {reason}")
    except MemoryError:
        status = _fail("out of memory")
    except Exception as error:
        if os.environ.get("PNK_DEBUG"):
            raise
        status = _fail(f"internal error ({error!r}); PNK_DEBUG=1 shows where")
    _drop_unwritable_output()
    sys.exit(status)


def _fail(message: str) -> int:
    from probnetkat.cli.terminal import complain

    with suppress(OSError):
        complain(message)
    return ERROR


def _drop_unwritable_output() -> None:
    """Python would try again as it exits, and print that it failed."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
