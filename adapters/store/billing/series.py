"""Tells where the documents' numbers stand, and whether this ledger is a backup, which cannot know that."""

import sqlite3
from datetime import date

from sqlalchemy import inspect

from adapters.store import codec
from adapters.store.contracts.read_tables import last_serial
from adapters.store.log import Log
from domain.events import Event
from domain.records.billing.series import Restored, SeriesContinued

BACKUP_MARK = "yakkan_backup"
"""An empty table that only a backup has. An event would make its log differ from the ledger's."""


class Series:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._events: list[Event] = log.streams([codec.SERIES_STREAM])[codec.SERIES_STREAM]

    def last(self, supplier: str) -> int:
        """Returns the last serial that went out, from here or from the ledger that this one continues."""
        continued = (event.record for event in self._events if isinstance(event.record, SeriesContinued))
        return max([last_serial(self._log, supplier), *(one.serial for one in continued if one.supplier == supplier)])

    @property
    def restored_on(self) -> date | None:
        return max((event.record.date for event in self._events if isinstance(event.record, Restored)), default=None)

    @property
    def tag(self) -> str:
        """Keeps a letter's number, which holds its position, apart from those of the ledger that this one continues."""
        return f"D{self._events[-1].recorded_at[2:10].replace('-', '')}-" if self._events else ""


def is_backup(log: Log) -> bool:
    return inspect(log.connection).has_table(BACKUP_MARK)


def mark_as_backup(copy: sqlite3.Connection) -> None:
    copy.execute(f"CREATE TABLE IF NOT EXISTS {BACKUP_MARK} (id INTEGER PRIMARY KEY)")
    copy.commit()


def unmark(log: Log) -> None:
    log.connection.exec_driver_sql(f"DROP TABLE IF EXISTS {BACKUP_MARK}")
