"""Holds an import's records by contract, on disk if they are many, so that memory stays flat."""

import sqlite3
from collections.abc import Collection, Iterator
from functools import cache
from itertools import groupby, islice
from typing import Annotated, cast

from pydantic import Field, TypeAdapter

from adapters.store.log import PAGE
from domain.records.base import Fact
from domain.records.catalog import JournalRecord

Where = tuple[int, int]
"""The number of a source, and a line in it."""


class Staging:
    def __init__(self) -> None:
        self._db = sqlite3.connect("")  # A private temporary database, which spills to disk and removes itself.
        self._db.execute("CREATE TABLE staged (contract TEXT, source INTEGER, line INTEGER, record TEXT)")
        self._db.execute("CREATE TABLE changed (contract TEXT, source INTEGER, line INTEGER, applied INTEGER)")
        self._pending: list[tuple[str, int, int, str]] = []

    def add(self, fact: Fact, source: int, line: int) -> None:
        self._pending.append((fact.contract, source, line, fact.journal_line()))
        if len(self._pending) >= 5000:
            self._flush()

    def pages(self, *, without: Collection[int]) -> Iterator[dict[str, list[tuple[Fact, Where]]]]:
        """Contracts in order, each with its records in the files' order, less those of some sources."""
        self._flush()
        rows = self._db.execute("SELECT * FROM staged ORDER BY contract, rowid")
        contracts = groupby((row for row in rows if row[1] not in without), key=lambda row: row[0])
        while page := {contract: _parsed(list(group)) for contract, group in islice(contracts, PAGE)}:
            yield page

    def note_change(self, contract: str, where: Where, *, applied: bool) -> None:
        """Remembers a contract whose site or dates changed, to be held against the others at the end."""
        self._db.execute("INSERT INTO changed VALUES (?, ?, ?, ?)", (contract, *where, applied))

    def changes(self) -> Iterator[dict[str, tuple[Where, bool]]]:
        rows = self._db.execute("SELECT * FROM changed")
        while page := rows.fetchmany(PAGE):
            yield {contract: ((source, line), bool(applied)) for contract, source, line, applied in page}

    def close(self) -> None:
        self._db.close()

    def _flush(self) -> None:
        self._db.executemany("INSERT INTO staged VALUES (?, ?, ?, ?)", self._pending)
        self._pending = []


def _parsed(rows: list[tuple[str, int, int, str]]) -> list[tuple[Fact, Where]]:
    records = _records().validate_json("[" + ",".join([row[3] for row in rows]) + "]")
    return [(cast(Fact, record), (row[1], row[2])) for record, row in zip(records, rows, strict=True)]


@cache
def _records() -> TypeAdapter[list[JournalRecord]]:
    return TypeAdapter(list[Annotated[JournalRecord, Field(discriminator="type")]])
