"""The streams of bank credits: one for each, named so that a range of days is a range of streams."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import cast

from sqlalchemy import ColumnElement, exists, func, select

from adapters.batching import batches
from adapters.store import schema
from adapters.store.codec import LAYOUT_STREAM, transfer_stream
from adapters.store.log import EVENTS, Log
from domain.events import Event
from domain.records.base import Record, not_retracted
from domain.records.collecting.transfers import NameLearnt, StatementLayout, TransferReceived, TransferStep
from projections.collecting.transfers import Transfer

PREFIX = transfer_stream("")
_e = schema.events.c


def of(log: Log, ids: Sequence[str]) -> list[Transfer]:
    return [transfer(events) for events in log.streams([transfer_stream(one) for one in ids]).values()]


def transfer(events: Sequence[Event]) -> Transfer:
    return Transfer(
        cast(TransferReceived, events[0].record), [cast(TransferStep, event.record) for event in events[1:]]
    )


def between(log: Log, since: date, until: date) -> list[Transfer]:
    """Returns the credits between two days, in the order of their ids."""
    query = EVENTS.where(_days(since, until), _e.id + 0 <= log.position).order_by(
        _e.originator_id, _e.originator_version
    )
    found = defaultdict(list)
    for event in log.events(query):
        found[event.stream].append(event)
    return _in_order([transfer(events) for events in found.values()])


def waiting(log: Log) -> list[Transfer]:
    latest = _ending_in(log, ["transfer_received.v1", "transfer_reopened.v1"])
    return _in_order(of(log, [event.stream.removeprefix(PREFIX) for event in latest]))


def cleared(log: Log, since: date, until: date, offset: int, limit: int) -> tuple[list[Transfer], int]:
    """Returns a page of them, the latest to be cleared first, and how many there are."""
    later, decisions = schema.events.alias().c, ["transfer_cleared.v1", "transfer_reopened.v1"]
    overruled = exists().where(
        later.originator_id == _e.originator_id,
        later.originator_version > _e.originator_version,
        later.topic.in_(decisions),
        later.id + 0 <= log.position,
    )
    where = (_days(since, until), _e.topic == "transfer_cleared.v1", _e.id + 0 <= log.position, ~overruled)
    page = select(_e.originator_id).where(*where).order_by((_e.id + 0).desc()).offset(offset).limit(limit)
    names = log.connection.scalars(page).all()
    streams, total = log.streams(names), log.connection.scalar(select(func.count(_e.id)).where(*where))
    return [transfer(streams[name]) for name in names], total or 0


def learnt(log: Log) -> list[NameLearnt]:
    return [cast(NameLearnt, event.record) for event in _ending_in(log, ["name_learnt.v1"])]


def layouts(log: Log) -> list[StatementLayout]:
    return [record for record in about_statements(log) if isinstance(record, StatementLayout)]


def about_statements(log: Log) -> list[Record]:
    return not_retracted(event.record for event in log.streams([LAYOUT_STREAM])[LAYOUT_STREAM])


def every(log: Log) -> Iterator[Transfer]:
    first = select(_e.originator_id).where(
        _days(date.min, date.max), _e.originator_version == 1, _e.id + 0 <= log.position
    )
    for names in batches(log.connection.scalars(first.order_by(_e.originator_id)).all()):
        yield from of(log, [name.removeprefix(PREFIX) for name in names])


def _days(since: date, until: date) -> ColumnElement[bool]:
    first, last = (day.isoformat().replace("-", "") for day in (since, until))
    return (_e.originator_id > transfer_stream(first)) & (_e.originator_id < transfer_stream(f"{last}."))


def _in_order(found: list[Transfer]) -> list[Transfer]:
    return sorted(found, key=lambda one: (one.received.date, len(one.received.transfer), one.received.transfer))


def _ending_in(log: Log, topics: list[str]) -> list[Event]:
    later = schema.events.alias().c
    followed = exists().where(
        later.originator_id == _e.originator_id,
        later.originator_version > _e.originator_version,
        later.id + 0 <= log.position,
    )
    query = EVENTS.where(_days(date.min, date.max), _e.topic.in_(topics), _e.id + 0 <= log.position, ~followed)
    return log.events(query)
