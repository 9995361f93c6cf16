"""Brings the tables of an earlier format up to date. No other code knows a format but the current one.

| Format | Lacks |
|---|---|
| 1 | links and accounts |
| 2 | accounts, and addresses and variant kanji in what a search looks through |
| 3 | old invoices, openings, and the digest of the rules, without which no shortcut is read |

Each also lacks some of the records that policies write, which `usecases.writing.upgrade` adds.
"""

from collections.abc import Sequence
from typing import cast

from sqlalchemy import Connection, MetaData, Table, inspect, select

from adapters.store import schema
from adapters.store.contracts import old_invoices
from adapters.store.contracts.read_tables import list_again
from adapters.store.log import Log

_STAND_INS = "stand-ins"


def format_of(connection: Connection) -> int:
    return cast(int, connection.scalar(select(schema.ledger.c.format)))


def lists_lacking(found: int) -> Sequence[Table]:
    return schema.LISTS if found < 3 else [schema.old_invoices] if found == 3 else []


def _fill(log: Log, found: int) -> None:
    (list_again if found < 3 else old_invoices.list_again)(log)


def migrate(log: Log) -> None:
    """Changes the tables, under the write lock. The events stay as they are."""
    connection = log.connection
    if (found := format_of(connection)) == schema.FORMAT:
        return
    for name in ("checkpoints", "snapshots", *(table.name for table in schema.SHORTCUTS)):
        connection.exec_driver_sql(f"DROP TABLE IF EXISTS {name}")
    if all(column["name"] != "rules" for column in inspect(connection).get_columns(schema.ledger.name)):
        connection.exec_driver_sql(f"ALTER TABLE {schema.ledger.name} ADD COLUMN rules TEXT")
    schema.metadata.create_all(connection)
    connection.execute(schema.ledger.update().values(format=schema.FORMAT))
    for table in lists_lacking(found):
        connection.execute(table.delete())
    _fill(log, found)


def stand_in(connection: Connection, *, read_only: bool) -> None:
    """Gives a reader the lists that a migration would, as temporary tables that hide the ledger's own."""
    log = Log(connection)
    wanted = log.head() if lists_lacking(found := format_of(connection)) else None
    if connection.info.get(_STAND_INS) == wanted:
        return
    guard = "PRAGMA query_only" if connection.dialect.name == "sqlite" else "SET default_transaction_read_only"
    connection.exec_driver_sql(f"{guard} = off")
    try:
        drop_stand_ins(connection)
        if wanted:
            connection.info[_STAND_INS] = "unfinished"
            for table in lists_lacking(found):
                table.to_metadata(MetaData(), schema=_temporary(connection)).create(connection)
            _fill(log, found)
            connection.info[_STAND_INS] = wanted
    finally:
        connection.exec_driver_sql(f"{guard} = {'on' if read_only else 'off'}")


def drop_stand_ins(connection: Connection) -> None:
    if connection.info.pop(_STAND_INS, None):
        for table in schema.LISTS:
            connection.exec_driver_sql(f"DROP TABLE IF EXISTS {_temporary(connection)}.{table.name}")
        connection.commit()


def _temporary(connection: Connection) -> str:
    return "temp" if connection.dialect.name == "sqlite" else "pg_temp"
