"""The product's side of each comparison. A function that takes a `Watch` is for `measure`, and returns a count."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date
from pathlib import Path

from adapters.files.reading import read_file
from adapters.store.store import Store
from adapters.usecases.billing import monthly_run, reports
from adapters.usecases.contracts import statements, worklist
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.recording import importing
from adapters.usecases.whatif import one_contract
from domain.months import month_of, parse_month
from domain.text import Text
from projections.statement import replay
from projections.whatif.scenario import Scenario
from scripts.bench.measuring import Watch

USER = "benchmark"
REPEATS = 51


def import_journal(watch: Watch, ledger: Path | str, journal: Path, today: date) -> int:
    with watch.lap(), Store(str(ledger), "create") as store:
        return importing.import_sources(Office(store, USER, pretend_today=today), [read_file(journal)]).recorded


def replay_all(watch: Watch, ledger: Path, jobs: int = 1) -> int:
    with watch.lap(), Store(str(ledger)) as store:
        return sum(over_portfolio(Office(store, USER, jobs=jobs), _count_bills, Text("Replaying", "再計算")))


def _count_bills(page: Partition) -> int:
    return sum(len(replay(contract, page.reference).bills) for contract in page.contracts())


def run(watch: Watch, ledger: Path | str, today: date, jobs: int = 1, scheduler: str | None = None) -> int:
    with watch.lap(), Store(str(ledger), "write") as store:
        office = Office(store, USER, pretend_today=today, jobs=jobs, scheduler=scheduler)
        return monthly_run.run(office, month_of(today)).issued


def explain(watch: Watch, ledger: Path, contract: str) -> int:
    with Store(str(ledger)) as store:
        office = Office(store, USER)
        day = statements.replayed(office, contract).statement.bills[-1].date
        return watch.median(lambda: statements.explain(office, contract, day), REPEATS)


def what_if(watch: Watch, ledger: Path, contract: str) -> int:
    """A tenth more contracted flow from the start, with a year of forecast."""
    with Store(str(ledger)) as store:
        office = Office(store, USER)
        (shown,) = statements.statements(office, [contract])
        flow, last_month = shown["terms"][0]["max_flow"], parse_month(shown["bills"][-1]["month"])
        scenario = Scenario(changes={"max_flow": flow * 11 // 10}, through=last_month + 12)
        return watch.median(lambda: one_contract.whatif(office, contract, scenario), REPEATS)


def list_tasks(office: Office) -> int:
    return sum(1 for _ in worklist.todo(office))


def list_receivables(office: Office) -> int:
    return sum(1 for _ in reports.report(office, "receivables").rows)


def bytes_in_use(ledger: Path) -> int:
    with closing(sqlite3.connect(ledger)) as database:
        pragmas = "pragma_page_count, pragma_freelist_count, pragma_page_size"
        query = f"SELECT (page_count - freelist_count) * page_size FROM {pragmas}"
        return int(database.execute(query).fetchone()[0])


def start(watch: Watch, *arguments: str) -> int:
    return watch.median(lambda: python(*arguments), 7)


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
