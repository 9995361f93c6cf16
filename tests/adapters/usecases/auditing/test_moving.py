"""Moving a ledger between databases, and backing one up while others write."""

import sqlite3
from contextlib import closing
from datetime import datetime

import pytest
from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    DateTime,
    ForeignKey,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    false,
    inspect,
    select,
)

from adapters.store import schema
from adapters.store.store import Store
from domain.problems import NotFound, Refused
from tests.faults import THROUGH, before_statement, die_at_write, in_child, invoices, invoices_due, opened, portfolio
from tests.support import LATER

pytestmark = pytest.mark.both_databases

GUESTS = MetaData()
OWNERS = Table(
    "web_owners",
    GUESTS,
    Column("id", Integer, primary_key=True),
    Column("name", String(40), nullable=False, unique=True),
    Column("role", Text, nullable=False, server_default="clerk"),
    Column("disabled", Boolean, nullable=False, server_default=false()),
)
KEYS = Table(
    "web_keys",
    GUESTS,
    Column("digest", LargeBinary, primary_key=True),
    Column("owner", ForeignKey(OWNERS.c.id), index=True),
    Column("expires", DateTime),
    Column("scopes", JSON),
)
PAYMENT = {"type": "payment_received", "contract": "C1", "date": "2026-12-20", "amount": 1}


@pytest.fixture
def source(location):
    """Two billed contracts and one that waits, with tables of the web server's kind."""
    records = portfolio(3)
    with opened(location) as ledger:
        ledger.record(*records[:-3])
        ledger.run(THROUGH)
        ledger.record(*records[-3:])
    with Store(location, "write") as store, store.engine.begin() as connection:
        GUESTS.create_all(connection)
        connection.execute(OWNERS.insert(), [{"name": "見本 一", "disabled": True}, {"name": "b", "disabled": False}])
        expires = datetime.fromisoformat("2027-01-02T03:04:05.678")
        connection.execute(KEYS.insert().values(digest=b"\x00\xff", owner=2, expires=expires, scopes={"read": [1]}))
    return location


@pytest.fixture
def target(location, server, tmp_path):
    """An empty database of the other kind."""
    if "://" in location:
        yield str(tmp_path / "moved.db")
    else:
        with server.database() as url:
            yield url


def contents(location):
    with Store(location) as store, store.reading() as log:
        tables = [*schema.metadata.sorted_tables, OWNERS, KEYS]
        return [log.connection.execute(select(table).order_by(*table.primary_key)).all() for table in tables]


def assert_empty(location):
    with pytest.raises(NotFound, match="there is no ledger"):
        Store(location)


def test_a_moved_ledger_has_every_byte_and_goes_on_with_the_next_number(cli, source, target):
    before, (head,) = contents(source), cli("--db", source, "head", "--json").json

    (moved,) = cli("--db", source, "move", "--to", target, "--json").json

    assert (moved["ok"], moved["hash"], moved["documents"]) == (True, head["hash"], 4)
    assert contents(target) == contents(source) == before
    assert cli("--db", target, "--today", LATER, "run", "--through", THROUGH).code == 0
    with opened(target) as ledger:
        assert invoices(ledger) == invoices_due(3)
        assert ledger.verify(head=head["hash"])["ok"]


def test_moved_tables_keep_their_guards_keys_and_defaults(cli, source, target):
    assert cli("--db", source, "move", "--to", target).code == 0

    with Store(target, "write") as store:
        for statement, message in [
            (schema.events.delete(), "never changed or removed"),
            (OWNERS.insert().values(id=9, name="b"), "(?i)unique"),
        ]:
            with pytest.raises(Refused, match=message), store.reading() as log:
                log.connection.execute(statement)
        with store.engine.begin() as connection:
            added = connection.execute(OWNERS.insert().values(name="c").returning(OWNERS)).one()
        assert added == (3, "c", "clerk", False)
        assert [index["column_names"] for index in inspect(store.engine).get_indexes("web_keys")] == [["owner"]]


def test_a_ledger_moves_only_into_an_empty_database(cli, source, target):
    with opened(target) as other:
        other.record(*portfolio(1))
        head = other.head()
        for occupied in (target, source):
            ran = cli("--db", source, "move", "--to", occupied)
            assert ran.code == 1
            assert "is not empty" in ran.err
        assert other.head() == head


def test_a_move_is_undone_if_someone_writes_during_the_copy(cli, source, target):
    with opened(source) as clerk, before_statement("INSERT INTO web_keys", lambda _: clerk.record(PAYMENT)):
        ran = cli("--db", source, "move", "--to", target)

    assert ran.code == 1
    assert "stop its writers" in ran.err
    assert_empty(target)
    assert cli("--db", source, "move", "--to", target).code == 0


def test_a_move_fails_if_someone_writes_while_the_copy_is_verified(cli, source, target):
    with opened(source) as clerk, before_statement("count(*)", lambda _: clerk.record(PAYMENT)):
        ran = cli("--db", source, "move", "--to", target)

    assert ran.code == 1
    assert "stop its writers" in ran.err
    assert "Do not use the copy" in ran.err


def test_a_killed_move_leaves_its_target_empty(cli, source, target):
    def killed():
        die_at_write(16)
        cli("--db", source, "move", "--to", target)

    assert in_child(killed) < 0
    assert_empty(target)
    assert cli("--db", source, "move", "--to", target).code == 0


@pytest.mark.parametrize("stored_as", ["BLOB", "TEXT"])
def test_a_move_does_not_launder_an_altered_event(cli, demo_db, empty_postgresql, stored_as):
    with closing(sqlite3.connect(demo_db)) as tamperer:
        tamperer.executescript(
            "DROP TRIGGER events_no_update;"
            f"UPDATE events SET state = CAST(replace(state, 'by\":\"', 'by\":\"x') AS {stored_as}) WHERE id = 30"
        )

    ran = cli("--db", demo_db, "move", "--to", empty_postgresql)

    assert ran.code == 1
    assert "position 30 was altered" in ran.err


def test_a_missing_folder_is_named_as_the_cause(cli, source):
    assert "name a file in a folder that exists" in cli("--db", source, "move", "--to", "absent/copy.db").err
    assert "absent/copy.db: No such file" in cli("--db", source, "backup", "--out", "absent/copy.db").err


def test_a_backup_is_a_complete_sqlite_ledger_of_one_moment(source, tmp_path):
    before, copy = contents(source), tmp_path / "copy.db"

    def write(_):
        clerk.record(PAYMENT)
        clerk.run(THROUGH)

    # From PostgreSQL, this falls between the reading of two tables. SQLite copies its pages in one step.
    with opened(source) as clerk, before_statement("INSERT INTO contracts", write) as writes:
        clerk.backup(copy)

    assert len(writes) == ("://" in source)
    assert sorted(path.name for path in tmp_path.iterdir() if "ledger" not in path.name) == ["copy.db"]
    assert contents(str(copy)) == before
    with opened(copy) as restored, closing(sqlite3.connect(copy)) as raw:
        restored.restore("TOKYO-AREA-RETAILER-000099", note="障害")
        assert restored.run(THROUGH)["issued"] == 2
        assert restored.verify()["ok"]
        assert raw.execute("PRAGMA journal_mode").fetchone() == ("wal",)
