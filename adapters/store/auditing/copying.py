"""Copying a whole ledger, byte for byte, from one database to an empty one of either kind."""

import re
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from sqlalchemy import (
    Connection,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    cast,
    event,
    func,
    inspect,
    select,
)

from adapters.store import migration, schema
from adapters.store.billing.series import BACKUP_MARK
from adapters.store.database import drivers
from adapters.store.database.engine import engine_for, lock_for_creation, lock_timeout, sqlite_path, translated
from adapters.store.log import Log
from adapters.store.recorder import Head
from adapters.store.store import Store
from domain.problems import Refused

GUESTS = "web_"
"""Tables with this prefix are not the log's, but travel with it."""
_BATCH, _GUEST_BATCH = 5000, 4  # A guest's row may hold a whole uploaded file.
_CAST = re.compile(r"::[a-z ]+$")

Rows = list[dict[str, Any]]


def copy_ledger(
    source: Store,
    target: str,
    advance: Callable[[int], None],
    *,
    name: str,
    accept: Callable[[Head], None] | None = None,
) -> Head:
    """Copies all of it as of one moment, or nothing.

    Messages call the target `name`. `accept` may still refuse the copy.
    """
    with _snapshot(source) as reader:
        log, guests, present = Log(reader), _guest_tables(reader), {*inspect(reader).get_table_names()}
        head, outdated = log.head(), () if log.has_shortcuts else (schema.ledger, *schema.SHORTCUTS)
        present -= {table.name for table in outdated}
        with _file_for(target), _filling(target, name) as writer:
            for metadata in (schema.metadata, guests):
                metadata.create_all(writer)
                for table in (table for table in metadata.sorted_tables if table.name in present):
                    with closing(_batches(source, reader, table)) as batches:
                        for rows in batches:
                            writer.execute(table.insert(), rows)
                            advance(len(rows) if table is schema.events else 0)
                    if writer.dialect.name == "postgresql":
                        _settle(writer, table)
            if outdated:
                writer.execute(schema.ledger.insert().values(format=migration.format_of(reader), **head._asdict()))
            schema.guard(writer)
            if accept:
                accept(head)
    return head


@contextmanager
def _snapshot(source: Store) -> Iterator[Connection]:
    with translated(source.location), source.engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def _file_for(target: str) -> Iterator[None]:
    """Removes a file that was made for the target, if nothing came to be in it."""
    made = path.resolve() if (path := sqlite_path(target)) and not path.exists() else None
    try:
        yield
    except BaseException:
        if made and made.exists() and not made.stat().st_size:
            made.unlink()
        raise


@contextmanager
def _filling(target: str, name: str) -> Iterator[Connection]:
    engine = engine_for(target, "create")
    try:
        with translated(name), engine.connect() as connection:
            lock_for_creation(connection)
            if inspect(connection).get_table_names():
                raise Refused.because(f"{name} is not empty", f"{name} は空ではありません")
            if path := sqlite_path(target):
                with suppress(PermissionError):  # Some file systems, such as FAT, have no modes.
                    path.chmod(0o600)
            yield connection
            connection.commit()
            if connection.dialect.name == "sqlite":  # Only now, so that the file alone holds everything.
                drivers.use_wal(connection, lock_timeout())
    finally:
        engine.dispose()


def _batches(source: Store, reader: Connection, table: Table) -> Generator[Rows, None, None]:
    # SQLite lets a tamperer put text among the bytes. It is copied too, for `verify` to name.
    columns = [cast(c, LargeBinary).label(c.name) if c is schema.events.c.state else c for c in table.c]
    size = _BATCH if table.metadata is schema.metadata else _GUEST_BATCH
    query = select(*columns).order_by(*table.primary_key).execution_options(yield_per=size)
    with translated(source.location), reader.execute(query) as result:
        for rows in result.mappings().partitions():
            yield [dict(row) for row in rows]


def _guest_tables(reader: Connection) -> MetaData:
    """Returns the server's tables as the source has them, in types that both databases know."""
    metadata = MetaData()

    @event.listens_for(metadata, "column_reflect")
    def generalise(_inspector: object, _table: object, column: dict[str, Any]) -> None:
        # SQLite's integers all have 64 bits, and only a plain INTEGER key numbers its own rows.
        column["type"] = schema.Position if isinstance(column["type"], Integer) else column["type"].as_generic()
        column["default"] = _portable(column.get("default"))

    metadata.reflect(reader, only=lambda name, _: name.startswith(GUESTS) or name == BACKUP_MARK)
    return metadata


def _portable(default: str | None) -> str | None:
    """Returns a constant without PostgreSQL's cast.

    Quoted, SQLite's 0 and 1 serve for a flag as well as for a number.
    """
    if not default or default.startswith("nextval("):
        return None
    return f"'{default}'" if default in ("0", "1") else _CAST.sub("", default)


def _settle(writer: Connection, table: Table) -> None:
    """Tells PostgreSQL what has arrived: the next key to give, and the statistics that its plans rest on."""
    name = writer.dialect.identifier_preparer.format_table(table)
    if (key := table.autoincrement_column) is not None:
        writer.execute(select(func.setval(func.pg_get_serial_sequence(name, key.name), func.max(key))))
    writer.exec_driver_sql(f"ANALYZE {name}")
