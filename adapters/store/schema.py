"""The tables. `events` is the truth; `contracts` and `documents` can be made again from it."""

from sqlalchemy import BigInteger, Column, Date, Index, Integer, LargeBinary, MetaData, Table, Text

FORMAT = 1

metadata = MetaData()
# Byte order on both databases, so that a range of contracts is a range of streams.
Key = Text().with_variant(Text(collation="C"), "postgresql")
Position = BigInteger().with_variant(Integer(), "sqlite")

ledger = Table(
    "yakkan_ledger",
    metadata,
    Column("format", Integer, nullable=False),
    # The head, kept apart from the chain so that the loss of the last events shows.
    Column("position", BigInteger, nullable=False),
    Column("hash", Text, nullable=False),
    Column("recorded_at", Text, nullable=False),
)

events = Table(
    "events",
    metadata,
    Column("id", Position, primary_key=True, autoincrement=False),
    Column("originator_id", Key, nullable=False),
    Column("originator_version", BigInteger, nullable=False),
    Column("topic", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Index("events_by_stream", "originator_id", "originator_version", unique=True),
)

contracts = Table(
    "contracts",
    metadata,
    Column("id", Key, primary_key=True),
    Column("first_position", BigInteger, nullable=False),
    # The rest is null once the application has been voided.
    Column("tariff", Text),
    Column("supplier", Text),
    Column("site", Key, index=True),
    Column("customer", Key, index=True),
    Column("search", Text),
    Column("starts", Date),
    Column("ends", Date),
    Column("left_early", Date),
    Column("replaces", Key),
)

documents = Table(
    "documents",
    metadata,
    Column("event", Position, primary_key=True, autoincrement=False),
    Column("number", Key, nullable=False, unique=True),
    Column("supplier", Key, nullable=False),
    Column("serial", BigInteger, nullable=False),
    Column("contract", Key, nullable=False),
    Column("kind", Text, nullable=False),
    Column("date", Date, nullable=False, index=True),
    Column("amount", BigInteger, nullable=False),
    Index("documents_by_series", "supplier", "serial", unique=True),
)

_REFUSAL = "events are never changed or removed"
GUARDS = {
    "sqlite": [
        f"CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
        f"CREATE TRIGGER events_no_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
        # INSERT OR REPLACE deletes without firing the trigger above.
        "CREATE TRIGGER events_no_replace BEFORE INSERT ON events "
        "WHEN EXISTS (SELECT 1 FROM events WHERE id = NEW.id) OR EXISTS (SELECT 1 FROM events "
        "WHERE originator_id = NEW.originator_id AND originator_version = NEW.originator_version) "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION events_refuse() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
        "CREATE TRIGGER events_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON events "
        "FOR EACH STATEMENT EXECUTE FUNCTION events_refuse()",
    ],
}
