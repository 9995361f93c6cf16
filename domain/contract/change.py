"""A change of flow, plan or tariff in mid-term: a cancellation and its linked successor, made together."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from domain.contract.basic_charge import basic_of
from domain.contract.checks.quantity_objections import nearest_first_day
from domain.contract.terms import (
    QUANTITIES,
    Quantities,
    carried_over,
    cycle_of,
    first_amended_cycle,
    lowered_quantities,
)
from domain.contract.timeline import Timeline
from domain.months import DAY, month_of
from domain.problems import Refused, problem
from domain.records.agreement import Amended, Applied, Cancelled, NameChanged, SetDiscountEnded, Successor
from domain.records.base import After
from domain.records.parsing import parse_model
from domain.records.supply import MeterAdded
from domain.reference import Reference
from domain.tariffs.prices import TwoPartPrice

NOT_INHERITED = {
    "account",
    "end_month",
    "new_supply",
    "negotiated",
    "mains_works",
    "override",
    "note",
    "reference",
    "carried_over",
}


def restated(
    application: Applied, changes: Mapping[str, Any], reference: Reference, *, drop: set[str] | None = None
) -> Applied:
    """Returns the application with other values. Under another tariff it loses the fields that mean nothing there."""
    data = application.model_dump(exclude_defaults=True, exclude=drop)
    edition = reference.edition_near(str(changes.get("tariff", application.tariff)), application.date)
    kept = {name: value for name, value in data.items() if name in edition.application_fields}
    if edition.tariff != application.tariff:
        kept["discounts"] = [name for name in kept.get("discounts", ()) if name in edition.options]
        kept["plan"] = kept.get("plan") if kept.get("plan") in edition.price.plans else None
    return parse_model(Applied, {name: value for name, value in {**kept, **changes}.items() if value is not None})


def last_day_before(timeline: Timeline, starts: date) -> date:
    """Returns the cancellation's date, for a successor that starts on this day."""
    return starts - DAY if timeline.edition.periods.reading_day == "closes" else starts


def mid_term_change(
    timeline: Timeline,
    reference: Reference,
    *,
    starts: date,
    successor: str,
    changes: Mapping[str, Any],
    index: int | None = None,
    unavoidable: bool = False,
) -> tuple[Cancelled, Applied]:
    """Returns the cancellation and the successor's application.

    The successor inherits whatever `changes` leaves out. Without a reading at the change, it needs an `index`.
    """
    old, ends = timeline.application, last_day_before(timeline, starts)
    if starts <= old.date:
        raise Refused.because(
            f"must be after the start, {old.date}", f"供給開始日 {old.date} より後にしてください", field="from"
        )
    if changes.keys() == {"discounts"}:
        en = "changes without a new contract: record discounts_changed"
        raise Refused.because(en, "契約を改めずに変更できます。discounts_changed を記録してください", field="discounts")
    closing = next((period for period in timeline.periods if period.closed == ends), None)
    if index is None and not closing:
        en, ja = f"is needed, since there is no reading on {ends}", f"{ends} の検針がないため指定してください"
        raise Refused(
            problem(Cancelled(contract=old.contract, date=ends, reason="customer_request"), en, ja, field="index")
        )
    opening = closing.closing_index if closing and index is None else index
    opening = next((swap.new_index for swap in timeline.meters[0].exchanges if swap.date == ends), opening)
    standing = old.model_copy(update=as_it_stands(timeline, reference, ends))
    link = {"contract": successor, "date": starts, "index": opening, "replaces": old.contract, "site": old.site}
    new = restated(standing, {**changes, **link}, reference, drop=NOT_INHERITED)

    after, following = sequel_of(timeline, new, reference)
    fields = {"index": index, "unavoidable": unavoidable, "after": after, "successor": following}
    return parse_model(Cancelled, {"contract": old.contract, "date": ends, "reason": "customer_request", **fields}), new


def sequel_of(timeline: Timeline, new: Applied, reference: Reference) -> tuple[After, Successor | None]:
    """Returns what a cancellation must say of the contract that follows it."""
    edition = reference.edition_near(new.tariff, new.date)
    after: After = "same_tariff" if new.tariff == timeline.application.tariff else "other_tariff"
    if edition.supplier != timeline.edition.supplier:
        return "other_retailer", None
    if not (timeline.terms and isinstance(edition.price, TwoPartPrice)):
        return "general" if timeline.terms else after, None
    planned = Quantities.of(new)
    if after == "same_tariff":
        volumes = new.model_dump(include={"day_volume", "night_volume"})
        return after, Successor(monthly_usage=planned.monthly_usage, max_flow=planned.max_flow or 1, **volumes)
    basic = basic_of(edition, new, planned, month_of(new.date) + 1).amount
    return after, Successor(monthly_usage=planned.monthly_usage, monthly_basic=basic)


def can_be_amended(timeline: Timeline, changes: Mapping[str, Any], starts: date) -> bool:
    """Tells whether the change needs no new contract: it is of quantities alone, from a period's first day, and
    lowers no basic charge.
    """
    cycle = first_amended_cycle(starts, timeline.application.date, timeline.periods)
    term = next((term for term in timeline.terms if cycle <= term.end_month), None)
    if not term or not changes.keys() - {"override"} <= {*QUANTITIES} or nearest_first_day(timeline, starts):
        return False
    stated = parse_model(Amended, {**changes, "contract": timeline.application.contract, "date": starts})
    return not lowered_quantities(before := term.in_cycle(cycle), before.changed_by(stated))


def at_the_site(timeline: Timeline, day: date) -> dict[str, Any]:
    """Returns the application's fields about the first meter and its route, as they stand at the end of that day."""
    first = timeline.meters[0]
    route = {"route": timeline.detail_on("route", day), "route_order": timeline.detail_on("route_order", day)}
    return route | {"meter": first.number(day), "meter_digits": first.digits(day + DAY), "meter_expiry": first.expiry}


def meters_left(ended: Timeline, successor: Applied) -> list[MeterAdded]:
    """Returns the further meters that the next contract at the site begins with."""
    if not (beside := ended.beside()):
        return []
    if gap := ended.periods[-1].gap if ended.periods else None:
        en, ja = (
            f"{gap.en}; first record its reading of that day, marked final",
            f"{gap.ja}。先にその日の検針を最終検針として記録してください",
        )
        raise Refused.because(en, ja, field="index")
    return [
        MeterAdded(
            contract=successor.contract,
            date=successor.date,
            meter=meter.number() or "",
            index=meter.last_index()[1],
            meter_digits=meter.digits(),
            meter_expiry=meter.expiry,
        )
        for meter in beside
    ]


def as_it_stands(timeline: Timeline, reference: Reference, day: date) -> dict[str, Any]:
    """Returns the application's fields that later facts have overtaken."""
    facts, application = timeline.facts, timeline.application
    standing = {"address": timeline.address_on(day), "phone": timeline.detail_on("phone", day)} | at_the_site(
        timeline, day
    )
    for renamed in facts.of(NameChanged):
        if renamed.date <= day:
            standing |= {"customer": renamed.customer, "customer_kana": renamed.customer_kana}
    if any(notice.date <= day for notice in facts.of(SetDiscountEnded)):
        standing["set_discount"] = False
    # A discount for a contract's first months does not begin again with its successor.
    options = reference.edition_near(application.tariff, day).options
    standing["discounts"] = tuple(
        name for name in timeline.discounts_on(day) if name in options and not options[name].months
    )
    if timeline.terms:
        cycle = cycle_of(day + DAY, application.date, timeline.periods)
        term = next((term for term in timeline.terms if cycle <= term.end_month), None)
        last = timeline.terms[-1]
        quantities = (
            term.in_cycle(cycle)
            if term
            else carried_over(last, reference.edition_near(application.tariff, day), application)
        )
        standing |= {name: getattr(quantities, name) for name in QUANTITIES if getattr(application, name) is not None}
    return standing
