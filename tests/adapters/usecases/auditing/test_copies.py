"""Export, backup and rebuild."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from adapters.store import schema
from adapters.store.store import Store
from adapters.usecases.auditing import copies
from adapters.usecases.office import Office
from tests.support import LATER, fact, retail, steam_boiler
from yakkan import Ledger

pytestmark = pytest.mark.both_databases


def test_an_export_imports_to_the_same_statements_though_late_facts_made_earlier_ones_refusable(ledger, tmp_path):
    story = (
        steam_boiler()
        .months(13)
        .add("renewed", "2027-10-11", max_flow=32)
        .add("payment_received", "2026-12-20", amount=335_528)
    )
    ledger.record(*story.add("waived", "2026-12-20", kind="late_interest", note="初回のため").journal())
    ledger.record(
        fact("peak_recorded", "2027-01-20", flow=36),
        fact("voided", "2026-12-20", record="payment_received", note="誤り"),
    )
    for index in (2900, 2800):
        ledger.record(fact("reading_corrected", "2026-11-10", index=index))
    ledger.record({"type": "fuel_prices", "window_end": "2026-08", "lng": 90_000, "corrects": True})
    ledger.on("2027-03-01").run("2027-02")
    ledger.record(fact("payment_received", "2027-04-10", amount=500_000))
    assert len(ledger.statement("C1")["warnings"]) == 1

    ledger.export(tmp_path / "facts.jsonl")
    with Ledger(tmp_path / "copy.db", create=True) as copy:
        copy.on(LATER).import_files(tmp_path / "facts.jsonl")
        assert list(copy.statements()) == list(ledger.statements())
    assert ledger.import_files(tmp_path / "facts.jsonl")["recorded"] == 0


def test_a_backup_taken_while_others_write_restores_whole(ledger, location, tmp_path):
    ledger.record(*retail().months(3).journal())
    ledger.run("2027-01")

    def clerk():
        with Ledger(location) as own:
            for n in range(12):
                own.on(LATER).record(*retail(contract=f"N{n}").months(2).records)

    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(clerk)
        for n in range(3):
            ledger.backup(tmp_path / f"{n}.db")
        writing.result()
    for n in range(3):
        with Ledger(tmp_path / f"{n}.db") as restored:
            head = restored.head()
            assert restored.verify()["ok"]
            assert ledger.verify(head=head["hash"])["ok"]
            assert list(restored.statements()) == list(ledger.statements(known_at=head["position"]))
            assert list(restored.invoices()) == list(ledger.invoices())


def test_rebuild_makes_lost_read_tables_again(ledger, location):
    ledger.record(
        *retail().months(2).add("name_changed", "2026-11-01", customer="見本承継").journal(),
        *steam_boiler(contract="C2").records,
    )
    ledger.run("2026-12")
    with Store(location, "write") as store:

        def contents():
            with store.reading() as log:
                return [
                    sorted(map(tuple, log.connection.execute(select(t)))) for t in (schema.contracts, schema.documents)
                ]

        before = contents()
        with store.engine.begin() as connection:
            connection.execute(schema.contracts.delete())
            connection.execute(schema.documents.delete())
        assert "rebuild" in ledger.verify()["faults"][0]["message"]
        assert copies.rebuild(Office(store, "admin")) == (2, 2)
        assert contents() == before
    assert ledger.verify()["ok"]
