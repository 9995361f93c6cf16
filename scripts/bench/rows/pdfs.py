"""One month's invoices, printed to a file each and to one file."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.bench import work
from scripts.bench.measuring import Cost, Watch, least_cpu, measure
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
        merged, apart = least_cpu(
            bench.rounds, [partial(_print, ledger, "--merge", "--jobs", "1"), partial(_print, ledger, "--jobs", "1")]
        )
    yield Row(
        Figure.cpu(f"`pdf --merge`, {issued:,} invoices", merged),
        Figure.cpu("a file each", apart),
        Target("at least", 4),
        faster=True,
    )


def _print(ledger: Path, *options: str) -> None:
    with TemporaryDirectory(dir=ledger.parent) as folder:
        quietly(ledger, "pdf", "--out", folder, *options)


def at_scale(bench: Workbench) -> Iterator[Row]:
    """It prints half the sample, and eight times the sample: 8,000 invoices by default."""
    few, many = (_merged(bench, size, jobs=2) for size in (bench.sample // 2, bench.sample * 8))
    alone = _merged(bench, bench.sample * 8, jobs=1)
    name = f"`pdf --merge`, {many.count:,} invoices"
    yield Row(Figure.memory(f"{name}, peak memory", many), Figure.memory(f"{few.count:,}", few), Target("at most", 1.5))
    yield Row(
        Figure.time(f"{name}, on two cores", many), Figure.time("on one", alone), Target("at least", 1.5), faster=True
    )


def _merged(bench: Workbench, size: int, *, jobs: int) -> Cost:
    portfolio = Portfolio(size, months=1)
    with bench.scratch() as scratch:
        measure(work.import_journal, ledger := scratch / "ledger.db", bench.journal(portfolio), portfolio.today)
        return measure(_merge, ledger, jobs, measure(work.run, ledger, portfolio.today).count)


def _merge(watch: Watch, ledger: Path, jobs: int, count: int) -> int:
    with watch.lap():
        _print(ledger, "--merge", "--jobs", str(jobs))
    return count
