"""The list of the unpaid invoices that contracts brought along from an old system."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection, select

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.database.bulk import insert
from adapters.store.log import PARTITION_SIZE, Log
from domain.contract.timeline import Timeline
from domain.records.billing.documents import DocumentIssued
from domain.reference import Reference
from projections.receivables.old_invoices import old_invoices

_o = schema.old_invoices.c


class Row(NamedTuple):
    contract: str
    number: str
    supplier: str
    date: date
    amount: int
    document: str


def rows_of(timeline: Timeline | None, reference: Reference) -> frozenset[Row]:
    found = old_invoices(timeline.facts, reference, timeline, every=True) if timeline else ()
    return frozenset(
        Row(
            document.contract,
            document.number,
            document.supplier,
            document.date,
            document.amount,
            document.journal_line(),
        )
        for document in found
    )


def stored(connection: Connection, ids: Iterable[str]) -> set[Row]:
    query = select(schema.old_invoices)
    return {Row(*row) for some in batches(ids) for row in connection.execute(query.where(_o.contract.in_(some)))}


def store(connection: Connection, by_contract: Mapping[str, frozenset[Row]]) -> None:
    wanted, had = {row for rows in by_contract.values() for row in rows}, stored(connection, by_contract)
    for row in had - wanted:
        connection.execute(schema.old_invoices.delete().where(_o.contract == row.contract, _o.number == row.number))
    insert(connection, schema.old_invoices, sorted(wanted - had))


def numbered(log: Log, numbers: Collection[str]) -> list[DocumentIssued]:
    pages = (log.connection.scalars(select(_o.document).where(_o.number.in_(some))).all() for some in batches(numbers))
    return [DocumentIssued.model_validate_json(one) for page in pages for one in page]


def list_again(log: Log) -> None:
    """Fills the empty table of a ledger that has its other lists."""
    e, reference = schema.events.c, log.reference()
    streams = log.connection.scalars(select(e.originator_id).where(e.topic == "taken_over.v1").distinct()).all()
    for ids in batches([name for stream in streams if (name := codec.contract_of(stream))], PARTITION_SIZE):
        store(
            log.connection,
            {contract.id: rows_of(contract.best_timeline(reference), reference) for contract in log.contracts(ids)},
        )
