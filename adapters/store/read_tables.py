"""The read tables: their rows, and the lists and searches that they serve."""

import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, func, or_, select

from adapters.store import schema
from domain.contract.timeline import Timeline
from domain.records.agreement import NameChanged
from domain.records.documents import DocumentIssued

_HIRAGANA_TO_KATAKANA = {code: code + 0x60 for code in range(0x3041, 0x3097)}
_c, _d = schema.contracts.c, schema.documents.c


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


def searchable(text: str) -> str:
    """Blind to width, case, spaces and the kind of kana."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()).translate(_HIRAGANA_TO_KATAKANA)


def contract_row(contract: str, first_position: int, timeline: Timeline | None) -> ContractRow:
    if not timeline:
        return ContractRow(contract, first_position)
    application, ending = timeline.application, timeline.ending
    words = [contract, application.site, application.customer, application.customer_kana or ""]
    for holder in timeline.facts.of(NameChanged):
        words += [holder.customer, holder.customer_kana or ""]
    early = ending and ending.reason in ("customer_request", "customer_breach") and timeline.terms
    return ContractRow(
        contract,
        first_position,
        application.tariff,
        timeline.edition.supplier,
        application.site,
        timeline.customer_on(date.max),
        " ".join(searchable(word) for word in words if word),
        application.date,
        ending.date if ending else None,
        ending.date if ending and early and not timeline.terms[-1].complete else None,
        application.replaces,
    )


def contract_rows(connection: Connection, where: ColumnElement[bool], limit: int | None = None) -> list[ContractRow]:
    query = select(schema.contracts).where(where).order_by(_c.id).limit(limit)
    return [ContractRow(*row) for row in connection.execute(query)]


def store_contract_rows(connection: Connection, rows: Sequence[ContractRow]) -> list[ContractRow]:
    """Returns those that are new or changed."""
    stored = {row.id: row for row in contract_rows(connection, _c.id.in_([row.id for row in rows]))}
    changed = [row for row in rows if stored.get(row.id) != row]
    if outdated := [row.id for row in changed if row.id in stored]:
        connection.execute(schema.contracts.delete().where(_c.id.in_(outdated)))
    if changed:
        connection.execute(schema.contracts.insert(), [row._asdict() for row in changed])
    return changed


def document_row(event: int, document: DocumentIssued) -> dict[str, object]:
    return {column.name: event if column is _d.event else getattr(document, column.name) for column in _d}


def store_documents(connection: Connection, issued: Sequence[tuple[int, DocumentIssued]]) -> None:
    """Each with its event's position."""
    if issued:
        connection.execute(schema.documents.insert(), [document_row(event, document) for event, document in issued])


def last_serial(connection: Connection, supplier: str) -> int:
    return connection.scalar(select(func.max(_d.serial)).where(_d.supplier == supplier)) or 0


def find_contracts(
    connection: Connection,
    *,
    words: str,
    tariff: str | None,
    live_on: date | None,
    ended_by: date | None,
    offset: int,
    limit: int,
) -> tuple[list[ContractRow], int]:
    """A page of the contracts that match, and how many do."""
    where = [_c.tariff.is_not(None), *(_c.search.contains(searchable(word), autoescape=True) for word in words.split())]
    if tariff:
        where.append(_c.tariff == tariff)
    if live_on:
        where.append(or_(_c.ends.is_(None), _c.ends >= live_on))
    if ended_by:
        where.append(_c.ends < ended_by)
    page = select(schema.contracts).where(*where).order_by(_c.id).offset(offset).limit(limit)
    count = connection.scalar(select(func.count()).select_from(schema.contracts).where(*where)) or 0
    return [ContractRow(*row) for row in connection.execute(page)], count
