"""The replay: every rule over one contract. Statement, invoice, explanation and what-if all come from here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import cast

from domain.contract.aggregate import Contract
from domain.contract.meters.beside import awaits
from domain.contract.meters.periods import Period
from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.problems import Problem, Refused
from domain.records.billing.documents import DocumentIssued
from domain.reference import Reference
from domain.text import Text
from projections.bills import takeover
from projections.bills.bill import bill_for
from projections.pricing import Pricing
from projections.receivables.account import Account, owed_of
from projections.receivables.debts import Owed
from projections.results import Bill, Blocked, CannotPrice, Charge, Status
from projections.settlements.add_ons import add_on_charges
from projections.settlements.cancellation import cancellation_charge
from projections.settlements.discretion import apply_discretion
from projections.settlements.due_dates import charge_due_date
from projections.settlements.escaped import escaped
from projections.settlements.first_year import first_year_settlement
from projections.settlements.mains_works import mains_charge
from projections.settlements.operator_charges import operator_charges
from projections.settlements.overage import overages
from projections.settlements.shortfalls import shortfalls
from projections.trace import SILENT

AWAITS_FINAL_READING = Text("the cancellation waits for its final reading", "解約の最終検針を待っています")


@dataclass(slots=True)
class Statement:
    """`timeline` is None if no application stands, or the facts known then do not fit together."""

    contract: str
    account: Account
    timeline: Timeline | None = None
    bills: list[Bill] = field(default_factory=list)
    charges: list[Charge] = field(default_factory=list)
    blocked: list[Blocked] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def total(self) -> Yen:
        owed = sum([bill.amount for bill in self.bills]) + sum([charge.owed for charge in self.charges])
        return self.account.past.total + owed

    def earlier_bill_on(self, day: date) -> Bill | None:
        """Returns one that an earlier system made, as these rules work it out."""
        pricing = self.account.entries.pricing
        return pricing.worked_out.get(day) if pricing else None

    def bill_on(self, day: date) -> Bill | None:
        return next((bill for bill in self.bills if bill.date == day), None)


def replay(contract: Contract, reference: Reference, *, explain: bool = False) -> Statement:
    """Works out a contract's statement. With `explain`, every bill and charge carries its steps."""
    blocked = []
    try:
        if timeline := contract.timeline(reference):
            return statement_of(timeline, reference, explain=explain)
    except Refused as refusal:  # A position in the middle of an import, or an edition corrected under a contract.
        blocked = [Blocked.by(refusal, min(fact.date for fact in contract.facts()))]
    account = Account(contract.facts(), contract.documents(), reference, blocked=[one.date for one in blocked])
    return Statement(contract.id, account, blocked=blocked)


def statement_of(timeline: Timeline, reference: Reference, *, explain: bool = False) -> Statement:
    pricing = Pricing(timeline, reference, explain, price=_add_bill)
    for period in timeline.periods:
        if not pricing.has_closed("bill", period.closed):
            _add_bill(pricing, period)
    if timeline.ending and not timeline.ended:
        pricing.blocked.append(Blocked(timeline.ending.date, AWAITS_FINAL_READING))
    if timeline.half_read:
        pricing.blocked.append(Blocked(timeline.half_read, awaits(timeline.meters[0])))
    bills, charges = list(pricing.bills.values()), _charges(pricing)
    if taken_over := timeline.takeover:
        bills = [bill for bill in bills if bill.date > taken_over.date]
        charges = [charge for charge in charges if not takeover.was_charged(timeline.facts, taken_over, charge)]
    for charge in charges:
        charge.due = charge_due_date(pricing, charge)

    owed = [Owed(bill.item, "bill", bill.date, bill.due, bill.amount, bill.edition) for bill in bills]
    owed += map(owed_of, charges)
    blocked = sorted(pricing.blocked, key=lambda blocked: blocked.date)
    days = [one.date for one in blocked]
    account = Account(timeline.facts, timeline.documents, reference, owed=owed, blocked=days, pricing=pricing)
    charges = _in_order([*_undecided(pricing), *charges, *account.late_charges])
    return Statement(
        timeline.application.contract, account, timeline, bills, charges, blocked, escaped(pricing, charges)
    )


def with_drafts(statement: Statement, drafts: Sequence[DocumentIssued]) -> Statement:
    """Returns the statement as it will be once the drafts are issued.

    Documents change no price, so only the account is made again.
    """
    documents, timeline = [*statement.account.documents, *drafts], statement.timeline
    account, late = (
        statement.account.with_documents(documents),
        {id(charge) for charge in statement.account.late_charges},
    )
    charges = _in_order([*(charge for charge in statement.charges if id(charge) not in late), *account.late_charges])
    return replace(
        statement, account=account, charges=charges, timeline=timeline and replace(timeline, documents=documents)
    )


def _in_order(charges: list[Charge]) -> list[Charge]:
    return sorted(charges, key=lambda charge: (charge.date, charge.kind, charge.variant))


def _add_bill(pricing: Pricing, period: Period) -> None:
    timeline, taken_over = pricing.timeline, pricing.timeline.takeover
    term, bill, missing = timeline.term_of(period), None, None
    try:
        bill = bill_for(period, term, timeline, pricing.reference, pricing.trace())
    except CannotPrice as error:
        missing = error
    earlier = taken_over and period.closed <= taken_over.date
    if taken_over and earlier:
        pricing.worked_out |= {period.closed: bill} if bill else {}
        bill = takeover.as_billed(pricing, period, bill)
    if bill:
        bill.customer = timeline.customer_on(period.closed)
        pricing.bills[period.closed] = bill
    elif missing and (term or not earlier):  # Without terms, nothing rests on an earlier bill.
        pricing.blocked.append(Blocked.by(missing, period.closed, period.cycle))


def _charges(pricing: Pricing) -> list[Charge]:
    timeline, found, settled = pricing.timeline, operator_charges(pricing), []
    overage: list[Charge] = []
    for term in timeline.terms:
        overage = (
            pricing.attempt(term.peaks[0].record.date, partial(overages, pricing, term, overage)) if term.peaks else []
        )
        pricing.overages[term.number] = overage
        settled += overage
        if term.complete and not pricing.has_closed("bill", term.periods[-1].closed):
            for year_end in (shortfalls, first_year_settlement):
                found += pricing.attempt(term.periods[-1].closed, partial(year_end, pricing, term))
    if timeline.ending and timeline.ended and (timeline.periods or not timeline.moved_in):
        for on_leaving in (cancellation_charge, mains_charge):
            found += pricing.attempt(timeline.ending.date, partial(on_leaving, pricing, timeline.ending))
    found += pricing.attempt(timeline.application.date, partial(add_on_charges, pricing))
    if taken_over := timeline.takeover:
        found += pricing.attempt(taken_over.date, partial(takeover.estimates_made_good, pricing, taken_over))
    settled += [apply_discretion(charge, timeline.facts) for charge in found]
    return [
        charge
        for charge in settled
        if (charge.amount != 0 or charge.computed) and not pricing.has_closed(charge.kind, charge.date)
    ]


def _undecided(pricing: Pricing) -> list[Charge]:
    opening = pricing.timeline.opening
    return [
        Charge(kind, day, amount, pricing.edition_on(day), clause, tax_class, SILENT, cast(Status, status))
        for kind, day, amount, clause, tax_class, status in (opening.past.undecided if opening else ())
    ]
