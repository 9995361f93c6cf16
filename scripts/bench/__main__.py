"""Measures yakkan's speed and memory on an invented portfolio, each figure beside its floor and its target."""

import argparse
from pathlib import Path

from scripts.bench import report
from scripts.bench.portfolio import positive
from scripts.bench.rows import GROUPS
from scripts.bench.rows.million import million
from scripts.bench.workbench import ROOT, Workbench


def sizes(text: str) -> list[int]:
    return sorted({positive(size) for size in text.split(",")})


def names(text: str) -> list[str]:
    if unknown := [name for name in text.split(",") if name not in GROUPS]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is none of {', '.join(GROUPS)}")
    return text.split(",")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--sizes", type=sizes, default="10000,100000", help="contracts (default: %(default)s)")
    parser.add_argument(
        "--sample",
        type=positive,
        default=1000,
        help="contracts for the invoiced portfolio, debits, PDFs and clients (default: %(default)s)",
    )
    parser.add_argument("--months", type=positive, default=24, help="of the invoiced portfolio (default: %(default)s)")
    parser.add_argument(
        "--veterans",
        type=positive,
        default=200,
        help="contracts for `chores`, `release` and `verify` (default: %(default)s)",
    )
    parser.add_argument("--rounds", type=positive, default=5, help="the least CPU time counts (default: %(default)s)")
    parser.add_argument("--seconds", type=positive, default=60, help="of the clients' requests (default: %(default)s)")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--only", type=names, default=[*GROUPS], metavar="NAME,...", help=f"of {', '.join(GROUPS)}")
    which.add_argument("--million", action="store_true", help="only 1,000,000 contracts with three months")
    parser.add_argument(
        "--dir",
        type=Path,
        default=ROOT / "build" / "benchmark",
        help="keeps journals and ledgers for the next time; safe to delete (default: build/benchmark)",
    )
    parser.add_argument("--json", action="store_true", help="JSON Lines in place of a Markdown table")
    chosen = parser.parse_args()
    try:
        chosen.dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"--dir {chosen.dir}: {error.strerror}")

    bench = Workbench(
        chosen.dir.resolve(), chosen.sizes, chosen.sample, chosen.months, chosen.veterans, chosen.rounds, chosen.seconds
    )
    groups = {"million": million} if chosen.million else {name: GROUPS[name] for name in chosen.only}
    rows = ((name, row) for name, group in groups.items() for row in group(bench))
    (report.print_json if chosen.json else report.print_table)(rows)


if __name__ == "__main__":
    main()
