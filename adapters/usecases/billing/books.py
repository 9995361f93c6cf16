"""The entries as they are booked: the postings, the credits in suspense, and the months that are closed."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache, partial
from typing import cast

from adapters.batching import batches
from adapters.store import codec, summaries, transfers
from adapters.store.log import PAGE, Log
from adapters.store.upcasting import decode
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.months import last_day, parse_month
from domain.records.base import Fact
from domain.records.documents import DocumentIssued, MonthClosed
from domain.records.office_details import Accounts
from domain.records.payments import PaymentReturned
from projections.accounting.closed_months import Cutoff, Known, booked, booked_since
from projections.accounting.journal import Entry, entries
from projections.statement import replay

CLOSES = "closes"


def closes(log: Log) -> list[MonthClosed]:
    return [cast(MonthClosed, event.record) for event in log.streams([CLOSES])[CLOSES]]


def between(log: Log, since: date, until: date) -> list[Entry]:
    """A contract is replayed if it has had news of a closed month, or its rows are outdated or too new."""
    every = spans(log)
    closed = every[1:-1]
    first = max(n for n, one in enumerate(every) if one.day < since or not n)
    cutoffs = every[: next(n for n, one in enumerate(every) if one.day >= until and n) + 1]
    late = _with_late_news(log, closed[max(first - 1, 0) :]) if closed else set()
    found = summaries.postings_between(log, since, until)
    late |= {codec.contract_stream(name) for name in (*summaries.without_one(log), *log.changed_since())}
    found = [entry for entry in found if codec.contract_stream(entry.contract) not in late]
    for one in transfers.between(log, since, until):
        found += one.entries() if codec.transfer_stream(one.received.transfer) not in late else ()
    found += (entry for known in _histories(log, late) for entry in booked(known, cutoffs, first))
    return [entry for entry in found if since <= entry.date <= until]


def since_position(log: Log, after: int) -> list[Entry]:
    cutoffs, changed = _cutoffs(log), {name for _, name in _news(log, after)}
    return [entry for known in _histories(log, changed) for entry in booked_since(known, cutoffs, after, log.position)]


def spans(log: Log) -> list[Cutoff]:
    """Returns the closes, between a cutoff before all time and one for the books as they are now."""
    return [Cutoff(date.min, 0), *_cutoffs(log), Cutoff(date.max, log.position)]


def with_late_news(log: Log) -> set[str]:
    """Returns the contracts that have learnt something of a month after it was closed."""
    streams = _with_late_news(log, closed) if (closed := _cutoffs(log)) else set()
    return {name for stream in streams if (name := codec.contract_of(stream))}


def chart_of(log: Log) -> Callable[[Entry], Accounts]:
    """A closed month keeps the chart of accounts that it was closed under, and a reversal that of its entry."""
    reference, cutoffs = log.reference(), spans(log)

    def chart(entry: Entry) -> Accounts:
        return charted(entry.charted_at or next(one.position for one in cutoffs if entry.date <= one.day))

    charted = cache(lambda position: reference.at(position).chart)
    return chart


def _cutoffs(log: Log) -> list[Cutoff]:
    return [Cutoff(last_day(parse_month(one.month)), one.position) for one in closes(log)]


def _news(log: Log, after: int) -> Iterator[tuple[Event, str]]:
    """Each with the stream of the contract or the credit that it is about."""
    for rows in log.rows(after=after):
        for event in (decode(row.topic, row.state) for row in rows if row.id <= log.position):
            if contract := codec.contract_of(event.stream):
                yield event, codec.contract_stream(contract)
            elif event.stream.startswith(transfers.PREFIX):
                yield event, event.stream


def _with_late_news(log: Log, closed: Sequence[Cutoff]) -> set[str]:
    found = set()
    for event, name in _news(log, closed[0].position):
        match record := event.record:
            case DocumentIssued():
                day = min(record.date, *(line.date for line in record.lines))
            case PaymentReturned():  # What the payment had recovered goes with it.
                day = min(record.date, record.paid)
            case Fact():
                day = date.min if record.type == "taken_over" else record.date
            case _:
                day = date.fromisoformat(name.removeprefix(transfers.PREFIX)[:8])
        if any(one.position < event.position and day <= one.day for one in closed):
            found.add(name)
    return found


def _histories(log: Log, streams: set[str]) -> Iterator[Known[Entry]]:
    reference = log.reference()

    def of_contract(contract: Contract, at: int) -> list[Entry]:
        return entries(replay(contract.at(at), reference.at(at)))

    def of_credit(events: list[Event], at: int) -> list[Entry]:
        then = [event for event in events if event.position <= at]
        return transfers.transfer(then).entries() if then else []

    for some in batches(sorted(streams), PAGE):
        contracts = log.contracts([name for one in some if (name := codec.contract_of(one))])
        credits = log.streams([one for one in some if one.startswith(transfers.PREFIX)]).values()
        found: list[Known[Entry]] = [partial(of_contract, one) for one in contracts]
        found += (partial(of_credit, events) for events in credits)
        yield from (cache(one) for one in found)
