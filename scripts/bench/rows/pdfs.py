"""One month's invoices, printed to files."""

from collections.abc import Iterator
from pathlib import Path

from adapters.store.store import Store
from adapters.usecases.billing import printing
from adapters.usecases.office import Office
from scripts.bench import work
from scripts.bench.measuring import Watch, measure
from scripts.bench.portfolio import Portfolio
from scripts.bench.results import Figure, Row
from scripts.bench.workbench import Workbench


def pdfs(bench: Workbench) -> Iterator[Row]:
    portfolio = Portfolio(bench.sample, months=1)
    with bench.scratch() as scratch:
        ledger = scratch / "ledger.db"
        measure(work.import_journal, ledger, bench.journal(portfolio), portfolio.today)
        measure(work.run, ledger, portfolio.today)
        cost = measure(_print_all, ledger, scratch / "pdfs")
    yield Row(Figure.time(f"Printing {cost.count:,} invoices", cost))
    yield Row(Figure("Printing, one process", cost.count / cost.wall, "PDFs a second"))


def _print_all(watch: Watch, ledger: Path, folder: Path) -> int:
    """Not in `work`, so that the typesetter is no part of the other rows' memory."""
    with watch.lap(), Store(str(ledger)) as store:
        return printing.save(printing.pdfs(Office(store, work.USER)), folder).written
