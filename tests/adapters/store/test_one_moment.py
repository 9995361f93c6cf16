"""Readers see one position, and writers keep clear of SQLite's WAL-reset bug."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from adapters.store.database import drivers
from adapters.store.store import Store
from tests.faults import THROUGH, before_statement, opened, portfolio

PAYMENT = {"type": "payment_received", "contract": "C1", "date": "2026-12-20"}


@pytest.mark.both_databases
def test_at_one_moment_the_ledger_stands_still(location, ledger):
    position = ledger.record(*portfolio(1))["position"]
    with Store(location) as store:
        with store.at_one_moment() as held, held.reading() as log:
            assert log.head().position == position
            ledger.record(PAYMENT | {"amount": 1})
            with held.reading() as later:
                assert later.head().position == position
        with store.reading() as log:
            assert log.head().position == position + 1


def test_a_reader_who_cannot_write_to_the_folder_sees_whole_pages_while_the_owner_writes(location, monkeypatch):
    with opened(location) as owner:
        position = owner.record(*portfolio(30))["position"]
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)  # Root may write anywhere.
    with Store(location) as store:
        with store.reading() as log:
            with opened(location) as owner:
                head = owner.run(THROUGH)["issued"] + position
            assert log.head().position == sum(map(len, log.rows())) == position
        with store.reading() as log:
            assert log.head().position == sum(map(len, log.rows())) == head


def test_a_checkpoint_runs_only_while_no_one_can_commit(location, ledger, monkeypatch):
    def try_to_write(connection):
        assert connection.connection.driver_connection.execute("PRAGMA wal_autocheckpoint").fetchone() == (0,)
        with closing(sqlite3.connect(location, 0)) as rival, pytest.raises(sqlite3.OperationalError, match="locked"):
            rival.execute("BEGIN IMMEDIATE")

    ledger.record(*portfolio(1))
    monkeypatch.setattr(drivers, "LONGEST_WAL", 0)
    with before_statement("wal_checkpoint", try_to_write) as calls:
        ledger.record(PAYMENT | {"amount": 1})
    length = (wal := Path(f"{location}-wal")).stat().st_size
    for amount in range(2, 30):
        ledger.record(PAYMENT | {"amount": amount})
    assert calls
    assert wal.stat().st_size <= length
