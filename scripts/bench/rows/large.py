"""One month's import and run for a large office: on each database, in two processes and on a Dask cluster."""

import shutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from adapters.store.auditing.copying import copy_ledger
from adapters.store.store import Store
from scripts.bench import work
from scripts.bench.history import History, day_of
from scripts.bench.measuring import measure
from scripts.bench.results import Figure, Row
from scripts.bench.rows.bulk import MEMORY
from scripts.bench.workbench import Workbench

MONTHS = 3
"""Of history. After them every contract has an opening and a tail of the usual length."""


def month(bench: Workbench) -> Iterator[Row]:
    # By name, since the tests and Dask have no type annotations.
    postgres, distributed = import_module("tests.postgres"), import_module("distributed")
    for size in bench.sizes:
        history = bench.history(size, MONTHS)
        for name, jobs in (("SQLite", 1), ("SQLite, `--jobs 2`", 2)):
            with bench.scratch() as scratch:
                yield from _rows(name, history, shutil.copyfile(history.ledger, scratch / "ledger.db"), jobs=jobs)
        with postgres.running() as server, Store(str(history.ledger)) as source:
            with server.database() as url:
                copy_ledger(source, url, lambda done: None, name=url)
                yield from _rows("PostgreSQL", history, url)
            local = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
            with server.database() as url, distributed.LocalCluster(**local) as cluster:
                copy_ledger(source, url, lambda done: None, name=url)
                yield from _rows("PostgreSQL, two Dask workers", history, url, scheduler=cluster.scheduler_address)


def _rows(
    name: str, history: History, ledger: Path | str, jobs: int = 1, scheduler: str | None = None
) -> Iterator[Row]:
    journal = history.coming[0]
    imported = measure(work.import_journal, ledger, journal, day_of(journal))
    ran = measure(work.run, ledger, day_of(journal), jobs, scheduler)
    if jobs == 1 and not scheduler:
        yield Row(Figure.time(f"{name}: import of {imported.count:,} records", imported))
    yield Row(Figure.time(f"{name}: run of {ran.count:,} invoices", ran))
    yield Row(
        Figure.memory(f"{name}: peak memory", max(imported, ran, key=lambda cost: cost.peak_bytes)), target=MEMORY
    )
