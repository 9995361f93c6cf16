"""A contract that another system began: what it billed counts toward settlements, and is never invoiced again."""

from dataclasses import replace
from datetime import date

from domain.contract.periods import Period
from domain.holidays import due_date
from domain.money import ZERO, contained_tax
from domain.records.agreement import EarlierItem, TakenOver
from projections.pricing import Pricing
from projections.results import Bill, Charge, Receivable


def as_billed(pricing: Pricing, takeover: TakenOver, period: Period, computed: Bill | None) -> Bill | None:
    """An earlier bill as the takeover states it. Without a computed one to lean on, that takes its unit price too."""
    stated = _stated(takeover, "bill", period.closed)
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
    due = due_date(period.closed, edition.due.days)
    return Bill(period, edition, stated.unit_price, ZERO, ZERO, 0, ZERO, stated.amount, stated.amount, tax, due)


def charged_earlier(takeover: TakenOver | None, kind: str, day: date) -> int | None:
    stated = _stated(takeover, kind, day) if takeover else None
    return stated.amount if stated else None


def was_charged(takeover: TakenOver, charge: Charge) -> bool:
    """A pending overage that falls due after the takeover is ours to charge, unless the takeover lists it."""
    if _stated(takeover, charge.kind, charge.date):
        return True
    return charge.status != "pending" and (charge.arose or charge.date) <= takeover.date


def open_items(pricing: Pricing, takeover: TakenOver) -> list[Receivable]:
    items = []
    for item in takeover.earlier:
        edition = pricing.edition_on(item.date)
        due, late_under = item.due or due_date(item.date, edition.due.days), edition if item.kind == "bill" else None
        items.append(Receivable(item.kind, item.date, due, item.amount, late_under, paid=item.amount - item.unpaid))
    return items


def _stated(takeover: TakenOver, kind: str, day: date) -> EarlierItem | None:
    return next((item for item in takeover.earlier if (item.kind, item.date) == (kind, day)), None)
