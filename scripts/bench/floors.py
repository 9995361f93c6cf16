"""The least that reading and writing a ledger's events can cost: sqlite3 and nothing else."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from adapters.store.store import Store
from scripts.bench.measuring import Watch

_PRAGMAS = ("page_size", "journal_mode", "synchronous", "cache_size")


def scan(watch: Watch, ledger: Path) -> int:
    count = 0
    with watch.lap(), closing(sqlite3.connect(ledger)) as source:
        for (state,) in source.execute("SELECT state FROM events ORDER BY originator_id, originator_version"):
            json.loads(state)
            count += 1
    return count


def insert(watch: Watch, ledger: Path, copy: Path) -> int:
    """In one transaction, with the ledger's own table, index and pragmas, but without its guarding triggers."""
    with closing(sqlite3.connect(ledger)) as source, closing(sqlite3.connect(copy)) as target:
        with Store(str(ledger), "write") as store, store.engine.connect() as product:
            for name in _PRAGMAS:
                target.execute(f"PRAGMA {name} = {product.exec_driver_sql(f'PRAGMA {name}').scalar()}")
        for (sql,) in source.execute("SELECT sql FROM sqlite_master WHERE tbl_name = 'events' AND type != 'trigger'"):
            target.execute(sql)
        rows, count = source.execute("SELECT * FROM events ORDER BY id"), 0
        statement = f"INSERT INTO events VALUES ({', '.join('?' * len(rows.description))})"
        while batch := rows.fetchmany(5000):
            with watch.lap():
                count += target.executemany(statement, batch).rowcount
        with watch.lap():
            target.commit()
            target.close()  # It checkpoints, as the end of an import does.
    return count
