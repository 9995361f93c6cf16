"""One ledger: the place from which readers and the writer come."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from datetime import datetime
from types import TracebackType
from typing import Self, cast

from sqlalchemy import Connection

from adapters.store import migration
from adapters.store.database import turns
from adapters.store.database.engine import Mode, connect, lock, shown, sqlite_path, translated
from adapters.store.log import Log
from adapters.store.writer import Writer
from domain.events import Author
from domain.problems import Refused


class Store:
    def __init__(self, location: str, mode: Mode = "read") -> None:
        self.location, self._mode = location, mode
        path = sqlite_path(location)
        self.had_a_file = bool(path and path.exists())
        self.engine, self.started, found = connect(location, mode)
        self._outdated, self._held = bool(migration.lists_lacking(found)), cast(Connection | None, None)
        self.address = str(path.resolve()) if path else location
        """The location, for a process in another folder."""

    @contextmanager
    def reading(self, position: int | None = None) -> Iterator[Log]:
        if self._held:
            with translated(self.location):
                yield Log(self._held, position)
            return
        with translated(self.location), self.engine.connect() as connection:
            if connection.dialect.name == "postgresql":
                # A reader pins a position. An open transaction would add nothing, and hold locks for a whole run.
                connection.execution_options(isolation_level="AUTOCOMMIT")
            if self._outdated:
                migration.stand_in(connection, read_only=self._mode == "read")
            yield Log(connection, position)

    @contextmanager
    def at_one_moment(self) -> Iterator[Self]:
        """Gives a store whose readers all see the same moment, for an answer that takes several of them."""
        with self.reading() as log:
            on_sqlite = log.connection.dialect.name == "sqlite"
            log.connection.exec_driver_sql("BEGIN" if on_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
            (held := copy(self))._held = log.connection
            yield held

    @contextmanager
    def writing(self, *, now: datetime, author: Author) -> Iterator[Writer]:
        """Holds the write lock for one transaction: all or nothing."""
        if self._mode == "read":
            name = shown(self.location)
            raise Refused.because(f"{name} was opened read-only", f"{name} は読み取り専用で開かれています")
        with translated(self.location), self.engine.connect() as connection:
            migration.drop_stand_ins(connection)
            lock(connection)
            yield Writer(connection, now=now, author=author)
            connection.commit()

    def give_way(self) -> None:
        """Lets the writers that are waiting go first.

        Work that writes one partition after another calls it before each.
        """
        if path := sqlite_path(self.address):
            turns.give_way(path)

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()
