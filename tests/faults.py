"""Tools for breaking things at an exact point, and a small portfolio to break them on."""

import os
import signal
from contextlib import contextmanager
from itertools import count
from multiprocessing import get_context
from pathlib import Path

import psycopg
from sqlalchemy import Engine, event
from sqlalchemy.engine.default import DefaultDialect

from adapters.store.database.engine import sqlite_path
from tests.support import LATER, NEUTRAL_FUEL, fuel_prices, retail
from yakkan import Ledger

FORK = get_context("fork")
"""A fork is warm, where a new Python takes seconds. The parent must have no ledger open."""
BILL = 4917
THROUGH = "2026-12"


def portfolio(contracts, months=2):
    """Households C1, C2, …, each with a bill of `BILL` yen a month from November."""
    stories = [retail(contract=f"C{n}").months(months) for n in range(1, contracts + 1)]
    prices = fuel_prices(NEUTRAL_FUEL["tokyo-area-retail"], "2026-06", "2026-12")
    return [*prices, *(record for story in stories for record in story.records)]


@contextmanager
def opened(location, **options):
    with Ledger(location, **{"create": True, **options}) as ledger:
        yield ledger.on(LATER)


def invoices(ledger):
    """Each as its serial number, contract and amount."""
    return [(one["serial"], one["contract"], one["amount"]) for one in ledger.invoices()]


def invoices_due(contracts):
    """What a run through December must issue for `portfolio(contracts)`."""
    names = [f"C{n // 2 + 1}" for n in range(2 * contracts)]
    return [(serial, name, BILL) for serial, name in enumerate(names, 1)]


def sql(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        result = connection.execute(statement)
        return result.fetchall() if result.description else None


def wipe(location):
    if path := sqlite_path(location):
        for suffix in ("", "-wal", "-shm", "-journal"):
            Path(f"{path}{suffix}").unlink(missing_ok=True)
    else:
        sql(location, "DROP SCHEMA public CASCADE; CREATE SCHEMA public")


def in_child(action):
    """The exit code of a forked process that does it; negative if a signal ended it."""
    child = FORK.Process(target=action, daemon=True)
    child.start()
    child.join()
    return child.exitcode


def together(*actions):
    """Each in a process of its own, released at the same moment. All must succeed."""
    barrier = FORK.Barrier(len(actions))
    children = [FORK.Process(target=lambda action=action: (barrier.wait(), action())) for action in actions]
    for child in children:
        child.start()
    for child in children:
        child.join()
    assert [child.exitcode for child in children] == [0] * len(actions)


def die_at_write(number):
    """Kills this process after its nth write to a ledger. Both sides of a commit count."""
    writes, commit = count(1), DefaultDialect.do_commit

    def wrote():
        if next(writes) == number:
            os.kill(os.getpid(), signal.SIGKILL)

    @event.listens_for(Engine, "after_cursor_execute")
    def executed(connection, cursor, statement, *_):
        if statement.split()[0] in ("INSERT", "UPDATE", "DELETE", "CREATE"):
            wrote()

    def committing(dialect, connection):
        wrote()
        commit(dialect, connection)
        wrote()

    DefaultDialect.do_commit = committing


@contextmanager
def before_statement(wanted, action, number=1):
    """Calls `action` with the connection, just before the nth statement that holds `wanted`. Gives a list of calls."""
    seen, calls = count(1), []

    def executing(connection, cursor, statement, *_):
        if wanted in statement and next(seen) == number:
            calls.append(statement)
            action(connection)

    event.listen(Engine, "before_cursor_execute", executing)
    try:
        yield calls
    finally:
        event.remove(Engine, "before_cursor_execute", executing)


def taking_the_lock(location):
    return "pg_advisory_xact_lock" if "://" in str(location) else "BEGIN IMMEDIATE"


def backend(connection):
    """The id of the PostgreSQL process that serves it."""
    return connection.connection.driver_connection.info.backend_pid
