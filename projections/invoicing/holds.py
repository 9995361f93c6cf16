"""Why a bill or a charge should be looked at before it is invoiced, or its invoice corrected."""

from datetime import timedelta

from domain.contract.aggregate import Contract
from domain.contract.plausibility import doubtful_peaks
from domain.contract.timeline import Timeline
from domain.price_slips import doubts, holding
from domain.records.base import SETTLEMENTS
from domain.reference import Reference
from domain.text import Text
from projections.bills.fuel import window_end
from projections.results import Bill, Charge


def doubted_price(bill: Bill, reference: Reference) -> Text | None:
    if not doubts(reference):
        return None
    edition, window = bill.edition, window_end(bill.edition, bill.period)
    fuels = [reference.fuel.get((window, fuel)) for fuel in edition.fuel.weights]
    subsidy = reference.subsidy(bill.period.cycle, edition.tariff)
    return holding(reference, [reference.editions[edition.tariff][edition.date], *fuels, subsidy])


def doubted_charge(charge: Charge, contract: Contract, timeline: Timeline, reference: Reference) -> Text | None:
    if charge.kind == "overage":
        unchecked = {id(event.record) for event in contract.events if not event.door}
        for peak, reason in doubtful_peaks(timeline):
            if peak.date == charge.date and id(peak) not in unchecked:
                return reason
    elif charge.kind in SETTLEMENTS and timeline.terms:
        days = (one.closed for one in timeline.periods if timedelta() <= charge.date - one.closed < timedelta(days=365))
        return holding(reference, (reference.general_rates_on(charge.edition.supplier, day) for day in days))
    return None
