"""A million contracts with three months of history, on one core. Nothing here is extrapolated."""

from collections.abc import Iterator

from scripts.bench import work
from scripts.bench.measuring import Cost, measure
from scripts.bench.portfolio import Portfolio
from scripts.bench.results import Figure, Row
from scripts.bench.rows.bulk import MEMORY
from scripts.bench.workbench import Workbench

PORTFOLIO = Portfolio(1_000_000, months=3)


def million(bench: Workbench) -> Iterator[Row]:
    with bench.scratch() as scratch:
        ledger, today = scratch / "ledger.db", PORTFOLIO.today
        yield from _rows("Import", "records", measure(work.import_journal, ledger, bench.journal(PORTFOLIO), today))
        yield Row(Figure("Ledger on disk after the import", ledger.stat().st_size / 1e6, "MB"))
        yield from _rows("Replay", "bills", measure(work.replay_all, ledger))
        yield from _rows("Run", "invoices", measure(work.run, ledger, today))
        yield Row(Figure("Ledger on disk after the run", ledger.stat().st_size / 1e6, "MB"))


def _rows(name: str, things: str, cost: Cost) -> Iterator[Row]:
    yield Row(Figure.time(f"{name}, {PORTFOLIO.contracts:,} contracts, {cost.count:,} {things}", cost))
    yield Row(Figure.memory(f"{name}, peak memory", cost), target=MEMORY)
