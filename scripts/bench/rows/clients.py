"""Fifty clients browse, and record payments, while the server invoices two years a month at a time.

They share the machine with the server, and pause two seconds on average between requests. PostgreSQL is the tests'
own, which does not wait for the disk. The cause of each error goes to standard error.
"""

import statistics
import sys
from collections.abc import Iterator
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


def clients(bench: Workbench) -> Iterator[Row]:
    with bench.scratch() as scratch:
        yield from _during_runs(bench, "SQLite", str(scratch / "ledger.db"))
    postgres = import_module("tests.postgres")  # By name, since the tests have no type annotations.
    with postgres.running() as server, server.database() as url:
        yield from _during_runs(bench, "PostgreSQL", url)


def _during_runs(bench: Workbench, database: str, location: str) -> Iterator[Row]:
    portfolio = Portfolio(bench.sample)
    measure(work.import_journal, location, bench.journal(portfolio), portfolio.today)
    with Store(location, "write") as store:
        headers = web.sign_in(store)
        with web.serving(location, portfolio.today) as address:
            traffic = crowd.visit(address, headers, store, portfolio, bench.seconds)
        verified = verification.verify(Office(store, work.USER))

    def row(label: str, value: float, unit: str, target: Target | None = None) -> Row:
        return Row(Figure(f"{database}: {label}", value, unit), target=target)

    answers = traffic.answers
    errors = [*(answer.failure for answer in answers if answer.failure), *traffic.failed_runs]
    for cause in (*errors, *(fault.message.en for fault in verified.faults)):
        print(f"{database}: {cause}", file=sys.stderr)
    payments = [answer for answer in answers if answer.recording]
    load = f"{crowd.CLIENTS} clients for {bench.seconds} s, {bench.sample:,} contracts, {len(payments):,} payments"
    yield row(load, len(answers), "requests")
    for what, some in (("all requests", answers), ("payments", payments)):
        if len(some) > 1:
            percentiles = statistics.quantiles([answer.seconds for answer in some], n=100, method="inclusive")
            yield row(f"median latency, {what}", percentiles[49], "s")
            yield row(f"95th-percentile latency, {what}", percentiles[94], "s")
    yield row("server errors, refusals and failed runs", len(errors), "errors", NONE)
    writing = f"issued meanwhile, in the leanest of {crowd.STRETCHES} equal stretches ({sum(traffic.issued):,} in all)"
    yield row(writing, min(traffic.issued), "invoices", Target("at least", 1))
    yield row(f"`verify` afterwards, {verified.documents:,} invoices", len(verified.faults), "faults", NONE)
