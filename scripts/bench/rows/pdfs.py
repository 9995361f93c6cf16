"""One month's invoices, printed to a file each and to one file."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.bench import work
from scripts.bench.measuring import least_cpu, measure
from scripts.bench.portfolio import Portfolio
from scripts.bench.results import Figure, Row, Target
from scripts.bench.rows.invoiced import quietly
from scripts.bench.workbench import Workbench


def pdfs(bench: Workbench) -> Iterator[Row]:
    portfolio = Portfolio(bench.sample, months=1)
    with bench.scratch() as scratch:
        ledger = scratch / "ledger.db"
        measure(work.import_journal, ledger, bench.journal(portfolio), portfolio.today)
        issued = measure(work.run, ledger, portfolio.today).count
        merged, apart = least_cpu(bench.rounds, [partial(_print, ledger, "--merge"), partial(_print, ledger)])
    yield Row(
        Figure.cpu(f"`pdf --merge`, {issued:,} invoices", merged),
        Figure.cpu("a file each", apart),
        Target("at least", 4),
        faster=True,
    )


def _print(ledger: Path, *options: str) -> None:
    with TemporaryDirectory(dir=ledger.parent) as folder:
        quietly(ledger, "pdf", "--out", folder, *options)
