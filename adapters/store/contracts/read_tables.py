"""The tables that list contracts, accounts and documents: their rows, as the log gives them."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, cast

from sqlalchemy import ColumnElement, Connection, func, select

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.contracts import old_invoices
from adapters.store.database.bulk import insert, upsert
from adapters.store.log import PARTITION_SIZE, LinkKind, Log, damaged_documents
from domain.contract.timeline import Timeline
from domain.finding import search_text
from domain.records.agreement import AddressChanged, Applied, DetailsChanged, NameChanged, ground
from domain.records.billing.documents import DocumentIssued, as_numbered
from domain.reference import Reference
from domain.site.tenancy import site_key

Link = tuple[str, str, str]
"""Its kind, its key and its contract."""
_c, _d, _l = schema.contracts.c, schema.documents.c, schema.links.c
_DOCUMENT_FIELDS = _d.keys()[1:]


class ContractRow(NamedTuple):
    id: str
    first_position: int
    tariff: str | None = None
    supplier: str | None = None
    site: str | None = None
    customer: str | None = None
    search: str | None = None
    starts: date | None = None
    ends: date | None = None
    left_early: date | None = None
    """The day on which the customer broke off a term, which bars a new application for a year."""
    replaces: str | None = None


def contract_row(contract: str, first_position: int, timeline: Timeline | None) -> ContractRow:
    if not timeline:
        return ContractRow(contract, first_position)
    application, ending = timeline.application, timeline.ending
    words = [contract, application.customer, application.customer_kana, application.address]
    for holder in timeline.facts.of(NameChanged):
        words += [holder.customer, holder.customer_kana]
    words += [moved.address for moved in timeline.facts.of(AddressChanged)]
    details = _details(timeline)
    words += [detail.route for detail in details]
    numbers = [
        application.site,
        *(detail.phone for detail in details),
        *(n for meter in timeline.meters for n in meter.numbers()),
    ]
    early = ending and ground(ending) in ("customer_request", "customer_breach") and timeline.terms
    return ContractRow(
        contract,
        first_position,
        application.tariff,
        timeline.edition.supplier,
        application.site,
        timeline.customer_on(date.max),
        search_text(words, numbers),
        application.date,
        ending.date if ending else None,
        ending.date if ending and early and not timeline.terms[-1].complete else None,
        application.replaces,
    )


def contract_rows(connection: Connection, where: ColumnElement[bool], limit: int | None = None) -> list[ContractRow]:
    query = select(schema.contracts).where(where).order_by(_c.id).limit(limit)
    return [ContractRow(*row) for row in connection.execute(query)]


class Listing(NamedTuple):
    """A contract's rows."""

    row: ContractRow
    links: set[Link]
    old: frozenset[old_invoices.Row]


def listing(contract: str, timeline: Timeline | None, reference: Reference, first_position: int = 0) -> Listing:
    return Listing(
        contract_row(contract, first_position, timeline),
        link_rows(contract, timeline),
        old_invoices.rows_of(timeline, reference),
    )


def store_listings(connection: Connection, listings: Sequence[Listing]) -> None:
    """Writes the rows that are new or changed. A contract that is stored keeps its `first_position`."""
    if not listings:
        return
    stored = {row.id: row for row in contract_rows(connection, _c.id.in_([one.row.id for one in listings]))}
    rows = (row._replace(first_position=stored.get(row.id, row).first_position) for row, *_ in listings)
    upsert(connection, schema.contracts, [row for row in rows if stored.get(row.id) != row])
    wanted, had = {link for one in listings for link in one.links}, stored_links(connection, stored)
    for kind, key, contract in had - wanted:
        connection.execute(schema.links.delete().where(_l.kind == kind, _l.key == key, _l.contract == contract))
    insert(connection, schema.links, sorted(wanted - had))
    old_invoices.store(connection, {one.row.id: one.old for one in listings})


def link_rows(contract: str, timeline: Timeline | None) -> set[Link]:
    if not timeline:
        return set()
    accounts = (("account", account, contract) for account in timeline.accounts())
    routes = (("route", as_numbered(record.route), contract) for record in _details(timeline) if record.route)
    return {("site", site_key(timeline.application.site), contract), *accounts, *routes}


def _details(timeline: Timeline) -> list[Applied | DetailsChanged]:
    return [timeline.application, *timeline.facts.of(DetailsChanged)]


def stored_links(connection: Connection, ids: Iterable[str]) -> set[Link]:
    query = select(_l.kind, _l.key, _l.contract)
    return {(a, b, c) for some in batches(ids) for a, b, c in connection.execute(query.where(_l.contract.in_(some)))}


def account_rows(log: Log, ids: Sequence[str]) -> dict[str, str]:
    """Returns the search text of each that has a record. Details that were replaced still find it."""
    return {
        account: search_text(
            (
                text
                for record in records
                for text in (account, record.name, record.kana, record.address, record.email, *record.payer_names)
            ),
            (record.phone for record in records),
        )
        for account, records in log.payers(ids).items()
    }


def store_accounts(log: Log, ids: Iterable[str]) -> None:
    for some in batches(sorted(ids)):
        upsert(log.connection, schema.accounts, [*account_rows(log, some).items()])


def document_row(event: int, document: DocumentIssued) -> tuple[object, ...]:
    return event, *(getattr(document, name) for name in _DOCUMENT_FIELDS)


def list_again(log: Log) -> tuple[int, int]:
    """Fills the empty tables from the log, and returns the counts of contracts and documents."""
    e, prefix = schema.events.c, codec.contract_stream("")
    reference, documents = log.reference(), 0
    firsts = select(e.originator_id).where(e.originator_version == 1, e.id + 0 <= log.position)
    ids = [stream.removeprefix(prefix) for stream in log.connection.scalars(firsts) if stream.startswith(prefix)]
    for page in (log.contracts(some) for some in batches(ids, PARTITION_SIZE)):
        listings = [
            listing(contract.id, contract.best_timeline(reference), reference, contract.events[0].position)
            for contract in page
        ]
        store_listings(log.connection, listings)
        rows = [
            document_row(event.position, cast(DocumentIssued, event.record))
            for contract in page
            for event in contract.issued
        ]
        insert(log.connection, schema.documents, rows)
        documents += len(rows)
    store_accounts(log, log.accounts())
    return len(ids), documents


def last_serial(log: Log, supplier: str) -> int:
    """Returns the supplier's last serial.

    It is checked against the log, since a stray row would leave a gap in the series for ever.
    """
    last = log.connection.execute(
        select(_d.event, _d.serial).where(_d.supplier == supplier).order_by(_d.serial.desc()).limit(1)
    ).first()
    if (
        last
        and (found := log.documents_at([last.event])[0])
        and (found.supplier, found.serial) != (supplier, last.serial)
    ):
        raise damaged_documents()
    return int(last.serial) if last else 0


def shared(connection: Connection, kind: LinkKind) -> dict[str, list[str]]:
    """Returns the sites, or the accounts, that have several contracts, in order and each with those contracts."""
    several = select(_l.key).where(_l.kind == kind).group_by(_l.key).having(func.count() > 1)
    query = select(_l.key, _l.contract).where(_l.kind == kind, _l.key.in_(several)).order_by(_l.key, _l.contract)
    return {key: [name for _, name in rows] for key, rows in groupby(connection.execute(query), key=itemgetter(0))}
