"""Taking back a ledger that was started for nothing."""

import os
import sqlite3
from collections.abc import Collection
from contextlib import closing, suppress
from pathlib import Path

from sqlalchemy import exc, inspect

from adapters.store import schema
from adapters.store.database.drivers import file_uri
from adapters.store.database.engine import engine_for, sqlite_path
from adapters.store.office_tables import metadata as office_metadata
from adapters.store.store import Store
from domain.problems import Refused

_OURS = {*schema.metadata.tables, *office_metadata.tables}


def discard(store: Store) -> bool:
    """Closes the store, and removes its ledger if this store started it and it holds nothing. Says whether it did.

    In any doubt the ledger stays: an empty one is a nuisance, and a lost one is not to be had again.
    """
    store.close()
    if store.started:
        with suppress(Refused, OSError, sqlite3.Error, exc.SQLAlchemyError):
            path = sqlite_path(store.address)
            return _remove_file(path, keep_empty=store.had_a_file) if path else _drop_tables(store.address)
    return False


def _remove_file(path: Path, *, keep_empty: bool) -> bool:
    with closing(sqlite3.connect(f"{file_uri(path)}?mode=rw", 0, isolation_level=None, uri=True)) as connection:
        # This fails while anyone else has the file open, who might yet write to it. The lock lasts until closing.
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("BEGIN EXCLUSIVE")
        tables = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        if not _OURS.issuperset(tables) or connection.execute(_any_row(tables)).fetchone():
            return False
        connection.execute("COMMIT")
        # Out of WAL mode, SQLite refuses to write to a file that was removed while a latecomer waited for the lock.
        connection.execute("PRAGMA journal_mode = OFF").fetchall()
        for ending in ("-wal", "-shm"):
            path.with_name(path.name + ending).unlink(missing_ok=True)
        if keep_empty:
            os.truncate(path, 0)
            return True
        with suppress(PermissionError):
            path.unlink()
            return True
    path.unlink()  # Windows removes only a file that nobody has open.
    return True


def _drop_tables(address: str) -> bool:
    """Drops an empty ledger's tables. The database itself is its administrator's, and stays."""
    engine = engine_for(address, "write")
    try:
        with engine.connect() as connection:
            if not connection.exec_driver_sql("SELECT pg_try_advisory_xact_lock(hashtext('yakkan'))").scalar():
                return False  # Someone is writing.
            tables = inspect(connection).get_table_names()
            if not _OURS.issuperset(tables) or connection.exec_driver_sql(_any_row(tables)).first():
                return False
            connection.exec_driver_sql(f"DROP TABLE {', '.join(tables)}")
            connection.exec_driver_sql("DROP FUNCTION events_refuse()")
            connection.commit()
            return True
    finally:
        engine.dispose()


def _any_row(tables: Collection[str]) -> str:
    held = " OR ".join(f"EXISTS (SELECT 1 FROM {name})" for name in tables if name != schema.ledger.name)
    return f"SELECT 1 WHERE {held}"
