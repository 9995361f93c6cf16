"""Export, backup, and rebuilding the read tables."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import cast

from sqlalchemy import select

from adapters.files.output import replacing
from adapters.store import codec, schema
from adapters.store.copying import copy_ledger
from adapters.store.engine import sqlite_path, translated
from adapters.store.log import PAGE
from adapters.store.read_tables import contract_row, store_contract_rows, store_documents
from adapters.store.writer import Writer
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from domain.contract.aggregate import Contract
from domain.contract.facts import by_date
from domain.contract.objections import objections
from domain.problems import Place, Refused
from domain.records.base import Fact
from domain.records.documents import DocumentIssued
from domain.records.supply import ReadingCorrected
from domain.reference import Reference
from domain.text import Text
from projections.money_objections import money_objections


def export(office: Office, path: Path) -> int:
    """Writes the facts that stand as a journal, and returns how many. Issued documents stay in the ledger."""
    with office.store.reading() as log:
        position = log.head().position
        lines = [record.journal_line() + "\n" for record in log.reference(position).current()]
    count = len(lines)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(lines)
        for page in over_portfolio(office, position, _journal_of, Text("Exporting", "書き出し")):
            file.writelines(page)
            count += len(page)
    return count


def backup(office: Office, path: Path) -> None:
    """A complete copy as of one moment, taken while others write. It is itself a ledger."""
    if path.exists():
        raise Refused.because("already exists", "すでに存在します", place=Place(str(path)))
    with replacing(path) as draft:
        draft.touch()  # A missing or closed folder is then reported as for any other file.
        if sqlite_path(office.store.location):
            with office.store.reading() as log, translated(str(path)), closing(sqlite3.connect(draft)) as copy:
                cast(sqlite3.Connection, log.connection.connection.driver_connection).backup(copy)
        else:
            with office.progress(Text("Copying", "複製"), None) as advance:
                copy_ledger(office.store, str(draft), advance, name=str(path))


def rebuild(office: Office) -> tuple[int, int]:
    """Makes the read tables again from the log. Returns how many contracts and documents they hold."""
    with office.writing() as writer:
        for table in (schema.contracts, schema.documents, schema.checkpoints):
            table.create(writer.connection, checkfirst=True)
            writer.connection.execute(table.delete())  # A DROP would stop PostgreSQL's readers and lose its grants.
        reference, contracts, documents = writer.reference(writer.position), 0, 0
        with office.progress(Text("Rebuilding", "再構築"), None) as advance:
            for ids in _contract_ids(writer):
                rows = [
                    contract_row(contract.id, contract.events[0].position, contract.best_timeline(reference))
                    for contract in writer.contracts(ids, writer.position)
                ]
                events = [event for issued in writer.document_events(ids, writer.position) for event in issued]
                store_contract_rows(writer.connection, rows)
                store_documents(writer.connection, [(e.position, cast(DocumentIssued, e.record)) for e in events])
                contracts, documents = contracts + len(rows), documents + len(events)
                advance(len(ids))
    return contracts, documents


def _contract_ids(writer: Writer) -> Iterator[list[str]]:
    e, prefix = schema.events.c, codec.contract_stream("")
    firsts = select(e.originator_id).where(e.originator_version == 1).order_by(e.originator_id).limit(PAGE)
    last = prefix
    while streams := [
        s for s in writer.connection.scalars(firsts.where(e.originator_id > last)) if s.startswith(prefix)
    ]:
        yield [stream.removeprefix(prefix) for stream in streams]
        last = streams[-1]


def _journal_of(page: Page) -> list[str]:
    return [fact.journal_line() + "\n" for c in page.contracts() for fact in _standing_facts(c, page.reference)]


def _standing_facts(contract: Contract, reference: Reference) -> Iterator[Fact]:
    """One that a later fact has made objectionable is marked as carried over, so that it imports again."""
    if not (timeline := contract.best_timeline(reference)):
        return
    facts = contract.facts()
    contested = {id(found.records[0]) for found in (*objections(timeline), *money_objections(timeline, reference))}
    latest = {correction.date: correction for correction in facts.of(ReadingCorrected)}
    for fact in sorted(facts, key=by_date):
        if not isinstance(fact, ReadingCorrected) or latest[fact.date] is fact:
            yield fact.model_copy(update={"carried_over": True}) if id(fact) in contested else fact
