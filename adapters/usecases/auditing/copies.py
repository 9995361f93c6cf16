"""Export, backup, and rebuilding the read tables."""

import os
import shutil
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import chain, combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from adapters import windows
from adapters.batching import batches
from adapters.files.output import replacing
from adapters.store import schema
from adapters.store.auditing.copying import copy_ledger
from adapters.store.billing.series import Series, mark_as_backup
from adapters.store.collecting import payouts, transfers
from adapters.store.contracts.read_tables import contract_rows, list_again
from adapters.store.database.engine import sqlite_path, translated
from adapters.store.log import Log
from adapters.usecases.contracts import calls
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.recording.checking.site_rules import overlap
from adapters.usecases.recording.sources import meanings
from adapters.usecases.writing.committing import make_shortcuts
from adapters.usecases.writing.upgrade import upgrade
from domain.contract.aggregate import Contract
from domain.contract.checks.objections import objections
from domain.contract.checks.quantity_objections import misdated_amendments
from domain.contract.facts import by_date
from domain.problems import Place, Refused
from domain.records.accounts import Payer
from domain.records.base import Fact
from domain.records.billing.series import SeriesContinued
from domain.records.consequences import PreviouslyInvoiced
from domain.records.payments import BillReleased
from domain.records.supply import ReadingCorrected
from domain.reference import Reference
from domain.site.tenancy import site_key
from domain.text import Text
from projections.money_objections import money_objections
from projections.receivables.demands import Demands
from projections.statement import statement_of


def export(office: Office, path: Path) -> int:
    """Writes the facts that stand as a journal, and returns how many. Of documents it keeps what they asked for."""
    with office.store.reading() as log:
        payers = (
            payer
            for some in batches(log.accounts())
            for records in log.payers(some).values()
            for payer in _standing_payers(records)
        )
        lines = [record.journal_line() + "\n" for record in (*log.reference().current(), *payers)]
        noted = log.accounts_with("call_noted")
        lines += [event.record.journal_line() + "\n" for name in noted for event in calls.standing(log, name)]
        credits = (record for transfer in transfers.every(log) for record in (transfer.received, *transfer.steps))
        lines += [
            record.journal_line() + "\n"
            for record in chain(transfers.about_statements(log), credits, payouts.standing(log))
        ]
        lines += [record.journal_line() + "\n" for record in meanings.standing(log)]
        last = {supplier: Series(log).last(supplier) for supplier in log.reference().suppliers()}
        lines += [SeriesContinued(supplier=name, serial=n).journal_line() + "\n" for name, n in last.items() if n]
        work = partial(_journal_of, overlapping=_overlapping(log))
    count = len(lines)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(lines)
        for partition in over_portfolio(office, work, Text("Exporting", "書き出し"), log.position):
            file.writelines(partition)
            count += len(partition)
    return count


def backup(office: Office, path: Path) -> None:
    """Copies all of it as of one moment, while others write. The copy issues nothing until it is restored."""
    if path.exists():
        raise Refused.because("already exists", "すでに存在します", place=Place(str(path)))
    with replacing(path) as final, _made_locally(final, remote=windows.on_network(path)) as draft:
        if sqlite_path(office.store.location):
            with office.store.reading() as log, translated(str(path)), closing(sqlite3.connect(draft)) as copy:
                cast(sqlite3.Connection, log.connection.connection.driver_connection).backup(copy)
        else:
            with office.progress(Text("Copying", "複製"), None) as advance:
                copy_ledger(office.store, str(draft), advance, name=str(path))
        with translated(str(path)), closing(sqlite3.connect(draft)) as copy:
            mark_as_backup(copy)


@contextmanager
def _made_locally(path: Path, *, remote: bool) -> Iterator[Path]:
    """Gives a local path for a copy.

    SQLite must not write over a network, so a copy that is bound for one is finished here and then sent.
    """
    if not remote:
        yield path
        return
    with TemporaryDirectory(prefix="yakkan-") as folder:
        yield (local := Path(folder, "copy.db"))
        with local.open("rb") as source, path.open("wb") as target:
            shutil.copyfileobj(source, target)
            target.flush()
            os.fsync(target.fileno())


def rebuild(office: Office) -> tuple[int, int]:
    """Makes the lists and the shortcuts again from the log. Returns the counts of contracts and documents."""
    with office.progress(Text("Listing", "一覧の作成"), None), office.writing() as writer:
        schema.metadata.create_all(writer.connection)
        upgrade(writer)
        for table in schema.LISTS:
            writer.connection.execute(table.delete())
        counts = list_again(writer)
    make_shortcuts(office)
    return counts


def _standing_payers(records: list[Payer]) -> Iterable[Payer]:
    return {record.date: record for record in records}.values()


def _overlapping(log: Log) -> set[str]:
    """Returns the contracts that overlap at a site.

    Format 1 let two contracts run at one site if they spelt it differently.
    """
    sites = defaultdict(list)
    for row in contract_rows(log.connection, schema.contracts.c.site.is_not(None)):
        sites[site_key(row.site or "")].append(row)
    return {row.id for rows in sites.values() for pair in combinations(rows, 2) if overlap(*pair) for row in pair}


def _journal_of(partition: Partition, *, overlapping: set[str]) -> list[str]:
    facts = (
        fact
        for contract in partition.contracts()
        for fact in _standing_facts(contract, partition.reference, contract.id in overlapping)
    )
    return [fact.journal_line() + "\n" for fact in facts]


def _standing_facts(contract: Contract, reference: Reference, overlaps: bool) -> Iterator[Fact]:
    """Gives the facts to export.

    One that a later fact has made objectionable is marked as carried over, so that it imports again.
    """
    if not (timeline := contract.best_timeline(reference)):
        return
    facts = contract.facts()
    contested = {
        id(problem.records[0])
        for problem in (
            *objections(timeline),
            *misdated_amendments(timeline),
            *money_objections(statement_of(timeline, reference)),
        )
        if problem.records
    }
    contested |= {id(timeline.application)} if overlaps else set()
    overtaking: list[Sequence[Fact]] = [
        facts.of(BillReleased),
        *(meter.facts.of(ReadingCorrected) for meter in timeline.meters),
    ]
    latest = {id(one) for records in overtaking for one in {record.date: record for record in records}.values()}
    for fact in sorted(facts, key=by_date):
        if id(fact) in latest or not isinstance(fact, PreviouslyInvoiced | ReadingCorrected | BillReleased):
            yield fact.model_copy(update={"carried_over": True}) if id(fact) in contested else fact
    yield from Demands(facts, timeline.documents).exported(contract.id)
