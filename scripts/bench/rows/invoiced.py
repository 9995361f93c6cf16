"""Reading the whole of a portfolio that was invoiced month by month."""

import os
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

from adapters.cli.app import app
from adapters.store.store import Store
from adapters.usecases.office import Office
from scripts.bench import floors, work
from scripts.bench.measuring import Watch, least_cpu
from scripts.bench.results import Figure, Row, Target
from scripts.bench.workbench import Workbench


def reading(bench: Workbench) -> Iterator[Row]:
    history = bench.history(bench.sample, bench.months)
    with Store(str(history.ledger)) as store:
        office = Office(store, work.USER, pretend_today=history.today)
        actions: dict[str, Callable[[], object]] = {
            "`todo`": partial(work.list_tasks, office),
            "`report receivables`": partial(work.list_receivables, office),
            "Replay of every statement": partial(work.replay_all, Watch(), history.ledger),
            "`statement --json`": partial(quietly, history.ledger, "statement", "--json"),
            "a raw scan": partial(floors.scan, Watch(), history.ledger),
        }
        seconds = least_cpu(bench.rounds, list(actions.values()))
    size = f"{bench.sample:,} contracts with {bench.months} months invoiced"
    todo, receivables, replay, printed, scan = map(Figure.cpu, (f"{name}, {size}" for name in actions), seconds)
    for query in (todo, receivables):
        yield Row(query, replay, Target("at most", 0.1))
    yield Row(replay, scan, Target("at most", 2.5))
    yield Row(printed, scan, Target("at most", 6))


def quietly(ledger: Path, *arguments: str) -> None:
    """A command in this process, so without its start-up."""
    with Path(os.devnull).open("w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
        app(["--db", str(ledger), *arguments], standalone_mode=False)
