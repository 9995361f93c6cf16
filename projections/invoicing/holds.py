"""Why a bill or a charge should be looked at before it is invoiced, or its invoice corrected."""

from datetime import timedelta

from domain.contract.aggregate import Contract
from domain.contract.plausibility import doubtful_peaks
from domain.contract.timeline import Timeline
from domain.price_slips import doubts, holding
from domain.records.base import SETTLEMENTS
from domain.reference import Reference
from domain.text import Text
from projections.bills.fuel import prices_used
from projections.results import Bill, Charge


def doubted_price(bill: Bill, reference: Reference) -> Text | None:
    if not doubts(reference):
        return None
    editions = [bill.edition, *filter(None, [bill.fallback])]
    subsidy = reference.subsidy(bill.period.cycle, bill.edition.tariff)
    published = (reference.editions[edition.tariff][edition.date] for edition in editions)
    return holding(reference, [*published, *prices_used(editions[-1], bill.period, reference), subsidy])


def doubted_charge(charge: Charge, contract: Contract, timeline: Timeline, reference: Reference) -> Text | None:
    if charge.kind == "overage":
        unchecked = {id(event.record) for event in contract.events if not event.door}
        for peak, reason in doubtful_peaks(timeline):
            if peak.date == charge.date and id(peak) not in unchecked:
                return reason
    elif charge.kind in SETTLEMENTS and timeline.terms:
        periods = timeline.recent_periods()
        days = (one.closed for one in periods if timedelta() <= charge.date - one.closed < timedelta(days=365))
        return holding(reference, (reference.general_rates_on(charge.edition.supplier, day) for day in days))
    return None
