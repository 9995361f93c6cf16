"""The months to come at an office whose earlier months are all invoiced."""

import shutil
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from adapters.files.reading import read_file
from adapters.store.store import Store
from adapters.usecases.billing import accounting, monthly_run
from adapters.usecases.office import Office
from adapters.usecases.recording import importing
from domain.months import month_of
from scripts.bench import work
from scripts.bench.history import COMING, History, day_of
from scripts.bench.measuring import Watch, measure
from scripts.bench.results import Figure, Row, Target
from scripts.bench.workbench import RELEASE, Workbench


def chores(bench: Workbench) -> Iterator[Row]:
    """In turns and in this process, so that a slow spell of the machine meets both, and start-up neither."""
    for in_bulk, how in ((False, ""), (True, " imported at once")):
        histories = [bench.history(bench.veterans, months, in_bulk=in_bulk) for months in (120, 12)]
        rounds = [[_chores(bench, history) for history in histories] for _ in range(1 + bench.rounds)][1:]
        for chore in rounds[0][0]:
            long, short = (min(sum(one[chore].cpus) for one in side) / COMING for side in zip(*rounds, strict=True))
            yield Row(
                Figure.cpu(f"{chore}, {bench.veterans:,} contracts with ten years{how}", long),
                Figure.cpu("with one year", short),
                Target("at most", 1.25),
            )


def beside_release(bench: Workbench) -> Iterator[Row]:
    histories = [bench.history(bench.veterans, 12), bench.history(bench.veterans, 12, released=True)]
    rounds = [[_month_once_warm(bench, history) for history in histories] for _ in range(bench.rounds)]
    (now, issued), (then, issued_then) = map(min, zip(*rounds, strict=True))
    yield Row(
        Figure.cpu(f"A month's import and run, one year of history, {issued // COMING:,} invoices", now / COMING),
        Figure.cpu(f"release {RELEASE}, {issued_then // COMING:,} invoices", then / COMING),
        Target("at least", 2),
        faster=True,
    )


def disk(bench: Workbench) -> Iterator[Row]:
    """What the runs add, with the read tables and the indexes. Readings and payments are not counted."""
    history, grown, issued = bench.history(bench.sample, bench.months), 0, 0
    with bench.scratch() as scratch:
        ledger = shutil.copyfile(history.ledger, scratch / "ledger.db")
        for journal in history.coming:
            measure(work.import_journal, ledger, journal, day_of(journal))
            before = work.bytes_in_use(ledger)
            issued += measure(work.run, ledger, day_of(journal)).count
            grown += work.bytes_in_use(ledger) - before
    label = f"Ledger growth for each of {issued:,} invoices"
    yield Row(Figure(label, grown / issued / 1000, "KB"), target=Target("at most", 1.5))


def _chores(bench: Workbench, history: History) -> dict[str, Watch]:
    watches = defaultdict[str, Watch](Watch)
    with bench.scratch() as scratch, Store(str(_copy(history, scratch / "ledger.db")), "write") as store:
        for journal in history.coming:
            office = Office(store, work.USER, pretend_today=day_of(journal))
            with watches["Import the month"].lap():
                importing.import_sources(office, [read_file(journal)])
            with watches["`run`"].lap():
                monthly_run.run(office, month_of(office.today), release_held=True)
            with watches["`todo`"].lap():
                work.list_tasks(office)
            with watches["`report receivables`"].lap():
                work.list_receivables(office)
            with watches["`yayoi --since`"].lap():
                accounting.yayoi_file(office, accounting.Selection(since=office.today.replace(day=1)))
    return watches


def _month_once_warm(bench: Workbench, history: History) -> tuple[float, int]:
    with bench.scratch() as scratch:
        copies = [_copy(history, scratch / name) for name in ("cold.db", "warm.db")]
        return history.work_through(history.coming, copies)[-1]


def _copy(history: History, path: Path) -> Path:
    return shutil.copyfile(history.ledger, path)
