"""Finding the reminders in the log. Each account's are a stream of their own."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import NamedTuple, cast

from sqlalchemy import ColumnElement, and_, func, select

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.contracts import old_invoices
from adapters.store.log import Log
from domain.records.billing.documents import DocumentIssued, as_numbered
from domain.records.collecting.reminders import ReminderIssued

_e, _PREFIX = schema.events.c, codec.reminder_stream("")
_A_LETTER = (_e.originator_id > _PREFIX) & (_e.originator_id < _PREFIX[:-1] + chr(ord(_PREFIX[-1]) + 1))


def of_accounts(log: Log, accounts: Collection[str], void: Sequence[range]) -> list[ReminderIssued]:
    """Leaves out those at `void` positions, as the other functions here do."""
    found = log.streams([codec.reminder_stream(account) for account in sorted(accounts)])
    events = (event for events in found.values() for event in events)
    return [cast(ReminderIssued, event.record) for event in events if not any(event.position in span for span in void)]


def numbered(log: Log, number: str) -> ReminderIssued | None:
    """Returns the letter of that number, which holds its position."""
    number = as_numbered(number)
    events = log.events_numbered(number, "R")
    return next((e.record for e in events if isinstance(e.record, ReminderIssued) and e.record.number == number), None)


class Listed(NamedTuple):
    contract: str
    number: str | None
    open: int
    """As the paper printed it."""


def listed_by(log: Log, number: str) -> list[Listed]:
    """Returns the debts on the covering statement or the letter of that number, or none if it is neither's."""
    if covering := log.covering(number):
        return [Listed(document.contract, document.number, document.open) for document in covering.documents]
    return (
        [Listed(debt.contract, debt.number, debt.open) for debt in letter.debts]
        if (letter := numbered(log, number))
        else []
    )


def invoices_named(log: Log, typed: str) -> list[str]:
    """Returns the number itself or, for a covering statement's or a letter's, those of its invoices."""
    return [*dict.fromkeys(listed.number for listed in listed_by(log, typed) if listed.number)] or [as_numbered(typed)]


def latest(log: Log, offset: int, limit: int, void: Sequence[range]) -> tuple[list[ReminderIssued], int]:
    """Returns a page of them, newest first, and how many there are."""
    page = select(_e.id).where(_counting(void)).order_by((_e.id + 0).desc()).offset(offset).limit(limit)
    events = log.events_at(log.connection.scalars(page).all())
    count = log.connection.scalar(select(func.count()).where(_counting(void))) or 0
    return [cast(ReminderIssued, event.record) for event in reversed(events)], count


def of_day(log: Log, day: date, void: Sequence[range]) -> Iterator[ReminderIssued]:
    """Gives that day's letters, in the order of issue."""
    for some in batches(sorted(log.connection.scalars(select(_e.id).where(_counting(void))))):
        letters = (cast(ReminderIssued, event.record) for event in log.events_at(some))
        yield from (letter for letter in letters if letter.date == day)


def _counting(void: Sequence[range]) -> ColumnElement[bool]:
    return and_(_A_LETTER, *(~(_e.id + 0).between(span.start, span.stop - 1) for span in void))


def invoice(log: Log, number: str) -> DocumentIssued:
    """Returns the document of that number, or what stands for an old system's invoice."""
    return next(iter(old_invoices.numbered(log, [as_numbered(number)])), None) or log.document(number)
