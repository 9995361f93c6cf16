"""One ledger: the place from which readers and the writer come."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from types import TracebackType
from typing import Self

from adapters.store import turns
from adapters.store.engine import Mode, connect, lock, shown, sqlite_path, translated
from adapters.store.log import Log
from adapters.store.writer import Writer
from domain.events import Author
from domain.problems import Refused


class Store:
    def __init__(self, location: str, mode: Mode = "read") -> None:
        self.location, self._mode = location, mode
        path = sqlite_path(location)
        self.had_a_file = bool(path and path.exists())
        self.engine, self.started = connect(location, mode)
        self.address = str(path.resolve()) if path else location
        """The location, for a process in another folder."""

    @contextmanager
    def reading(self) -> Iterator[Log]:
        with translated(self.location), self.engine.connect() as connection:
            if connection.dialect.name == "postgresql":
                # A reader pins a position. An open transaction would add nothing, and hold locks for a whole run.
                connection.execution_options(isolation_level="AUTOCOMMIT")
            yield Log(connection)

    @contextmanager
    def writing(self, *, now: datetime, author: Author, single: bool = False, keep: bool = True) -> Iterator[Writer]:
        """All or nothing. `single` is for one command's few records; without `keep`, it is only a rehearsal."""
        if self._mode == "read":
            name = shown(self.location)
            raise Refused.because(f"{name} was opened read-only", f"{name} は読み取り専用で開かれています")
        kind = Writer
        if single:
            from adapters.store.application import CommandWriter  # The library is slow to load.

            kind = CommandWriter
        with translated(self.location), self.engine.connect() as connection:
            lock(connection)
            writer = kind(connection, now=now, author=author)
            yield writer
            writer.flush()
            if keep:
                connection.commit()

    def give_way(self) -> None:
        """For work that writes page after page: before each, the writers that are waiting go first."""
        if path := sqlite_path(self.address):
            turns.give_way(path)

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()
