"""The command line. Commands import what they need when they run, so that `--help` starts at once."""

import atexit
import gc
import io
import sys

from adapters.usecases.parallel.garbage import rarely_collecting


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Loading the stack makes many objects and no garbage, so neither the start nor the exit should search them.
    atexit.register(gc.freeze)
    try:
        with rarely_collecting():
            _run()
    except KeyboardInterrupt:
        sys.exit(130)


def _run() -> None:
    from adapters.cli.app import app
    from adapters.cli.speech import complain, say, tr
    from domain.problems import Refused

    try:
        try:
            app(prog_name="yakkan")
        finally:
            sys.stdout.flush()  # A full disk shows only now, and a reader that has gone.
    except Refused as refusal:
        complain(refusal.problems)
        sys.exit(1)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            say(tr("error: ", "エラー: ") + str(error))
        sys.stdout = io.StringIO()  # Or Python tries to write it again as it exits.
        sys.exit(1)
