"""Replay as known then, and each kind of tampering."""

import json

import pytest
from sqlalchemy import text

from adapters.store import codec
from adapters.store.store import Store
from adapters.usecases.auditing import copies
from projections.bills import bill
from tests.support import steam_boiler
from yakkan import NotFound

pytestmark = pytest.mark.both_databases


@pytest.fixture
def billed(ledger):
    ledger.record(*steam_boiler().months(3).journal())
    ledger.on("2026-11-11").run("2026-11")
    ledger.record({"type": "reading_corrected", "contract": "C1", "date": "2026-11-10", "index": 2900})
    return ledger


@pytest.fixture
def tamper(billed, location):
    """Runs SQL as someone who owns the database, and so can take its guards off."""
    with Store(location, "write") as store, store.engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            for guard in ("update", "delete", "replace"):
                connection.execute(text(f"DROP TRIGGER events_no_{guard}"))
        else:
            connection.execute(text("DROP TRIGGER events_no_change ON events"))

        connection.commit()

        def execute(statement, **values):
            result = connection.execute(text(statement), values)
            rows = result.all() if result.returns_rows else None
            connection.commit()
            return rows

        yield execute


def edit(tamper, position, old, new):
    ((state,),) = tamper("SELECT state FROM events WHERE id = :id", id=position)
    assert old in state
    tamper("UPDATE events SET state = :state WHERE id = :id", state=state.replace(old, new), id=position)


def faulty_positions(ledger, **options):
    return [fault["position"] for fault in ledger.verify(**options)["faults"]]


def position_of(ledger, name):
    return next(event["position"] for event in ledger.history("C1") if event["name"] == name)


def test_a_statement_as_known_at_a_position_an_invoice_or_a_time(billed):
    (invoice,) = billed.invoices()
    issued = next(event for event in billed.history("C1") if event["name"] == "document_issued.v1")
    for known_at in (invoice["position"], invoice["number"], issued["recorded_at"]):
        assert billed.statement("C1", known_at=known_at)["bills"][0]["amount"] == 335_528
        assert billed.explain("C1", "2026-11-10", known_at=known_at)["amount"] == 335_528
    assert billed.statement("C1", known_at="2098-01-01")["bills"][0]["amount"] == 325_399
    assert list(billed.statements(known_at="2000-01-01T00:00:00+09:00")) == []


@pytest.mark.parametrize("known_at", ["99999", "NO-SUCH-000001", "yesterday"])
def test_an_unknown_known_at_is_refused(billed, known_at):
    with pytest.raises(NotFound, match="known-at"):
        billed.statement("C1", known_at=known_at)


def test_an_explanation_names_the_events_that_it_used(billed):
    steps = {step["name"]: step for step in billed.explain("C1", "2026-11-10")["steps"]}
    assert position_of(billed, "reading_corrected.v1") in steps["usage"]["events"]
    assert steps["flow_charge"]["events"] == [position_of(billed, "applied.v1")]
    assert steps["fuel_average"]["events"]
    assert steps["days"]["assumption"]


def test_newer_code_that_computes_another_figure_is_called_out(billed, monkeypatch):
    (invoice,) = billed.invoices()
    monkeypatch.setattr(bill, "truncate", lambda amount: int(amount) + 1)
    (found,) = billed.statement("C1", known_at=invoice["number"])["discrepancies"]
    assert (found["issued"], found["computed"]) == (335_528, 335_529)
    assert invoice["number"] in billed.verify()["faults"][0]["message"]
    parts = billed.dispute("C1", "2026-11-10")["parts"]
    assert [(len(part["events"]), part["difference"]) for part in parts] == [(0, 1), (1, -10_129)]


def test_an_untouched_log_verifies_against_a_hash_kept_before_it_grew(billed):
    kept = billed.head()["hash"]
    billed.run("2027-01")
    result = billed.verify(head=kept)
    assert (result["ok"], result["events"], result["documents"]) == (True, billed.head()["position"], 4)
    assert not billed.verify(head="f" * 64)["ok"]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("meter_read.v1", b'"index":3000', b'"index":3001'),
        ("meter_read.v1", b'"recorded_by":"tester"', b'"recorded_by":"nobody"'),
        ("meter_read.v1", b'"record":{', b'"record":'),
        ("document_issued.v1", b"335528", b"335529"),
        ("reading_corrected.v1", b"2900", b"2800"),  # The last event.
    ],
)
def test_an_altered_event_is_named(billed, tamper, name, old, new):
    position = position_of(billed, name)
    edit(tamper, position, old, new)
    assert faulty_positions(billed) == [position]


@pytest.mark.parametrize(
    "change", ["topic = 'peak_recorded.v1'", "originator_id = 'contract:C2'", "originator_version = 99"]
)
def test_an_altered_column_is_named(billed, tamper, change):
    position = position_of(billed, "meter_read.v1")
    tamper(f"UPDATE events SET {change} WHERE id = {position}")
    assert faulty_positions(billed) == [position]


@pytest.mark.parametrize("name", ["meter_read.v1", "reading_corrected.v1"])
def test_a_removed_event_is_named_even_the_last(billed, tamper, name):
    position = position_of(billed, name)
    tamper(f"DELETE FROM events WHERE id = {position}")
    assert faulty_positions(billed) == [position]


def test_an_inserted_event_is_named(billed, tamper):
    end = billed.head()["position"] + 1
    tamper(f"INSERT INTO events SELECT {end}, originator_id, 999, topic, state FROM events WHERE id = 20")
    assert faulty_positions(billed) == [end]


def test_reordered_events_are_named(billed, tamper):
    for old, new in ((20, -1), (21, 20), (-1, 21)):
        tamper(f"UPDATE events SET id = {new} WHERE id = {old}")
    assert faulty_positions(billed)[:2] == [20, 21]


def test_only_a_kept_hash_catches_a_tail_cut_off_together_with_the_head(billed, tamper):
    head = billed.head()
    ((state,),) = tamper(f"SELECT state FROM events WHERE id = {head['position'] - 1}")
    tamper(f"DELETE FROM events WHERE id = {head['position']}")
    tamper("UPDATE yakkan_ledger SET position = position - 1, hash = :hash", hash=json.loads(state)["hash"])
    copies.rebuild(billed._office)
    assert billed.verify()["ok"]
    assert not billed.verify(head=head["hash"])["ok"]


def test_only_a_kept_hash_catches_a_chain_rewritten_whole(billed, tamper):
    kept, previous = billed.head()["hash"], codec.GENESIS
    for position, topic, state in tamper("SELECT id, topic, state FROM events ORDER BY id"):
        content = codec.unsealed(state)[0].replace(b'"index":2900', b'"index":2800')
        previous = codec.link(previous, topic, content)
        tamper(f"UPDATE events SET state = :state WHERE id = {position}", state=codec.sealed(content, previous))
    tamper("UPDATE yakkan_ledger SET hash = :hash", hash=previous)
    copies.rebuild(billed._office)
    assert billed.verify()["ok"]
    assert not billed.verify(head=kept)["ok"]


@pytest.mark.parametrize(
    "change",
    [
        "documents SET amount = amount + 1",
        "documents SET serial = 7",
        "contracts SET site = 'y'",
        "contracts SET id = 'Z'",
    ],
)
def test_an_altered_read_table_is_noticed(billed, tamper, change):
    tamper(f"UPDATE {change}")
    assert "rebuild" in billed.verify()["faults"][0]["message"]
