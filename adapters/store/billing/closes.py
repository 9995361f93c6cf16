"""Reads the closes, and the entries that they stored."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import cast

from adapters.store import schema
from adapters.store.log import EVENTS, Log
from adapters.store.writer import Addressed
from domain.events import Event
from domain.months import last_day, parse_month
from domain.records.billing.closes import ClosedEntry, EntriesClosed, MonthClosed
from projections.accounting.bookkeeping import Entry
from projections.accounting.closed_months import Cutoff

STREAM = "closes"
_e = schema.events.c


def every(log: Log) -> list[MonthClosed]:
    return [cast(MonthClosed, event.record) for event in log.streams([STREAM])[STREAM]]


def cutoff(close: MonthClosed) -> Cutoff:
    return Cutoff(last_day(parse_month(close.month)), close.position)


def entries_between(log: Log, since: date, until: date) -> Iterator[Entry]:
    """Gives the closed entries between two days. A close's entries lie just before it in the log."""
    stored_through = date.min
    for event in log.streams([STREAM])[STREAM]:
        if (close := cast(MonthClosed, event.record)).software:
            if stored_through < until and since <= cutoff(close).day:
                own = EVENTS.where(_e.id.between(close.position, event.position), _e.topic == "entries_closed.v1")
                yield from (
                    entry for entry in _entries(log.events(own.order_by(_e.id))) if since <= entry.date <= until
                )
            stored_through = cutoff(close).day


def entries_of(log: Log, subjects: Sequence[str]) -> dict[str, list[Entry]]:
    """Returns each subject's closed entries. A subject is the stream of a contract or of a credit."""
    found = log.streams([stream(subject) for subject in subjects])
    return {subject: list(_entries(found[stream(subject)])) for subject in subjects}


def to_store(subject: str, entries: Iterable[Entry]) -> Addressed:
    by_date = sorted(entries, key=lambda one: one.date)
    return stream(subject), EntriesClosed(entries=tuple(ClosedEntry(**entry._asdict()) for entry in by_date))


def stream(subject: str) -> str:
    return f"books:{subject}"


def _entries(events: Iterable[Event]) -> Iterator[Entry]:
    return (Entry(**vars(entry)) for event in events for entry in cast(EntriesClosed, event.record).entries)
