"""Chooses the events that a replay from an opening still needs, and the supply's state in place of the others."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import cast

from domain.contract import mandates
from domain.contract.aggregate import Contract
from domain.contract.curtailments import last_day_of
from domain.contract.meters.periods import Period
from domain.contract.opening import MONEY, Boundary, Kept, Opening, PastPeriod, TermStart
from domain.contract.terms import QUANTITIES
from domain.contract.timeline import Timeline
from domain.events import Event
from domain.months import month_of
from domain.records import agreement, banking, consequences, notices, payments, supply, takeover
from domain.records.base import Fact, Record
from projections.doubted_payments import NEAR
from projections.pricing import Pricing
from projections.receivables.demands import Demand
from projections.settlements.overage import waived_peak_before

_LASTING = {
    agreement.Applied,
    takeover.TakenOver,
    takeover.OldInvoice,
    takeover.OldCredit,
    agreement.DetailsChanged,
    supply.MeterExchanged,
    agreement.NameChanged,
    agreement.AddressChanged,
    agreement.AccountChanged,
    agreement.DiscountsChanged,
    agreement.MainsLaid,
    agreement.SetDiscountEnded,
    agreement.AddOnEnded,
    banking.BankAccount,
    banking.BankAccountEnded,
    banking.DebitFailed,
    consequences.MeterHandedOver,
    consequences.PayerFollowed,
    consequences.TermsFollowed,
    notices.NoticeGiven,
    notices.ShortFormsAgreed,
    payments.PaymentMethod,
    payments.PaymentPromised,
    payments.WrittenOff,
}
_OF_THE_ACCOUNT = {*MONEY, banking.DebitRequested, payments.SlipReported, consequences.PreviouslyInvoiced}


def boundary_before(last: Period, pricing: Pricing) -> Boundary | None:
    """Returns the latest boundary before that period. The rules that ask for the last reading thus always find one."""
    timeline, facts = pricing.timeline, pricing.timeline.facts
    ends = {term.end_month for term in timeline.terms}
    unsettling = {meter.date for kind in (supply.MeterExchanged, supply.CutOff) for meter in facts.of(kind)}
    for period in reversed(timeline.periods):
        curtailed = any(
            curtailment.date <= period.closed < last_day_of(curtailment) for curtailment in facts.of(supply.Curtailed)
        )
        regular = not (curtailed or period.estimated or period.cut_short or period.closed in unsettling)
        # A renewal is matched with its term by the month of the day before it.
        ends_a_term = period.cycle in ends and period.cycle == month_of(period.closed)
        if period.closed < last.closed and regular and (ends_a_term or not ends):
            return _boundary_at(period, pricing)
    return timeline.boundary


def _boundary_at(last: Period, pricing: Pricing) -> Boundary:
    timeline, day, start = pricing.timeline, last.closed, None
    if term := next((term for term in timeline.terms if term.end_month > last.cycle), None):
        waived = waived_peak_before(timeline, term, pricing.overages[term.number - 1]) or None
        figures = {name: getattr(term.agreed, name) for name in QUANTITIES}
        start = TermStart(
            number=term.number, starts=term.starts, end_month=term.end_month, waived_peak=waived, **figures
        )
    periods = [period for period in timeline.recent_periods() if period.closed <= day]
    return Boundary(
        day=day,
        index=last.closing_index,
        periods=tuple(
            PastPeriod(period.opened, period.closed, period.days, period.cycle, period.usage, period.estimated)
            for period in periods
            if period.cycle >= periods[-12:][0].cycle or period.cycle > last.cycle - 12
        ),
        term=start,
        supplied_since=timeline.supplied_since(day),
    )


def kept(contract: Contract, timeline: Timeline, opening: Opening, carried: Sequence[Demand]) -> tuple[Kept, Kept]:
    """Returns which facts and which documents stay. `carried` are the documents up to the opening's day that do."""
    facts = [fact for fact in timeline.facts if _still_matters(fact, timeline, opening)]
    documents = [document for document in contract.documents() if document.date > opening.day]
    needed = {id(record) for record in (*facts, *documents, *carried, *_looked_back_at(timeline, opening, carried))}
    if contract.has([payments.Voided]):  # A record that comes again after its void draws a warning.
        standing = {id(fact) for fact in timeline.facts}
        needed |= {
            id(fact) for _, fact in contract.placed_facts() if id(fact) not in standing and fact.date > opening.read
        }
    return (
        _versions(contract.events, contract.supposed, contract.version, needed),
        _versions(contract.issued, contract.drafts, contract.documents_version, needed),
    )


def _still_matters(fact: Fact, timeline: Timeline, opening: Opening) -> bool:
    kind, since = type(fact), opening.laid_out_from
    if kind in _LASTING or fact.date > opening.day:
        return True
    if kind is payments.Charged:  # A deposit waits for its return.
        return cast(payments.Charged, fact).kind.startswith("deposit")
    if kind is agreement.Renewed:
        return any(term.agreement is fact and term.end_month > month_of(since) for term in timeline.terms)
    if kind is agreement.Amended:
        terms = (term for term in timeline.terms if term.end_month > month_of(since))
        return any(amendment.record is fact for term in terms for amendment in term.amendments)
    if kind is payments.Waived and cast(payments.Waived, fact).kind == "floor":
        return month_of(fact.date) > month_of(since)
    return kind not in _OF_THE_ACCOUNT and cast(date, vars(fact).get("resumed", fact.date)) > since


def _looked_back_at(timeline: Timeline, opening: Opening, carried: Sequence[Demand]) -> Iterable[Fact]:
    """Returns the debit requests that later ones go by, their answers, and the payments that a new one may repeat."""
    facts, day = timeline.facts, opening.day
    numbers = {number for demand in carried for number in (demand.number, *vars(demand).get("aliases", ()))}
    requests = [
        request
        for request in facts.of(banking.DebitRequested)
        if any(invoice.number in numbers for invoice in request.invoices)
    ]
    requests += [request for request in mandates.recognised_requests(facts) if request.date <= day][-1:]
    days = {request.date for request in requests} | {lot.date for lot in opening.items.lots}
    paid = [
        payment
        for payment in facts.of(payments.PaymentReceived)
        if (day - payment.date).days < NEAR
        or payment.invoice in numbers
        or payment.bill in opening.bills
        or payment.date in days
    ]
    amounts = {(payment.date, payment.amount) for payment in paid}
    return [
        *requests,
        *paid,
        *(returned for returned in facts.of(payments.PaymentReturned) if (returned.paid, returned.amount) in amounts),
    ]


def _versions(stored: Sequence[Event], coming: Sequence[Record], last: int, needed: set[int]) -> Kept:
    versions = [event.version for event in stored if id(event.record) in needed]
    versions += [version for version, record in enumerate(coming, last + 1) if id(record) in needed]
    return Kept(tuple(versions), last + len(coming))
