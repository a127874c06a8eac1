"""The `twin` command."""

import atexit
import gc
import os
import sys
import traceback
from collections.abc import Sequence

from api.cli.shared.exits import ExitCode


def main(arguments: Sequence[str] | None = None) -> int:
    # The matrices are small: starting a thread for each core costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At the usual threshold, the collector walks through everything loaded so far, again and again.
    gc.set_threshold(20_000)
    # Nor need it walk through all that once more on the way out.
    atexit.register(gc.freeze)
    try:
        # Imported here, since Python would end a broken installation with 1, which means "fail".
        from api.cli.program import run

        return run(arguments)
    except KeyboardInterrupt:
        return ExitCode.INTERRUPTED
    except Exception as error:
        _report_failure(error)
        return ExitCode.BROKEN


def _report_failure(error: Exception) -> None:
    # Read directly, since what failed may be the loading of a library.
    if os.environ.get("TWIN_DEBUG"):
        traceback.print_exception(error)
    cause = f"{type(error).__name__}: {error}".splitlines()[0]
    print(f"error: twin could not finish: {cause!a:.400}", file=sys.stderr)
    print("This is no verdict. Set TWIN_DEBUG=1 to see where it stopped.", file=sys.stderr)
