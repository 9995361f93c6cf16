"""The entries as they are booked: postings, credits in suspense, payouts, and the months that are closed."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache, partial
from itertools import chain

from adapters.batching import batches
from adapters.store import codec
from adapters.store.billing import closes
from adapters.store.collecting import payouts, transfers
from adapters.store.contracts import summaries
from adapters.store.log import PARTITION_SIZE, Log
from adapters.store.upcasting import decode
from adapters.version import VERSION
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.months import DAY
from domain.records.base import Fact
from domain.records.billing.closes import MonthClosed
from domain.records.billing.documents import DocumentIssued
from domain.records.office_details import Accounts
from domain.records.payments import PaidOut, PaymentReturned
from domain.text import Text
from projections.accounting import accrual
from projections.accounting.bookkeeping import Entry, entries, payout_entries
from projections.accounting.closed_months import Cutoff, Known, booked, lacking
from projections.statement import replay

FIGURES = {
    "opening": Text("Opening receivables", "前月末の売掛金"),
    "taken_over": Text("Taken over", "引継ぎ"),
    "sales": Text("Sales, with tax", "売上（税込）"),
    "tax": Text("Tax in them", "うち消費税"),
    "receipts": Text("Receipts", "入金"),
    "fees": Text("Transfer fees borne", "当方負担の振込手数料"),
    "write_offs": Text("Write-offs", "貸倒れ"),
    "closing": Text("Closing receivables", "当月末の売掛金"),
    "open_invoices": Text("Open invoices less credit, at the month's end", "月末の未収請求（過入金を除く）"),
    "accrued": Text("Unread gas accrued, before tax", "未検針分の見積計上（税抜）"),
}


def between(log: Log, since: date, until: date) -> list[Entry]:
    found = [*closes.entries_between(log, since, until), *(entry for _, entry in not_stored(log, since, until))]
    return found + [
        entry for close in closes.every(log) for entry in accrual.entries(close) if since <= entry.date <= until
    ]


def not_stored(log: Log, since: date, until: date) -> list[tuple[str, Entry]]:
    """Returns the entries that no close has stored, each with the stream of its contract or its credit.

    A contract is replayed if it has had news of a closed month, or its rows are outdated or too new. After an upgrade
    all are, until the next close, since a mended rule may have changed what they gave for a closed month.
    """
    made, cutoffs = closes.every(log), spans(log)
    stored = _how_many_stored(made)
    if (since := max(since, cutoffs[stored].day + DAY)) > until:
        return []
    late = _with_late_news(log, cutoffs[max(stored, 1) : -1]) if made else set()
    outdated = chain(*log.partitions()) if stored and made[-1].software != VERSION else summaries.without_one(log)
    late |= {codec.contract_stream(name) for name in (*outdated, *log.changed_since())}
    found = [(codec.contract_stream(entry.contract), entry) for entry in summaries.postings_between(log, since, until)]
    for credit in transfers.between(log, since, until):
        found += ((codec.transfer_stream(credit.received.transfer), entry) for entry in credit.entries())
    found += ((codec.PAYOUT_STREAM, entry) for entry in _payouts(log, log.position) if since <= entry.date <= until)
    found = [(subject, entry) for subject, entry in found if subject not in late]
    for subject, known, kept in _histories(log, late):
        found += ((subject, entry) for entry in booked(known, cutoffs, kept, stored) if since <= entry.date <= until)
    return found


def since_position(log: Log, after: int) -> list[Entry]:
    made, now = closes.every(log), spans(log)
    then = [*(cutoff for cutoff in now[:-1] if cutoff.position <= after), Cutoff(date.max, after)]
    stored = _how_many_stored(made)
    first = min(stored, len(then) - 2)
    found = [entry for close in made[len(closes.every(log.at(after))) :] for entry in accrual.entries(close)]
    for _, known, kept in _histories(log, {name for _, name in _news(log, after)}):
        exported = booked(known, then, [entry for entry in kept if entry.date <= then[first].day], first)
        found += lacking(exported, booked(known, now, kept, stored), after)
    return found


def spans(log: Log) -> list[Cutoff]:
    """Returns the closes, between a cutoff before all time and one for the books as they are now."""
    return [Cutoff(date.min, 0), *_cutoffs(log), Cutoff(date.max, log.position)]


def with_late_news(log: Log) -> set[str]:
    """Returns the contracts that have learnt something of a month after it was closed."""
    streams = _with_late_news(log, closed) if (closed := _cutoffs(log)) else set()
    return {name for stream in streams if (name := codec.contract_of(stream))}


def chart_of(log: Log) -> Callable[[Entry], Accounts]:
    """Returns the chart of accounts for each entry.

    A closed month keeps the chart of accounts that it was closed under, and a reversal that of its entry.
    """
    reference, cutoffs = log.reference(), spans(log)

    def chart(entry: Entry) -> Accounts:
        return charted(entry.charted_at or next(cutoff.position for cutoff in cutoffs if entry.date <= cutoff.day))

    charted = cache(lambda position: reference.at(position).chart)
    return chart


def as_they_stand(log: Log, since: date, until: date) -> list[Entry]:
    """Returns the contracts' entries under their true dates, whatever has been closed."""
    found = summaries.postings_between(log, since, until)
    for ids in batches(summaries.without_one(log), PARTITION_SIZE):
        replayed = (entry for contract in log.contracts(ids) for entry in entries(replay(contract, log.reference())))
        found += (entry for entry in replayed if since <= entry.date <= until)
    return found


def _payouts(log: Log, position: int) -> list[Entry]:
    reference = log.reference()
    tariffs = {
        published.edition.supplier: name for name, dated in reference.editions.items() for published in dated.values()
    }
    return [
        entry
        for payout in payouts.standing(log, position)
        for entry in payout_entries(payout, reference.edition_near(tariffs[payout.supplier], payout.date).tax.percent)
    ]


def _cutoffs(log: Log) -> list[Cutoff]:
    return [closes.cutoff(close) for close in closes.every(log)]


def _how_many_stored(made: Sequence[MonthClosed]) -> int:
    """Counts the closes that have stored their entries.

    A close stores the entries of the earlier ones that lack them, so it is all or none.
    """
    return len(made) if made and made[-1].software else 0


def _news(log: Log, after: int) -> Iterator[tuple[Event, str]]:
    """Gives the entries that no close has stored, each with the stream of the contract, the credit or the payout that
    it is about.
    """
    for rows in log.rows(after=after):
        for event in (decode(row.topic, row.state) for row in rows if row.id <= log.position):
            if contract := codec.contract_of(event.stream):
                yield event, codec.contract_stream(contract)
            elif event.stream.startswith(transfers.PREFIX) or event.stream == codec.PAYOUT_STREAM:
                yield event, event.stream


def _with_late_news(log: Log, closed: Sequence[Cutoff]) -> set[str]:
    found = set()
    for event, name in _news(log, closed[0].position):
        match record := event.record:
            case DocumentIssued():
                day = min(record.date, *(line.date for line in record.lines))
            case PaymentReturned():  # What the payment had recovered goes with it.
                day = min(record.date, record.paid)
            case Fact() | PaidOut():
                day = date.min if record.type == "taken_over" else record.date
            case _:
                day = date.fromisoformat(name.removeprefix(transfers.PREFIX)[:8])
        if any(cutoff.position < event.position and day <= cutoff.day for cutoff in closed):
            found.add(name)
    return found


def _histories(log: Log, streams: set[str]) -> Iterator[tuple[str, Known[Entry], list[Entry]]]:
    """Gives each stream with its entries as they were known at any time, and those that are stored."""
    reference = log.reference()

    def of_contract(contract: Contract, at: int) -> list[Entry]:
        return entries(replay(contract.at(at), reference.at(at)))

    def of_credit(events: list[Event], at: int) -> list[Entry]:
        then = [event for event in events if event.position <= at]
        return transfers.transfer(then).entries() if then else []

    for some in batches(sorted(streams), PARTITION_SIZE):
        contracts = log.contracts([name for one in some if (name := codec.contract_of(one))])
        credits = log.streams([one for one in some if one.startswith(transfers.PREFIX)])
        known: dict[str, Known[Entry]] = {codec.contract_stream(x.id): partial(of_contract, x) for x in contracts}
        known |= {name: partial(of_credit, events) for name, events in credits.items()}
        known[codec.PAYOUT_STREAM] = partial(_payouts, log)
        yield from ((name, cache(known[name]), kept) for name, kept in closes.entries_of(log, some).items())
