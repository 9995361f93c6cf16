"""Holds an import's records by contract, on disk if they are many, so that memory stays flat."""

import pickle
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any, cast

from adapters.batching import batches
from adapters.store.log import PARTITION_SIZE
from domain.records.agreement import Applied
from domain.records.base import Fact
from domain.records.catalog import JOURNAL_TYPES
from domain.site.tenancy import site_key

Where = tuple[int, int]
"""The number of a source, and a line in it."""


PARTS_IN_MEMORY = 8


class Staging:
    def __init__(self) -> None:
        self._db = sqlite3.connect("")  # A private temporary database, which spills to disk and removes itself.
        self._db.execute(
            "CREATE TABLE staged "
            "(contract TEXT, source INTEGER, line INTEGER, site TEXT, record TEXT, page INTEGER, name TEXT)"
        )
        self._db.execute("CREATE TABLE parts (content BLOB)")
        self._last, self._parts = "", list[Any]()
        self._pending: list[tuple[str, int, int, str | None, str, str | None]] = []
        self._has_names = False

    def add(self, fact: Fact, source: int, line: int, name: str | None = None) -> None:
        """Stages a fact. `name` is the customer's, as the fact's row has it."""
        site = site_key(fact.site) if isinstance(fact, Applied) else None
        self._pending.append((fact.contract, source, line, site, fact.journal_line(), name))
        self._has_names |= name is not None
        if len(self._pending) >= 5000:
            self._flush()

    def finish(self, *, without_contracts: Collection[str | None]) -> None:
        """Ends the staging. Nothing more is added."""
        self._flush()
        self._db.execute("CREATE INDEX by_contract ON staged (contract)")
        self._db.execute("CREATE INDEX by_site ON staged (site) WHERE site IS NOT NULL")
        self.drop_contracts(without_contracts)

    def drop_source(self, source: int) -> None:
        self._db.execute("DELETE FROM staged WHERE source = ?", (source,))

    def contracts_in(self, source: int) -> dict[str, int]:
        """Returns a source's contracts, each with its first line."""
        return dict(self._db.execute("SELECT contract, min(line) FROM staged WHERE source = ? GROUP BY 1", (source,)))

    def applying(self) -> set[str]:
        return {name for (name,) in self._db.execute("SELECT contract FROM staged WHERE site IS NOT NULL")}

    def rename(self, source: int, names: Mapping[str, str]) -> None:
        """Changes contracts' ids. The ids are digits, which JSON writes as they are."""
        self._db.executemany(
            "UPDATE staged SET contract = ?, record = replace(record, ?, ?) WHERE contract = ? AND source = ?",
            [(new, f'"contract":"{old}"', f'"contract":"{new}"', old, source) for old, new in names.items()],
        )

    def drop_contracts(self, names: Collection[str | None]) -> None:
        self._db.executemany("DELETE FROM staged WHERE contract = ?", [(name,) for name in names])

    def names(self, ids: Collection[str]) -> dict[Where, str]:
        """Returns the names that those contracts' rows have beside their records."""
        query = "SELECT source, line, name FROM staged WHERE contract IN ({}) AND name IS NOT NULL"
        return {(source, line): name for source, line, name in (self._among(query, ids) if self._has_names else [])}

    def applicants(self) -> list[tuple[str, str]]:
        """Returns the contract and the customer of each application."""
        return [
            *self._db.execute("SELECT contract, json_extract(record, '$.customer') FROM staged WHERE site IS NOT NULL")
        ]

    def next_partition(self) -> list[str]:
        """Returns the next contracts whose records no partition has taken."""
        query = (
            "SELECT DISTINCT contract FROM staged WHERE contract "
            f"> ? AND page IS NULL ORDER BY 1 LIMIT {PARTITION_SIZE}"
        )
        ids = [name for (name,) in self._db.execute(query, (self._last,))]
        self._last = ids[-1] if ids else self._last
        return ids

    def keep(self, part: object) -> None:
        if len(self._parts) < PARTS_IN_MEMORY:
            self._parts.append(part)
        else:
            self._db.execute("INSERT INTO parts VALUES (?)", (pickle.dumps(part),))

    def kept(self) -> Iterator[Any]:
        """Gives the parts in order. They come from this process's own private database."""
        yield from self._parts
        for (row,) in self._db.execute("SELECT rowid FROM parts ORDER BY 1").fetchall():
            yield pickle.loads(self._db.execute("SELECT content FROM parts WHERE rowid = ?", (row,)).fetchone()[0])

    def take(self, ids: Collection[str], page: int) -> dict[str, list[tuple[Fact, Where]]]:
        """Returns each contract's records in the files' order.

        They are given to one partition only, as often as it asks.
        """
        self._among(f"UPDATE staged SET page = {page} WHERE contract IN ({{}}) AND page IS NULL", ids)
        chosen = f"contract IN ({{}}) AND page = {page}"
        rows = self._among(f"SELECT contract, source, line, record FROM staged WHERE {chosen} ORDER BY rowid", ids)
        found = defaultdict(list)
        for contract, source, line, record in rows:
            found[contract].append((_read(record), (source, line)))
        return found

    def records_of(self, contract: str) -> list[Fact]:
        """Returns them without taking them for a page."""
        query = "SELECT record FROM staged WHERE contract = ? ORDER BY rowid"
        return [_read(record) for (record,) in self._db.execute(query, (contract,))]

    def lines(self, source: int) -> list[str]:
        query = "SELECT record FROM staged WHERE source = ? ORDER BY rowid"
        return [line for (line,) in self._db.execute(query, (source,))]

    def applies(self, contract: str) -> bool:
        return bool(self._among("SELECT 1 FROM staged WHERE contract IN ({}) AND site IS NOT NULL", [contract]))

    def applying_at(self, sites: set[str]) -> set[str]:
        return {name for (name,) in self._among("SELECT contract FROM staged WHERE site IN ({})", sites)}

    def close(self) -> None:
        self._db.close()

    def _among(self, query: str, values: Collection[str]) -> list[Any]:
        return [
            row
            for some in batches(values, 500)
            for row in self._db.execute(query.format(",".join("?" * len(some))), some)
        ]

    def _flush(self) -> None:
        self._db.executemany("INSERT INTO staged VALUES (?, ?, ?, ?, ?, NULL, ?)", self._pending)
        self._pending = []


def _read(line: str) -> Fact:
    """Reads a staged record. A journal's line begins with its type."""
    return cast(Fact, JOURNAL_TYPES[line.split('"', 4)[3]].model_validate_json(line))
