"""The `eventsourcing` recorder: the `events` table, over one connection and inside that connection's transaction."""

from collections.abc import Sequence
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple, NoReturn
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, Notification, StoredEvent
from sqlalchemy import ColumnElement, Connection, select, true

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.database.bulk import insert
from domain.problems import Refused

_e, _NO_END = schema.events.c, 2**62
_WITHIN = "originator_id = stream AND originator_version BETWEEN low AND high AND id + 0 <= {}"
_COLUMNS = "originator_id, originator_version, topic, state"
# Both make the planner seek each span in the index of streams, whatever its statistics say.
_SPANS = {
    "sqlite": "WITH wanted (stream, low, high) AS (VALUES {}) "
    f"SELECT {_COLUMNS} FROM wanted CROSS JOIN events WHERE {_WITHIN.format('?')}",
    "postgresql": f"SELECT {_COLUMNS} FROM unnest(%s::text[], %s::bigint[], %s::bigint[]) "
    "AS wanted (stream, low, high), "
    f"LATERAL (SELECT * FROM events WHERE {_WITHIN.format('%s')} OFFSET 0) AS found",
}


class Head(NamedTuple):
    position: int
    hash: str
    recorded_at: str


class Span(NamedTuple):
    """A stream's events from one version through another."""

    stream: str
    first: int = 0
    last: int = _NO_END


class Recorder(ApplicationRecorder):
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def head(self) -> Head:
        ledger = schema.ledger.c
        rows = self._connection.execute(select(ledger.position, ledger.hash, ledger.recorded_at)).all()
        if [tuple(map(type, row)) for row in rows] != [(int, str, str)]:
            raise Refused.because(
                "the ledger's head was altered; restore a backup",
                "台帳の末尾の情報が改変されています。バックアップから復元してください",
            )
        return Head(*rows[0])

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        """Gives each record its position, its `author`, its time (`recorded_at`) and its link in the hash chain.

        The caller holds the write lock, so positions have no gaps and commit in order.
        """
        (position, digest, before), rows = self.head(), []
        recorded_at = max(kwargs["recorded_at"], before)  # A clock that steps back must not.
        author = codec.authorship(recorded_at, kwargs["author"])
        for event in stored_events:
            position, stream, version = position + 1, str(event.originator_id), event.originator_version
            content = codec.body(position, stream, version, author, event.state)
            digest = codec.link(digest, event.topic, content)
            rows.append((position, stream, version, event.topic, codec.sealed(content, digest)))
        insert(self._connection, schema.events, rows)
        self._connection.execute(schema.ledger.update().values(Head(position, digest, recorded_at)._asdict()))
        return [row[0] for row in rows]

    def select_spans(self, spans: Sequence[Span], position: int = _NO_END) -> list[tuple[str, int, str, bytes]]:
        """Returns the stream, version, topic and state of their events up to a position, each stream's in order."""
        dialect, found = self._connection.dialect.name, list[Any]()
        for some in batches((schema.sendable(stream), first, last) for stream, first, last in spans):
            if dialect == "sqlite":
                statement, values = _SPANS[dialect].format(",".join(["(?,?,?)"] * len(some))), [*chain(*some)]
            else:
                statement, values = _SPANS[dialect], [*map(list, zip(*some, strict=True))]
            found += self._connection.exec_driver_sql(statement, (*values, position)).all()
        return sorted(found, key=itemgetter(1))

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        rows = self.select_spans([Span(str(originator_id), (gt or 0) + 1, _NO_END if lte is None else lte)])
        return [StoredEvent(*row) for row in (rows[::-1] if desc else rows)[:limit]]

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Notification]:
        after = true() if start is None else _e.id > start - inclusive_of_start
        named = _e.topic.in_(topics) if topics else true()
        return self.select_where(after & named & (true() if stop is None else _e.id <= stop), limit)

    def select_where(self, condition: ColumnElement[bool], limit: int | None = None) -> list[Notification]:
        rows = self._connection.execute(select(schema.events).where(condition).order_by(_e.id).limit(limit))
        return [Notification(stream, version, topic, state, at) for at, stream, version, topic, state in rows]

    def max_notification_id(self) -> int:
        return self.head().position

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> NoReturn:
        raise NotImplementedError("the read tables commit with the events, so nothing follows the log")
