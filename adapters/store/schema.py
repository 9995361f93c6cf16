"""The tables. `events` is the truth; the others but `yakkan_ledger` can be made again from it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Date,
    Dialect,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    literal,
    select,
    union_all,
)

FORMAT = 4

_UNSENDABLE = re.compile("[\x00\ud800-\udfff]")


def sendable(text: str) -> str:
    return text if text.isprintable() else _UNSENDABLE.sub("\x01", text)


class Sought(TypeDecorator[str]):
    """Text that is compared with what a user typed. A driver chokes on NUL or half a surrogate pair.

    No id or name holds one, nor any control character, so another control character stands in and finds nothing.
    """

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and sendable(value)


metadata = MetaData()
# Byte order on both databases, so that a range of contracts is a range of streams.
Key = Sought().with_variant(Sought(collation="C"), "postgresql")
Position = BigInteger().with_variant(Integer(), "sqlite")

ledger = Table(
    "yakkan_ledger",
    metadata,
    Column("format", Integer, nullable=False),
    # The head, kept apart from the chain so that the loss of the last events shows.
    Column("position", BigInteger, nullable=False),
    Column("hash", Text, nullable=False),
    Column("recorded_at", Text, nullable=False),
    # A digest of the code that worked out the shortcuts. Under other rules they are not read.
    Column("rules", Text),
)

events = Table(
    "events",
    metadata,
    Column("id", Position, primary_key=True, autoincrement=False),
    Column("originator_id", Key, nullable=False),
    Column("originator_version", BigInteger, nullable=False),
    Column("topic", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Index("events_by_stream", "originator_id", "originator_version", unique=True),
)

contracts = Table(
    "contracts",
    metadata,
    Column("id", Key, primary_key=True),
    Column("first_position", BigInteger, nullable=False),
    # The rest is null once the application has been voided.
    Column("tariff", Sought),
    Column("supplier", Sought),
    Column("site", Key, index=True),
    Column("customer", Key, index=True),
    Column("search", Sought),
    Column("starts", Date),
    Column("ends", Date),
    Column("left_early", Date),
    Column("replaces", Key),
)

documents = Table(
    "documents",
    metadata,
    Column("event", Position, primary_key=True, autoincrement=False),
    Column("number", Key, nullable=False, unique=True),
    Column("supplier", Key, nullable=False),
    Column("serial", BigInteger, nullable=False),
    Column("contract", Key, nullable=False),
    Column("kind", Text, nullable=False),
    Column("date", Date, nullable=False, index=True),
    Column("amount", BigInteger, nullable=False),
    Index("documents_by_series", "supplier", "serial", unique=True),
)

old_invoices = Table(
    "old_invoices",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("number", Key, primary_key=True, index=True),
    Column("supplier", Key, nullable=False),
    Column("date", Date, nullable=False),
    Column("amount", BigInteger, nullable=False),
    Column("document", Text, nullable=False),
)

links = Table(
    "contract_links",
    metadata,
    # `site` with a site's key; `route` and `account` with each that the contract has had, its own id being an account.
    Column("kind", Key, primary_key=True),
    Column("key", Key, primary_key=True),
    Column("contract", Key, primary_key=True, index=True),
)

accounts = Table(
    "accounts",
    metadata,
    Column("id", Key, primary_key=True),
    Column("search", Sought, nullable=False),
)

openings = Table(
    "openings",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("position", BigInteger, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Column("checksum", Text, nullable=False),
)

summaries = Table(
    "summaries",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("month", Integer, nullable=False),
    Column("attention", Date, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Column("checksum", Text, nullable=False),
)

postings = Table(
    "postings",
    metadata,
    Column("contract", Key, primary_key=True),
    # The day of the document or the money behind it. A sale is booked on its reading, which is earlier.
    Column("entered", Date, primary_key=True),
    Column("line", Integer, primary_key=True),
    Column("date", Date, nullable=False, index=True),
    Column("supplier", Text, nullable=False),
    Column("purpose", Text, nullable=False),
    Column("amount", BigInteger, nullable=False),
    Column("memo", Text, nullable=False),
    Column("tax_class", Text, nullable=False),
    Column("tax_percent", Integer, nullable=False),
    Column("tax", BigInteger, nullable=False),
    Column("dealing", Text, nullable=False),
    sqlite_with_rowid=False,
)

invoices = union_all(
    select(*documents.c["event", "serial", "number", "supplier", "contract", "date", "amount"]),
    select(literal(0), literal(0), *old_invoices.c["number", "supplier", "contract", "date", "amount"]),
).subquery("invoices")
"""The documents and the old invoices together. The latter have no position and no serial number."""

LISTS = (contracts, documents, links, accounts, old_invoices)
SHORTCUTS = (openings, summaries, postings)

_REFUSAL = "events are never changed or removed"
_NO_UPDATE = f"CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
_LIFTING = {
    "sqlite": ("DROP TRIGGER IF EXISTS events_no_update", _NO_UPDATE),
    "postgresql": ("ALTER TABLE events DISABLE TRIGGER USER", "ALTER TABLE events ENABLE TRIGGER USER"),
}
_GUARDS = {
    "sqlite": [
        _NO_UPDATE,
        f"CREATE TRIGGER events_no_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
        # INSERT OR REPLACE deletes without firing the trigger above.
        "CREATE TRIGGER events_no_replace BEFORE INSERT ON events "
        "WHEN EXISTS (SELECT 1 FROM events WHERE id = NEW.id) OR EXISTS (SELECT 1 FROM events "
        "WHERE originator_id = NEW.originator_id AND originator_version = NEW.originator_version) "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION events_refuse() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
        "CREATE TRIGGER events_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON events "
        "FOR EACH STATEMENT EXECUTE FUNCTION events_refuse()",
    ],
}


def guard(connection: Connection) -> None:
    """Makes the database itself refuse to change an event."""
    for statement in _GUARDS[connection.dialect.name]:
        connection.exec_driver_sql(statement)


@contextmanager
def unguarded(connection: Connection) -> Iterator[None]:
    """Lets one transaction change events. If that fails, its rollback puts the guard back."""
    lift, restore = _LIFTING[connection.dialect.name]
    connection.exec_driver_sql(lift)
    yield
    connection.exec_driver_sql(restore)
