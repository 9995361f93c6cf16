"""Appends to the log under the ledger's one write lock, and keeps the lists of documents and accounts in step."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from sqlalchemy import Connection

from adapters.store import schema
from adapters.store.application import NewEvent
from adapters.store.contracts.read_tables import document_row, store_accounts
from adapters.store.database.bulk import insert
from adapters.store.log import Log
from domain.events import Author
from domain.records.accounts import Payer
from domain.records.base import Record
from domain.records.billing.documents import DocumentIssued

Addressed = tuple[str, Record]
"""A stream, and a record for it."""


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


class Writer(Log):
    """It reads what it has appended."""

    def __init__(self, connection: Connection, *, now: datetime, author: Author) -> None:
        super().__init__(connection)
        self.start = self.position = self.head().position
        self._recorded_at, self._author = timestamp(now), author

    def append(self, records: Sequence[Addressed], known: Mapping[str, int]) -> None:
        """Saves the records at their streams' ends. `known` has the versions that need not be looked up."""
        if not records:
            return
        versions, events = Counter(known), []
        versions.update(self.versions([*{stream for stream, _ in records} - known.keys()]))
        for stream, record in records:
            versions[stream] += 1
            events.append(NewEvent(stream, versions[stream], record))
        positions = self.application.append(events, author=self._author, recorded_at=self._recorded_at)
        self.position, saved = positions[-1], zip(positions, records, strict=True)
        rows = [document_row(at, one) for at, (_, one) in saved if type(one) is DocumentIssued]
        insert(self.connection, schema.documents, rows)
        store_accounts(self, {one.account for _, one in records if type(one) is Payer})
