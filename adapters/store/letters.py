"""Finding the reminders in the log. Each account's are a stream of their own."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import cast

from sqlalchemy import func, select

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.log import Log
from domain.records.reminders import ReminderIssued

_e, _PREFIX = schema.events.c, codec.reminder_stream("")
_A_LETTER = (_e.originator_id > _PREFIX) & (_e.originator_id < _PREFIX[:-1] + chr(ord(_PREFIX[-1]) + 1))


def of_accounts(log: Log, accounts: Collection[str]) -> list[ReminderIssued]:
    found = log.streams([codec.reminder_stream(account) for account in sorted(accounts)])
    return [cast(ReminderIssued, event.record) for events in found.values() for event in events]


def numbered(log: Log, number: str) -> ReminderIssued | None:
    """Its number holds its position."""
    digits = number.rpartition("-R")[2]
    events = log.events_at([int(digits)]) if digits.isascii() and digits.isdigit() and len(digits) < 16 else []
    return next((e.record for e in events if isinstance(e.record, ReminderIssued) and e.record.number == number), None)


def latest(log: Log, offset: int, limit: int) -> tuple[list[ReminderIssued], int]:
    """A page of them, newest first, and how many there are."""
    page = select(_e.id).where(_A_LETTER).order_by((_e.id + 0).desc()).offset(offset).limit(limit)
    events = log.events_at(log.connection.scalars(page).all())
    count = log.connection.scalar(select(func.count()).where(_A_LETTER)) or 0
    return [cast(ReminderIssued, event.record) for event in reversed(events)], count


def of_day(log: Log, day: date) -> Iterator[ReminderIssued]:
    """In the order of issue."""
    for some in batches(sorted(log.connection.scalars(select(_e.id).where(_A_LETTER)))):
        letters = (cast(ReminderIssued, event.record) for event in log.events_at(some))
        yield from (letter for letter in letters if letter.date == day)
