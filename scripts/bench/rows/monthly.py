"""One month at an office whose earlier months are all invoiced."""

from collections.abc import Iterator
from pathlib import Path

from domain.months import last_day
from scripts.bench import work
from scripts.bench.measuring import Cost, measure
from scripts.bench.portfolio import Portfolio
from scripts.bench.results import Figure, Row, Target
from scripts.bench.workbench import Workbench


def runs(bench: Workbench) -> Iterator[Row]:
    costs = {}
    for years, history in ((1, "one year"), (10, "ten years")):
        with bench.scratch() as scratch:
            reading_in, costs[years] = _last_month(Portfolio(bench.sample, 12 * years + 1), scratch)
        label = f"Readings in to invoices issued, {history} of history, extrapolated from {bench.sample:,} contracts"
        hours = (reading_in.wall + costs[years].wall) / 3600
        yield Row(Figure(label, costs[years].count / hours, "contracts an hour"))
    yield Row(
        Figure.time(f"One month's run with ten years of history, {costs[10].count:,} invoices", costs[10]),
        Figure.time(f"with one year, {costs[1].count:,} invoices", costs[1]),
        Target("at most", 2),
    )


def _last_month(portfolio: Portfolio, scratch: Path) -> tuple[Cost, Cost]:
    """The costs of its import and of its run.

    One run invoices all the months before, since a run for each would take hours. It defers the due date of each
    old bill, so the history has one event a bill more than an office's would.
    """
    ledger, journal, month = scratch / "ledger.db", scratch / "journal.jsonl", portfolio.last_month
    portfolio.write(journal, through=month - 1)
    measure(work.import_journal, ledger, journal, last_day(month - 1))
    measure(work.run, ledger, last_day(month - 1))
    portfolio.write(journal, since=month)
    return measure(work.import_journal, ledger, journal, portfolio.today), measure(work.run, ledger, portfolio.today)
