"""Why a bill or a charge should be looked at before it is invoiced, or its invoice corrected."""

from datetime import timedelta

from domain.contract.aggregate import Contract
from domain.contract.checks.objections import lacks_its_past
from domain.contract.checks.plausibility import doubtful_peaks, implausible
from domain.contract.checks.workings import disagreement
from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.months import month_of
from domain.price_slips import doubts, holding
from domain.records.base import SETTLEMENTS
from domain.reference import Reference
from domain.subsidies import unknown_subsidy
from domain.text import Text
from projections.bills.fuel import prices_used
from projections.results import Bill, Charge


def doubted_bill(bill: Bill, timeline: Timeline, reference: Reference, erased: Yen) -> Text | None:
    """Returns every reason, since one release answers them all. `erased` are the late charges that would go."""
    reasons = [
        doubted_price(bill, reference),
        unknown_subsidy(reference, bill.period.cycle) if bill.edition.subsidised else None,
        doubted_usage(bill, timeline),
        disagreement(bill.period),
        _erases(erased) if erased else None,
    ]
    if not (found := [reason for reason in reasons if reason]):
        return None
    return Text("; ".join(reason.en for reason in found), "。".join(reason.ja for reason in found))


def doubted_usage(bill: Bill, timeline: Timeline) -> Text | None:
    return implausible(timeline, next(at for at, period in enumerate(timeline.periods) if period is bill.period))


def _erases(late: Yen) -> Text:
    return Text(
        f"bills were paid late before they had an invoice, whose due date would erase {late:,} yen of late charges; "
        "if another system billed them, record taken_over with what it left unpaid",
        f"請求前の料金に支払の遅れがあり、いま請求すると延滞分の {late:,} 円が消えます。"
        "他のシステムで請求済みなら未収額を含めて引継ぎ (taken_over) を記録してください",
    )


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
        if (lacking := lacks_its_past(timeline)) and month_of(charge.date) <= timeline.terms[0].end_month + 1:
            return lacking
        periods = timeline.recent_periods()
        days = (period.closed for period in periods if timedelta() <= charge.date - period.closed < timedelta(days=365))
        return holding(reference, (reference.general_rates_on(charge.edition.supplier, day) for day in days))
    return None
