"""A full disk, a locked database and a lost connection: a clear message, nothing half done, and a retry succeeds."""

import os
import resource
import signal
import socket
import time
from contextlib import contextmanager, suppress
from itertools import count

import psycopg
import pytest
from sqlalchemy import Engine, event

from adapters.store.database.engine import lock, sqlite_path
from adapters.store.store import Store
from domain.problems import Refused, Unavailable
from tests.faults import THROUGH, backend, before_statement, in_child, invoices, invoices_due, opened, portfolio, sql
from tests.support import write_journal

pytestmark = pytest.mark.both_databases

CONTRACTS = 20
"""Enough that their events outgrow a page of the database."""


@pytest.fixture(params=["import", "record", "run"])
def command(request, location, tmp_path):
    """A command that writes, on a ledger that is ready for it."""
    records = portfolio(CONTRACTS)
    journal = write_journal(tmp_path / "journal.jsonl", records)
    with opened(location) as ledger:
        ledger.record(*(records if request.param == "run" else records[:1]))
    return {
        "import": lambda ledger: ledger.import_files(journal),
        "record": lambda ledger: ledger.record(*records),
        "run": lambda ledger: ledger.run(THROUGH),
    }[request.param]


on_postgresql = pytest.mark.parametrize("location", ["postgresql"], indirect=True)
on_sqlite = pytest.mark.parametrize("location", ["sqlite"], indirect=True)


def assert_a_retry_succeeds(ledger, command, before):
    assert ledger.head() == before
    command(ledger)
    assert ledger.head() != before
    ledger.run(THROUGH)
    assert invoices(ledger) == invoices_due(CONTRACTS)
    assert ledger.verify(head=before["hash"])["ok"]


@contextmanager
def full_disk(location):
    """SQLite may grow no further. PostgreSQL is made to raise what it raises when a table cannot grow."""
    if sqlite_path(location):

        def cap(pages):
            return lambda connection, *_: connection.execute(f"PRAGMA max_page_count = {pages}")

        listeners = [("checkout", cap(1)), ("reset", cap(2**30))]
        for name, listener in listeners:
            event.listen(Engine, name, listener)
        try:
            yield
        finally:
            for name, listener in listeners:
                event.remove(Engine, name, listener)
    else:
        sql(
            location,
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            "RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'; END $$;"
            "CREATE TRIGGER no_room AFTER INSERT ON events FOR EACH ROW WHEN (NEW.id % 5 = 0) "
            "EXECUTE FUNCTION no_room()",
        )
        yield
        sql(location, "DROP FUNCTION no_room CASCADE")


def test_a_full_disk_is_named_and_a_retry_succeeds(location, command):
    with opened(location) as ledger:
        before = ledger.head()
        with full_disk(location), pytest.raises(Unavailable, match=r"(is full|No space).*when the disk has room"):
            command(ledger)
        assert_a_retry_succeeds(ledger, command, before)


@on_sqlite
def test_a_write_that_the_system_refuses_is_named_and_a_retry_succeeds(location, command):
    def without_room():
        with opened(location) as ledger:
            before, (_, most) = ledger.head(), resource.getrlimit(resource.RLIMIT_FSIZE)
            resource.setrlimit(resource.RLIMIT_FSIZE, (5000, most))
            with pytest.raises(Unavailable, match="when the disk has room"):
                command(ledger)
            resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))
            assert_a_retry_succeeds(ledger, command, before)

    assert in_child(without_room) == 0


def test_a_locked_ledger_can_be_read_and_a_writer_gives_up_with_advice(location, command, monkeypatch):
    monkeypatch.setenv("YAKKAN_LOCK_TIMEOUT", "0.02")
    with opened(location) as ledger, Store(location, "write") as other:
        with other.engine.connect() as holder:
            lock(holder)
            before = ledger.head()
            assert ledger.verify()["ok"]
            with pytest.raises(Unavailable, match=r"lock.*when the other writer has finished.*YAKKAN_LOCK_TIMEOUT"):
                command(ledger)
        assert_a_retry_succeeds(ledger, command, before)


@pytest.mark.parametrize("seconds", ["soon", "-1", "nan", "inf", "1e12"])
def test_the_wait_for_a_lock_must_be_a_sensible_number(seconds, tmp_path, monkeypatch):
    monkeypatch.setenv("YAKKAN_LOCK_TIMEOUT", seconds)
    with pytest.raises(Refused, match="YAKKAN_LOCK_TIMEOUT: must be a number of seconds"):
        Store(str(tmp_path / "ledger.db"), "create")


@on_postgresql
def test_a_connection_lost_at_any_statement_is_named_and_a_retry_succeeds(location, command):
    def cut(connection):
        with socket.socket(fileno=os.dup(connection.connection.driver_connection.fileno())) as line:
            line.shutdown(socket.SHUT_RDWR)

    with opened(location) as ledger:
        before = ledger.head()
        for number in count(1):
            with before_statement("", cut, number) as cuts:
                try:
                    command(ledger)
                except Unavailable as refusal:
                    message = str(refusal)
                else:
                    break
            assert "try again when it can be reached" in message
            if ledger.head() != before:  # Only a run commits before its end.
                assert invoices(ledger) == invoices_due(CONTRACTS)

        assert number > 5
        assert not cuts
        ledger.run(THROUGH)
        assert invoices(ledger) == invoices_due(CONTRACTS)
        assert ledger.verify(head=before["hash"])["ok"]


@on_postgresql
def test_a_connection_that_was_dropped_while_idle_is_replaced_unnoticed(location, ledger):
    before = ledger.head()
    others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    assert sql(location, f"SELECT pg_terminate_backend(pid, 10000) {others}") == [(True,)]

    assert ledger.head() == before


@on_postgresql
@pytest.mark.parametrize("command", ["run"], indirect=True)
def test_a_crash_of_the_server_loses_nothing_acknowledged(location, command):
    """As when the disk of its write-ahead log fills: every session ends, and it recovers from that log."""

    def crash(connection):
        with psycopg.connect(location, autocommit=True) as witness:
            os.kill(backend(connection), signal.SIGKILL)
            with pytest.raises(psycopg.OperationalError):
                witness.execute("SELECT pg_sleep(60)")

    with opened(location) as ledger:
        before = ledger.head()
        with before_statement("UPDATE yakkan_ledger", crash), pytest.raises(Unavailable, match="can be reached"):
            command(ledger)
        for _ in range(600):
            with suppress(Unavailable):
                ledger.head()
                break
            time.sleep(0.1)
        assert_a_retry_succeeds(ledger, command, before)
