"""The command line. Commands import what they need when they run, so that `--help` starts at once."""

import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    from adapters.cli.app import app
    from adapters.cli.session import complain
    from domain.problems import Refused

    try:
        app(prog_name="yakkan")
    except Refused as refusal:
        complain(refusal.problems)
        sys.exit(1)
