"""Says on a document how it will be paid: what the bank will be asked for, and how to pay any rest."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

from domain.contract.timeline import Timeline
from domain.holidays import LEAD_DAYS, next_debit_day
from domain.money import Yen
from domain.months import parse_month
from domain.records.billing.documents import DocumentIssued, Slip
from domain.records.collecting.slips import ACCEPTED_FOR, LARGEST_SLIP
from domain.records.labels import VALUE_LABELS
from domain.records.payments import Charged
from domain.reference import Reference

Debited = Callable[[date], bool]
"""Tells whether a mandate that stands covers the contract's bill of that day."""


def debit_day(reference: Reference, supplier: str, today: date) -> date | None:
    if not (collector := reference.collectors.get(supplier)) or not collector.debit_day:
        return None
    lead = reference.setting("debit_lead_days")
    return next_debit_day(today, collector.debit_day, LEAD_DAYS if lead is None else lead)


def ways(draft: DocumentIssued, asked: Yen, by_debit: Yen, timeline: Timeline, reference: Reference) -> dict[str, Any]:
    """Returns the draft's fields. A combined account pays its covering statement, which has no slip."""
    rest, agent, slip = asked - by_debit, reference.agents.get(draft.supplier), None
    if agent and 0 < rest <= LARGEST_SLIP and not draft.combined and timeline.method_on(draft.date) == "slip":
        slip = Slip(agent=agent, last_day=(draft.due or draft.date) + ACCEPTED_FOR)
    pay = {way: yen for way, yen in (("debit", by_debit), ("slip" if slip else "transfer", rest)) if yen}
    return {
        "pay": pay,
        "slip": slip,
        "debit_on": debit_day(reference, draft.supplier, draft.date) if by_debit else None,
    }


def slip_fees(drafts: Sequence[DocumentIssued], reference: Reference) -> Iterator[Charged]:
    """Gives the office's fee for each slip that comes with a bill, if the tariff has one and a slip can hold it."""
    yen = reference.setting("slip_fee")
    for draft in drafts:
        if yen and draft.slip and draft.pay and draft.bill and draft.kind == "invoice":
            rule = reference.edition_near(draft.tariff, draft.edition).slip_fee
            begun = rule and parse_month(draft.bill.month) >= parse_month(rule.since or draft.bill.month)
            if (
                begun
                and draft.pay["slip"] + yen <= LARGEST_SLIP
                and all(line.kind != "slip_fee" for line in draft.lines)
            ):
                note = VALUE_LABELS["slip_fee"].ja
                yield Charged(contract=draft.contract, date=draft.lines[0].date, kind="slip_fee", amount=yen, note=note)
