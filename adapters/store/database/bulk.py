"""Writes many rows at once, as tuples for the driver, since binding them by name costs more than storing them."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection, Date, Table

Rows = Sequence[Sequence[object]]


def insert(connection: Connection, table: Table, rows: Rows, clause: str = "") -> None:
    """Inserts rows. Each row has a value for every column, in the table's order."""
    if any(isinstance(column.type, Date) for column in table.c):
        rows = [tuple([str(value) if type(value) is date else value for value in row]) for row in rows]
    statement = f"INSERT INTO {table.name} ({', '.join(table.c.keys())}) VALUES ({', '.join('?' * len(table.c))})"
    for_each(connection, statement + clause, rows)


def upsert(connection: Connection, table: Table, rows: Rows) -> None:
    """Inserts them, in place of any with the same key, which is the first column."""
    key, *others = table.c.keys()
    changes = ", ".join(f"{name} = excluded.{name}" for name in others)
    insert(connection, table, rows, f" ON CONFLICT ({key}) DO UPDATE SET {changes}")


def for_each(connection: Connection, statement: str, rows: Rows) -> None:
    """Executes a statement with a `?` for each value, once for each row."""
    if rows:
        marked = statement if connection.dialect.name == "sqlite" else statement.replace("?", "%s")
        connection.exec_driver_sql(marked, rows)
