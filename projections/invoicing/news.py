"""What an invoice tells beside its own bill, as a 検針票 does: next month, the last debit, and a rise in prices."""

from dataclasses import replace
from datetime import date
from typing import Any

from domain.contract import mandates
from domain.contract.meters.periods import Period
from domain.contract.meters.schedule import next_reading
from domain.contract.timeline import Timeline
from domain.months import DAY, months_later
from domain.records.billing.documents import DebitReceipt, Rise
from domain.records.payments import PaymentReceived, PaymentReturned
from domain.reference import Reference
from projections.bills.bill import bill_for
from projections.bills.editions import edition_for
from projections.results import Bill, CannotPrice

LAST_MONTH = 45 * DAY


def next_month(timeline: Timeline, bill: Bill, reference: Reference) -> dict[str, Any]:
    """Returns fields of the bill's detail. They are only for the latest bill of a supply that goes on."""
    period, term = bill.period, timeline.term_of(bill.period)
    if period is not timeline.periods[-1] or timeline.ended or timeline.cut_off:
        return {}
    cycle, day = next_reading(timeline).expected(reference)
    if timeline.ending and timeline.ending.date < day:
        return {}
    if term and cycle > term.end_month:  # The next term's quantities may choose another table.
        return {"next_reading": day}
    last_day, days = day - (period.closed - period.last_day), (day - period.closed).days
    coming = Period(period.closed, day, last_day, days, cycle, usage=period.usage)
    try:
        return {"next_reading": day, "next_unit_price": bill_for(coming, term, timeline, reference).unit_price}
    except CannotPrice:
        return {"next_reading": day}


def rise(timeline: Timeline, bill: Bill, reference: Reference) -> Rise | None:
    period, edition = bill.period, bill.edition
    if len(reference.editions[edition.tariff]) < 2 or timeline.supply_started >= edition.date:
        return None
    previous = next((one for one in reversed(timeline.recent_periods()) if one.closed < period.closed), None)
    eve = edition.date - DAY
    try:
        was = edition_for(timeline, previous or replace(period, closed=eve, last_day=eve), reference)
        if was is edition or not (previous or period.opened <= edition.date):
            return None
        before = bill_for(period, timeline.term_of(period), timeline, reference, wholly_under=was).amount
    except CannotPrice:
        return None
    return Rise(date=edition.date, before=before) if before < bill.amount else None


def debit_receipt(timeline: Timeline, day: date, today: date) -> DebitReceipt | None:
    """Returns what the last debit took, if it was lately and from the payer of a bill of that `day`."""
    facts = timeline.facts
    last = next((request for request in reversed(mandates.recognised_requests(facts)) if request.date <= today), None)
    if (
        not last
        or last.date < today - LAST_MONTH
        or any(returned.paid == last.date for returned in facts.of(PaymentReturned))
    ):
        return None
    if not all(timeline.same_payer(invoice.bill or months_later(last.date, -2), day) for invoice in last.invoices):
        return None
    amount = sum(
        payment.amount
        for payment in facts.of(PaymentReceived)
        if payment.date == last.date and mandates.is_debit(payment)
    )
    return DebitReceipt(date=last.date, amount=amount) if amount else None
