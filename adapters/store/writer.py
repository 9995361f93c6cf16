"""Appending to the log, under the ledger's one write lock."""

from collections.abc import Iterable
from datetime import UTC, datetime

from sqlalchemy import Connection

from adapters.store import codec, schema
from adapters.store.log import Head, Log, Row
from domain.events import Author, event_name
from domain.records.base import Record

_BATCH = 5000


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


class Writer(Log):
    """Appends in bulk, through SQLAlchemy Core. What it has appended can be read after `flush`."""

    def __init__(self, connection: Connection, *, now: datetime, author: Author) -> None:
        super().__init__(connection)
        self.start = self.head()
        self.position, self._hash = self.start.position, self.start.hash
        self._recorded_at = max(timestamp(now), self.start.recorded_at)  # A clock that steps back must not.
        self._author = codec.authorship(self._recorded_at, author)
        self._pending: list[Row] = []
        self.touched: set[str] = set()
        """The contracts with new events, until their read tables have been brought up to date."""

    def append(self, stream: str, version: int, record: Record) -> int:
        """Returns its position."""
        return self.append_line(stream, version, event_name(record), record.journal_line())

    def append_line(self, stream: str, version: int, name: str, line: str) -> int:
        self.position += 1
        content = codec.body(self.position, stream, version, self._author, line)
        self._hash = codec.link(self._hash, name, content)
        self._pending.append(Row(self.position, stream, version, name, codec.sealed(content, self._hash)))
        if contract := codec.contract_of(stream):
            self.touched.add(contract)
        if len(self._pending) >= _BATCH:
            self.flush()
        return self.position

    def extend(self, stream: str, version: int, records: Iterable[Record]) -> None:
        """Appends after the stream's `version`."""
        for later, record in enumerate(records, version + 1):
            self.append(stream, later, record)

    def flush(self) -> None:
        if self._pending:
            self._insert(self._pending)
            self._pending = []
            head = Head(self.position, self._hash, self._recorded_at)
            self.connection.execute(schema.ledger.update().values(head._asdict()))

    def _insert(self, rows: list[Row]) -> None:
        insert_rows(self.connection, rows)


def insert_rows(connection: Connection, rows: list[Row]) -> None:
    marks = ", ".join(["?" if connection.dialect.name == "sqlite" else "%s"] * len(Row._fields))
    connection.exec_driver_sql(f"INSERT INTO events ({', '.join(Row._fields)}) VALUES ({marks})", rows)
