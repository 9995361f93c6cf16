"""A month's transfers, one for each invoice, matched by the invoice's number."""

from collections.abc import Iterator
from functools import partial

from scripts.bench import work
from scripts.bench.measuring import least_cpu, measure
from scripts.bench.portfolio import Portfolio
from scripts.bench.results import Figure, Row
from scripts.bench.workbench import Workbench
from yakkan import Ledger


def matching(bench: Workbench) -> Iterator[Row]:
    portfolio = Portfolio(bench.sample, months=1)
    with bench.scratch() as scratch:
        path, statement = scratch / "ledger.db", scratch / "statement.csv"
        measure(work.import_journal, path, bench.journal(portfolio), portfolio.today)
        measure(work.run, path, portfolio.today)
        with Ledger(path) as ledger:
            rows = [f"{portfolio.today},{one['open']},{one['number']}" for one in ledger.invoices() if one["open"]]
            statement.write_text("\n".join(["年月日,お預入れ,お取り扱い内容", *rows]), encoding="cp932")
            trial = partial(ledger.on(portfolio.today).bank_import, statement, dry_run=True)
            matched, (cpu,) = trial()["matched"], least_cpu(bench.rounds, [trial])
    yield Row(Figure.cpu(f"`bank import --dry-run`, {matched:,} of {len(rows):,} credits matched", cpu))
