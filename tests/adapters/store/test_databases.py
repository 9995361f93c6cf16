"""What must hold on both databases, where they differ underneath."""

import sys

import psycopg
import pytest

from adapters.store import schema
from adapters.store.database.engine import lock
from adapters.store.store import Store
from adapters.usecases.auditing import copies
from adapters.usecases.contracts import finding, statements
from adapters.usecases.office import Office
from domain.problems import NotFound, Refused
from tests.faults import THROUGH, opened, portfolio, sql
from tests.support import retail, write_journal

pytestmark = pytest.mark.both_databases


def test_a_ledger_imports_records_bills_and_verifies(ledger, tmp_path):
    story = retail().months(2)
    *imported, last = story.journal()
    ledger.import_files(write_journal(tmp_path / "journal.jsonl", imported))
    ledger.record(last)

    assert ledger.run("2026-12")["amount"] == 2 * 4917
    assert ledger.verify()["ok"]


@pytest.mark.parametrize("typed", ["C1\x00", "\x00", "C\ud800", "C1\udcff"])
def test_text_that_no_database_can_hold_finds_nothing(location, ledger, typed):
    ledger.record(*portfolio(1))
    ledger.run(THROUGH)

    for look_up in (ledger.statement, ledger.history, lambda number: ledger.statement("C1", known_at=number)):
        with pytest.raises(NotFound):
            look_up(typed)
    with Store(location) as store:
        office = Office(store, "tester")
        assert finding.search(office, typed) == finding.search(office, tariff=typed) == ([], 0)
        assert statements.chain(office, typed) == []


def test_contracts_come_in_the_order_of_their_bytes_and_keep_rare_characters(location, ledger):
    ids = ["B-2", "B_1", "Z", "a"]
    ledger.record(*(retail(contract=contract, customer="見本𠮷田 100%").records[0] for contract in reversed(ids)))

    with Store(location) as store:
        rows, _ = finding.search(Office(store, "tester"), "𠮷田 0%")
    assert [(row["contract"], row["customer"]) for row in rows] == [(contract, "見本𠮷田 100%") for contract in ids]


def test_a_ledger_opened_read_only_refuses_every_write(location, ledger):
    with opened(location, read_only=True) as auditor, pytest.raises(Refused, match="was opened read-only"):
        auditor.record(*portfolio(1))
    with Store(location) as store, pytest.raises(Refused, match=r"read-?only"), store.reading() as log:
        log.connection.execute(schema.ledger.delete())

    assert ledger.head()["position"] == 0


@pytest.mark.parametrize("commits", [True, False])
def test_a_connection_that_takes_the_lock_keeps_its_changes_only_if_it_commits(location, commits):
    with Store(location, "create") as store:
        with store.reading() as log:
            lock(log.connection)
            log.connection.execute(schema.ledger.update().values(position=7))
            if commits:
                log.connection.commit()
        with store.reading() as log:
            assert log.head().position == (7 if commits else 0)


def test_a_rebuild_does_not_wait_for_a_reader(location, ledger, small_pages, monkeypatch):
    monkeypatch.setenv("YAKKAN_LOCK_TIMEOUT", "0")
    ledger.record(*portfolio(5))
    reading = ledger.statements()
    next(reading)

    with Store(location, "write") as store:
        assert copies.rebuild(Office(store, "tester")) == (5, 0)
    assert [statement["contract"] for statement in reading] == ["C2", "C3", "C4", "C5"]


def test_an_auditor_who_may_only_select_can_verify_and_back_up(server, empty_postgresql, tmp_path):
    with opened(empty_postgresql) as ledger:
        ledger.record(*portfolio(1))
    sql(empty_postgresql, "CREATE ROLE auditor LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO auditor")
    with Store(empty_postgresql, "write") as store:
        copies.rebuild(Office(store, "tester"))

    with opened(empty_postgresql.replace("yakkan@", "auditor@"), create=False) as auditor:
        assert auditor.verify()["ok"]
        auditor.backup(tmp_path / "copy.db")
        with pytest.raises(Refused, match="permission denied"):
            auditor.run(THROUGH)


def test_a_clerk_who_may_not_change_events_writes_while_they_are_analysed(server, empty_postgresql, monkeypatch):
    with opened(empty_postgresql) as owner:
        owner.record(*portfolio(1))
    server.execute("DROP ROLE IF EXISTS appender")
    server.execute("CREATE ROLE appender LOGIN")
    sql(empty_postgresql, "GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO appender")
    sql(empty_postgresql, "REVOKE UPDATE, DELETE ON events FROM appender")
    monkeypatch.setenv("YAKKAN_LOCK_TIMEOUT", "2")
    with (
        psycopg.connect(empty_postgresql) as analyser,
        opened(empty_postgresql.replace("yakkan@", "appender@")) as clerk,
    ):
        analyser.execute("ANALYZE events")  # It holds its lock until the transaction ends.
        assert clerk.run(THROUGH)["issued"] == 2


def test_an_empty_database_is_no_ledger_until_something_is_imported(empty_postgresql):
    with pytest.raises(NotFound, match="there is no ledger at postgresql://yakkan@/ledger_"):
        Store(empty_postgresql, "write")
    assert sql(empty_postgresql, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'") == [(0,)]


def test_a_database_that_cannot_hold_every_name_is_refused(server):
    with server.database("ENCODING 'EUC_JP' TEMPLATE template0") as url, pytest.raises(Refused, match="is EUC_JP"):
        Store(url, "create")


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("postgresql://yakkan:sesame@/absent?host={folder}", 'database "absent" does not exist'),
        ("postgres://yakkan@/absent?host={folder}&password=sesame", 'database "absent" does not exist'),
        ("postgresql://yakkan:sesame@/x?host={folder}/absent&sslpassword=sesame", "when it can be reached"),
        ("postgresql://yakkan:sesame@/x?host={folder}&colour=red", "colour"),
        ("postgresql://yakkan:open@sesame@/x?host={folder}", "%40"),
        ("postgresql://yakkan:sesame/x?host={folder}", "neither a file nor"),
        ("postgresql:/yakkan:sesame@/x?host={folder}", "neither a file nor"),
        ("host={folder} password=sesame", "neither a file nor"),
        ("mysql://yakkan:sesame@/x", "neither a file nor"),
    ],
)
def test_a_password_is_never_shown(cli, server, demo_db, written, message):
    url = written.format(folder=server.folder)
    for ran in (cli("--db", url, "head"), cli("--db", demo_db, "move", "--to", url)):
        assert ran.code == 1
        assert message in ran.err
        assert "sesame" not in ran.out + ran.err


def test_without_its_driver_postgresql_names_the_extra(server, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(Refused, match=r"pip install '\.\[postgresql\]'"):
        Store(server.url("postgres"))
