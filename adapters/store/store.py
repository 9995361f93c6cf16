"""One ledger: the place from which readers and the writer come."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from types import TracebackType
from typing import Self

from adapters.store.engine import Mode, connect, lock, translated
from adapters.store.log import Log
from adapters.store.writer import Writer


class Store:
    def __init__(self, location: str, mode: Mode = "read") -> None:
        self.location = location
        self.engine = connect(location, mode)

    @contextmanager
    def reading(self) -> Iterator[Log]:
        with translated(self.location), self.engine.connect() as connection:
            yield Log(connection)

    @contextmanager
    def writing(
        self, *, now: datetime, user: str, approved_by: str | None = None, single: bool = False, keep: bool = True
    ) -> Iterator[Writer]:
        """All or nothing. `single` is for one command's few records; without `keep`, it is only a rehearsal."""
        kind = Writer
        if single:
            from adapters.store.application import CommandWriter  # The library is slow to load.

            kind = CommandWriter
        with translated(self.location), self.engine.connect() as connection:
            lock(connection)
            writer = kind(connection, now=now, user=user, approved_by=approved_by)
            yield writer
            writer.flush()
            if keep:
                connection.commit()

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()
