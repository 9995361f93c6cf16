"""Writes the shortcuts: each contract's summary, postings and opening."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from json import dumps
from typing import NamedTuple

from sqlalchemy import Connection

from adapters.store import schema
from adapters.store.contracts.checksums import checksum, rules_digest
from adapters.store.contracts.read_tables import Listing, listing
from adapters.store.database.bulk import for_each, insert, upsert
from domain.contract.aggregate import Contract
from domain.months import Month
from domain.records.agreement import AccountChanged, AddressChanged, DetailsChanged
from domain.records.supply import MeterExchanged
from projections.accounting.bookkeeping import POSTED, Entry
from projections.statement import Statement
from projections.tables import project


class Rows(NamedTuple):
    """All that the read tables are to hold of one contract. It is serialised before the write lock is taken."""

    contract: str
    month: Month
    attention: date
    summary: bytes
    opening: bytes
    """Empty if there is no new one. Whoever loads the stored one checks whether it still holds."""
    since: date
    """Postings from this day on are replaced."""
    entries: list[tuple[date, Entry]]
    listing: Listing | None

    def numbered(self, numbers: Mapping[str, str]) -> "Rows":
        """Returns them with the numbers that the contract's drafts were given."""
        summary, opening, entries = self.summary, self.opening, []
        for draft, number in numbers.items():
            old, new = dumps(draft)[1:-1].encode(), dumps(number)[1:-1].encode()
            summary, opening = summary.replace(old, new), opening.replace(old, new)
        for day, entry in self.entries:
            first, space, rest = entry.memo.partition(" ")
            entries.append((day, entry._replace(memo=numbers[first] + space + rest) if first in numbers else entry))
        return self._replace(summary=summary, opening=opening, entries=entries)


def rows_of(contract: Contract, statement: Statement) -> Rows:
    """Returns the contract's rows.

    The contract's supposed records and drafts are what is about to be stored, and the statement counts them.
    """
    found, timeline, reference = project(contract, statement), statement.timeline, statement.account.reference
    summary, opening = (
        x.model_dump_json(exclude_defaults=True).encode() if x else b"" for x in (found.summary, found.opening)
    )
    moved = any(
        type(record) in (AddressChanged, AccountChanged, DetailsChanged, MeterExchanged) for record in contract.supposed
    )
    relisted = not (contract.opening and timeline) or moved or timeline.ending
    return Rows(
        *(contract.id, found.summary.month, found.summary.attention, summary, opening, found.since, found.entries),
        listing=listing(contract.id, timeline or contract.best_timeline(reference), reference) if relisted else None,
    )


def store(connection: Connection, contracts: Sequence[Rows], position: int) -> None:
    summaries = (rows[:4] for rows in contracts)
    upsert(connection, schema.summaries, [(*row, checksum(*row)) for row in summaries])
    openings = ((rows.contract, position, rows.opening) for rows in contracts if rows.opening)
    upsert(connection, schema.openings, [(*row, checksum(*row)) for row in openings])
    outdated = [(rows.contract, str(rows.since)) for rows in contracts]
    for_each(connection, "DELETE FROM postings WHERE contract = ? AND entered >= ?", outdated)
    postings = []
    for contract in contracts:
        lines = Counter[date]()
        for day, entry in contract.entries:
            lines[day] += 1
            postings.append((contract.contract, day, lines[day], entry.date, *entry[2:POSTED]))
    insert(connection, schema.postings, postings)


def outdate(connection: Connection, month: Month) -> None:
    """Deletes the summaries that rest on the prices of that month or a later one."""
    connection.execute(schema.summaries.delete().where(schema.summaries.c.month >= month))


def clear(connection: Connection) -> None:
    """Deletes them all, and declares that the next ones are made under this release's rules."""
    for table in schema.SHORTCUTS:
        connection.execute(table.delete())  # A DROP would stop PostgreSQL's readers and lose its grants.
    connection.execute(schema.ledger.update().values(rules=rules_digest()))
