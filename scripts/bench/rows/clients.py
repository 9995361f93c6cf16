"""Fifty clients browse, and record payments, on an idle ledger, during runs, and during a large import.

They share the machine with the server, and pause two seconds on average between requests. PostgreSQL is the tests'
own, which does not wait for the disk. The cause of each error goes to standard error.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module

from adapters.store.store import Store
from adapters.usecases.auditing import verification
from adapters.usecases.office import Office
from scripts.bench import crowd, web, work
from scripts.bench.measuring import measure
from scripts.bench.portfolio import Portfolio
from scripts.bench.results import Figure, Row, Target
from scripts.bench.workbench import Workbench

NONE = Target("at most", 0)


def on_sqlite(bench: Workbench) -> Iterator[Row]:
    with bench.scratch() as scratch:
        yield from _visited(bench, "SQLite", str(scratch / "ledger.db"))


def on_postgresql(bench: Workbench) -> Iterator[Row]:
    postgres = import_module("tests.postgres")  # By name, since the tests have no type annotations.
    with postgres.running() as server, server.database() as url:
        yield from _visited(bench, "PostgreSQL", url)


def _visited(bench: Workbench, database: str, location: str) -> Iterator[Row]:
    portfolio = Portfolio(bench.sample, bench.months)
    newcomers = replace(portfolio, first=bench.sample)
    measure(work.import_journal, location, bench.journal(portfolio), portfolio.today)
    meanwhile: dict[str, crowd.Meanwhile] = {
        "idle": crowd.idling,
        "during runs": partial(crowd.running, portfolio),
        "during an import": partial(crowd.importing, location, bench.journal(newcomers), portfolio.today),
    }
    with Store(location, "write") as store:
        headers = web.sign_in(store)
        with web.serving(location, portfolio.today) as address:
            visits = {
                name: crowd.visit(address, headers, store, portfolio, bench.seconds, busy)
                for name, busy in meanwhile.items()
            }
        verified = verification.verify(Office(store, work.USER))

    def row(label: str, value: float, unit: str, target: Target) -> Row:
        return Row(Figure(f"{database}: {label}", value, unit), target=target)

    errors = [answer.failure for visit in visits.values() for answer in visit.answers if answer.failure]
    errors += (failure for visit in visits.values() for failure in visit.failed_work)
    for cause in (*errors, *(fault.message.en for fault in verified.faults)):
        print(f"{database}: {cause}", file=sys.stderr)
    idle, *others = (_payments(f"{database}: {name}", visit) for name, visit in visits.items())
    yield from (Row(one, idle, Target("at most", 5)) for one in others)
    requests = sum(len(visit.answers) for visit in visits.values())
    yield row(f"errors and refusals among {requests:,} requests, and failed work", len(errors), "errors", NONE)
    yield row("issued during the runs", visits["during runs"].issued, "invoices", Target("at least", 1))
    yield row("`verify` afterwards", len(verified.faults), "faults", NONE)


def _payments(label: str, visit: crowd.Traffic) -> Figure:
    waits = sorted(answer.seconds for answer in visit.answers if answer.recording)
    slow = waits[math.ceil(0.95 * len(waits)) - 1] if waits else math.nan
    return Figure(f"{label}, 95th percentile of {len(waits):,} payments in {visit.seconds:.0f} s", slow, "s")
