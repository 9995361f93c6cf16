"""The tables of users, uploads and approvals. They share the ledger's database, so one backup holds all."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Connection,
    Executable,
    Integer,
    LargeBinary,
    MetaData,
    Row,
    Table,
    Text,
    inspect,
)

from adapters.store.database.engine import lock
from adapters.store.store import Store
from adapters.store.writer import timestamp

metadata = MetaData()

users = Table(
    "web_users",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("disabled", Boolean, nullable=False),
)

# Sessions and tokens are kept as SHA-256 digests, so that a copy of the database signs nobody in.
sessions = Table(
    "web_sessions",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("created_at", Text, nullable=False),
)

tokens = Table(
    "web_tokens",
    metadata,
    Column("id", Text, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("owner", Text, nullable=False),
    Column("label", Text, nullable=False),
    Column("created_at", Text, nullable=False),
)

replies = Table(
    "web_replies",
    metadata,
    Column("owner", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("created_at", Text, nullable=False, index=True),
    # Null while the first request is still being answered.
    Column("status", Integer),
    Column("location", Text),
    Column("body", LargeBinary),
)

uploads = Table(
    "web_uploads",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("created_at", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("options", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

approvals = Table(
    "web_approvals",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("status", Text, nullable=False, index=True),
    Column("requested_by", Text, nullable=False),
    Column("requested_at", Text, nullable=False),
    Column("summary", Text, nullable=False),
    # What is to be recorded: journal lines, or an upload.
    Column("journal", Text),
    Column("upload", Text),
    Column("decided_by", Text),
    Column("decided_at", Text),
    Column("reason", Text),
)


def prepare(store: Store) -> None:
    """Makes the tables that are missing."""
    if missing(store):
        with changing(store) as connection:
            metadata.create_all(connection)


def missing(store: Store) -> set[str]:
    with store.reading() as log:
        return set(metadata.tables) - set(inspect(log.connection).get_table_names())


@contextmanager
def changing(store: Store) -> Iterator[Connection]:
    """Gives one transaction under the ledger's write lock, so that what it has checked stays true."""
    with store.reading() as log:
        lock(log.connection)
        yield log.connection
        log.connection.commit()


def rows(store: Store, query: Executable) -> list[Row[Any]]:
    with store.reading() as log:
        return list(log.connection.execute(query))


def now() -> str:
    return ago(timedelta())


def ago(age: timedelta) -> str:
    return timestamp(datetime.now(UTC) - age)
