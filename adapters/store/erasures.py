"""The one way in which a stored event changes, and how the database is made to forget its old bytes."""

from collections.abc import Collection, Mapping, Sequence

from eventsourcing.persistence import Notification
from sqlalchemy import LargeBinary, and_, false, func, inspect, literal, or_

from adapters.store import codec, office_tables, schema
from adapters.store.log import Log
from adapters.store.store import Store
from adapters.store.writer import Writer
from domain.problems import Refused
from domain.records.auditing.erasure import Erased

STREAM = "erasures"
_e = schema.events.c


def vouched(log: Log) -> dict[int, str]:
    """Returns, by position, the digest that the latest erasure gave each event that it changed."""
    found = dict[int, str]()
    for event in log.streams([STREAM])[STREAM]:
        vouches = event.record.vouches if isinstance(event.record, Erased) else ()
        found |= {at: digest for at, digest in vouches if at < event.position}
    return found


def hash_before(log: Log, position: int) -> str:
    return next((codec.unsealed(row.state)[1] for row in log.rows_at([position - 1])), codec.GENESIS)


def digest(topic: str, state: bytes, previous: str) -> str:
    """Returns the digest with which an erasure vouches for an event.

    It covers the hash that the event kept and the one before, so the chain still holds across it.
    """
    return codec.link(previous, topic, state)


def altered(log: Log, rows: Sequence[Notification]) -> list[int]:
    """Returns the positions of those that neither the chain nor an erasure vouches for."""
    known = vouched(log)
    return [row.id for row in rows if not is_intact(row.topic, row.state, hash_before(log, row.id), known.get(row.id))]


def is_intact(topic: str, state: bytes, previous: str, vouch: str | None) -> bool:
    """Tells whether an event is what the chain, or an erasure, says. `previous` is the hash of the event before."""
    content, claimed = codec.unsealed(state)
    return digest(topic, state, previous) == vouch if vouch else codec.link(previous, topic, content) == claimed


def rows_of(log: Log, streams: Collection[str]) -> list[Notification]:
    return log.recorder.select_where(_e.originator_id.in_(streams) & (_e.id + 0 <= log.position))


def rows_holding(log: Log, names: Collection[str]) -> list[Notification]:
    """Returns those that hold every word of one of the names. It reads the whole log."""
    place = func.instr if log.connection.dialect.name == "sqlite" else func.pg_catalog.position
    holding = (and_(*(place(_e.state, literal(x.encode(), LargeBinary)) > 0 for x in name.split())) for name in names)
    return log.recorder.select_where(or_(false(), *holding) & (_e.id <= log.position))


def rewrite(writer: Writer, states: Mapping[int, bytes]) -> None:
    with schema.unguarded(writer.connection):
        for position, state in states.items():
            writer.connection.execute(schema.events.update().where(_e.id == position).values(state=state))


def purge(store: Store) -> None:
    """Writes the database anew, since what was overwritten lingers in its free pages and its write-ahead log."""
    with store.reading() as log:
        run = log.connection.exec_driver_sql
        if log.connection.dialect.name != "sqlite":
            ours = {*schema.metadata.tables, *office_tables.metadata.tables}
            run(f"VACUUM (FULL, ANALYZE) {', '.join(ours.intersection(inspect(log.connection).get_table_names()))}")
            return
        run("VACUUM")
        if run("PRAGMA wal_checkpoint(TRUNCATE)").one()[0]:
            raise Refused.because(
                "the records are erased, but a reader keeps their old bytes in the file; erase again when it has ended",
                "記録は消去しましたが、他の処理が読み取り中のためファイルに残っています。"
                "終了後にもう一度消去してください",
            )
