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
        portfolio = Portfolio(bench.sample, 12 * years + 1)
        with bench.scratch() as scratch:
            ledger = scratch / "ledger.db"
            reading_in = _ready_for_last_run(portfolio, ledger)
            costs[years] = measure(work.run, ledger, portfolio.today)
        label = f"Readings in to invoices issued, {history} of history, extrapolated from {bench.sample:,} contracts"
        hours = (reading_in.wall + costs[years].wall) / 3600
        yield Row(Figure(label, costs[years].count / hours, "contracts an hour"))
    yield Row(
        Figure.time(f"One month's run with ten years of history, {costs[10].count:,} invoices", costs[10]),
        Figure.time(f"with one year, {costs[1].count:,} invoices", costs[1]),
        Target("at most", 2),
    )


def _ready_for_last_run(portfolio: Portfolio, ledger: Path) -> Cost:
    """Makes the ledger, and gives the cost of importing the last month.

    One run invoices all the months before, since a run for each would take hours.
    """
    journal, month = ledger.with_suffix(".jsonl"), portfolio.last_month
    portfolio.write(journal, through=month - 1)
    measure(work.import_journal, ledger, journal, last_day(month - 1))
    measure(work.run, ledger, last_day(month - 1))
    portfolio.write(journal, since=month)
    return measure(work.import_journal, ledger, journal, portfolio.today)
