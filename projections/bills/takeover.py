"""A contract that another system began: what it billed counts toward settlements, and is never invoiced again."""

from dataclasses import replace
from datetime import date

from domain.contract.facts import Facts
from domain.contract.meters.periods import Period
from domain.contract.takeover import old_item
from domain.contract.timeline import Timeline
from domain.money import ZERO, contained_tax
from domain.months import DAY
from domain.records.consequences import EstimateMadeGood
from domain.records.takeover import TakenOver
from projections.bills.bill import bill_for
from projections.pricing import Pricing
from projections.results import Bill, Charge


def as_billed(pricing: Pricing, period: Period, computed: Bill | None) -> Bill | None:
    """Returns an earlier bill as the takeover states it.

    Without a computed one to lean on, that takes its unit price too.
    """
    stated = old_item(pricing.timeline.facts, "bill", period.closed)
    if not stated:
        return computed
    edition = pricing.edition_on(period.closed)
    tax = contained_tax(stated.amount, edition.tax.percent)
    if computed:
        unsubsidised = stated.amount + computed.unsubsidised - computed.amount
        unit_price = stated.unit_price or computed.unit_price
        return replace(computed, amount=stated.amount, unsubsidised=unsubsidised, tax=tax, unit_price=unit_price)
    if stated.unit_price is None:
        return None
    due = edition.due.after(period.closed)
    return Bill(period, edition, stated.unit_price, ZERO, ZERO, 0, ZERO, stated.amount, stated.amount, tax, due)


def charged_earlier(facts: Facts, kind: str, day: date) -> int | None:
    stated = old_item(facts, kind, day)
    return stated.amount if stated else None


def was_charged(facts: Facts, takeover: TakenOver, charge: Charge) -> bool:
    """Tells whether the old system has already made this charge.

    A pending overage that falls due after the takeover is ours to charge, unless the takeover lists it.
    """
    if old_item(facts, charge.kind, charge.date):
        return True
    return charge.status != "pending" and (charge.arose or charge.date) <= takeover.date


def estimates_made_good(pricing: Pricing, takeover: TakenOver) -> list[Charge]:
    """Returns the charges that make the old system's estimates good.

    The other system billed an estimate that a later reading has shared out anew. Its bill cannot get a note.
    """
    timeline, charges = pricing.timeline, []
    for period in timeline.periods:
        estimated = period.resettled_from
        if period.closed > takeover.date or estimated is None or not _made_good_since(timeline, period, takeover):
            continue
        term, why = timeline.term_of(period), pricing.trace()
        now, then = (
            bill_for(replace(period, usage=n), term, timeline, pricing.reference) for n in (period.usage, estimated)
        )
        clause, amount = now.edition.periods.clause, now.amount - then.amount
        why.step(
            "usage",
            clause,
            f"{estimated:,} → {period.usage:,}",
            period.usage,
            assumption="estimates",
            uses=period.facts,
        )
        why.step("estimate_made_good", clause, f"{now.amount:,} − {then.amount:,}", amount, uses=[takeover])
        charge = Charge("estimate_made_good", period.closed, amount, now.edition, clause, "taxable", why)
        charge.arose = takeover.date + DAY
        charges.append(charge)
    return charges


def _made_good_since(timeline: Timeline, period: Period, takeover: TakenOver) -> bool:
    """Tells whether the real reading came after the takeover. Otherwise the other system has dealt with it."""
    real = next((one for one in timeline.periods if one.closed >= period.closed and not one.estimated), None)
    return not real or real.closed > takeover.date or isinstance(real.facts[-1], EstimateMadeGood)
