"""A waiting clerk comes before a run's next page. Each step waits for the one before it, never for a time."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from sqlalchemy import text

from adapters.store.database import turns
from adapters.store.store import Store
from tests.faults import THROUGH, before_statement, invoices, invoices_due, portfolio

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("small_pages")]

PAYMENT = {"type": "payment_received", "contract": "C1", "date": "2026-12-20", "amount": 1}
CLERK = f"""
import sys, yakkan
with yakkan.Ledger(sys.argv[1], create=True, user="clerk") as ledger:
    ledger.on("2027-01-01").record({PAYMENT})
"""


def someone_waits(store):
    with store.reading() as log:
        if log.connection.dialect.name == "postgresql":
            return log.connection.scalar(text("SELECT count(*) FROM pg_locks WHERE NOT granted"))
    pauses = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(turns, "MOST_COURTESY", 0.01)
        patch.setattr(turns, "_pause", lambda: pauses.append(1))
        store.give_way()
    return pauses


@pytest.mark.parametrize("clerk_in", ["thread", "process"])
def test_a_waiting_clerk_writes_before_the_runs_next_page(location, ledger, monkeypatch, clerk_in):
    monkeypatch.setattr(turns, "MOST_COURTESY", 600)
    ledger.record(*portfolio(6))
    start, paying = ledger.head()["position"], []

    def pay():
        if clerk_in == "thread":
            ledger.record(PAYMENT)
        else:
            subprocess.run([sys.executable, "-c", CLERK, location], check=True)

    def during_the_first_page(_):
        paying.append(pool.submit(pay))
        while not (someone_waits(store) or paying[0].done()):
            time.sleep(0.01)

    with Store(location) as store, ThreadPoolExecutor(1) as pool:
        with before_statement("UPDATE yakkan_ledger", during_the_first_page):
            ledger.run(THROUGH)
        paying[0].result()
        with store.reading() as log:
            streams = [row.originator_id for rows in log.rows(after=start) for row in rows]

    assert streams[:6] == ["documents:C1"] * 2 + ["documents:C2"] * 2 + ["contract:C1", "documents:C3"]


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_a_clerk_who_never_takes_the_turn_does_not_stop_a_run(location, ledger, monkeypatch):
    monkeypatch.setattr(turns, "MOST_COURTESY", 0.01)
    ledger.record(*portfolio(3))
    with turns.waiting(Path(location)):
        ledger.run(THROUGH)

    assert invoices(ledger) == invoices_due(3)
