"""The log itself."""

import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from sqlalchemy import exc, text

from adapters.store.store import Store
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import record
from domain.records.parsing import parse_record
from tests.support import LATER, retail, steam_boiler, write_journal
from yakkan import Conflict, Ledger, Refused

pytestmark = pytest.mark.both_databases


def race(location, *batches):
    """Each batch from a writer of its own, at the same moment. Gives how many were accepted."""
    barrier = Barrier(len(batches))

    def attempt(batch):
        with Ledger(location) as ledger:
            barrier.wait()
            try:
                return bool(ledger.on(LATER).record(*batch))
            except Refused:
                return False

    with ThreadPoolExecutor(len(batches)) as pool:
        return sum(pool.map(attempt, batches))


def test_two_writers_cannot_both_take_one_site(ledger, location):
    assert race(location, *(steam_boiler(contract=f"C{n}", site="one").records for n in range(4))) == 1
    assert len(list(ledger.statements())) == 1


def test_two_writers_cannot_both_win_a_conflicting_write(ledger, location):
    ledger.record(*retail().records)
    readings = [[{"type": "meter_read", "contract": "C1", "date": "2026-11-10", "index": n}] for n in range(4)]
    assert race(location, *readings) == 1
    assert ledger.verify()["ok"]


def test_a_command_made_on_a_stale_view_is_refused(ledger, location):
    story = retail().months(1)
    ledger.record(*story.records)
    renamed = parse_record({"type": "name_changed", "contract": "C1", "date": "2026-11-01", "customer": "見本"})
    with Store(location, "write") as store:
        with pytest.raises(Conflict):
            record(Office(store, "clerk"), [renamed], versions={"C1": 1})
        assert record(Office(store, "clerk"), [renamed], versions={"C1": 2}).recorded == 1


def test_commands_and_imports_write_one_chain_of_plain_json_under_versioned_names(ledger, location, tmp_path):
    application, first, second = retail().months(2).records
    ledger.record(application)
    ledger.import_files(write_journal(tmp_path / "one.jsonl", [first]))
    ledger.record(second)
    with Store(location) as store, store.reading() as log:
        rows = [row for batch in log.rows() for row in batch if row.originator_id == "contract:C1"]
    assert [(row.originator_version, row.topic) for row in rows] == [
        (1, "applied.v1"),
        (2, "meter_read.v1"),
        (3, "meter_read.v1"),
    ]
    assert [json.loads(row.state)["record"] for row in rows] == [application, first, second]
    assert ledger.verify()["ok"]


@pytest.mark.parametrize("statement", ["UPDATE events SET topic = 'x' WHERE id = 1", "DELETE FROM events WHERE id = 1"])
def test_the_database_itself_refuses_to_change_an_event(ledger, location, statement):
    ledger.record(*retail().records)
    with (
        Store(location, "write") as store,
        store.engine.begin() as connection,
        pytest.raises(exc.DBAPIError, match="never"),
    ):
        connection.execute(text(statement))


def test_a_newer_format_is_refused_by_name(ledger, location):
    with Store(location, "write") as store, store.engine.begin() as connection:
        connection.execute(text("UPDATE yakkan_ledger SET format = 99"))
    with pytest.raises(Refused, match="format version 99"):
        Ledger(location)


def test_a_reader_cannot_write(ledger, location):
    with Ledger(location, read_only=True) as reader, pytest.raises(Refused):
        reader.record(*retail().records)
    assert ledger.head()["position"] == 0
