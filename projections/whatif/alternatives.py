"""The supplier's other plans and tariffs, each priced over the same coming year."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from domain.contract.aggregate import Contract
from domain.contract.change import mid_term_change
from domain.money import Yen
from domain.months import DAY
from domain.problems import Problem, Refused
from domain.records.agreement import Cancelled
from domain.records.labels import FIELD_LABELS
from domain.text import Text
from projections.bills.general_rates import general_total
from projections.forecast import Outlook, expected_usage
from projections.pricing import Pricing
from projections.statement import Statement, replay
from projections.trace import SILENT
from projections.whatif.overlay import Overlay

GENERAL = Text("General rates", "一般料金")


@dataclass(frozen=True, slots=True)
class Alternative:
    name: Text
    changes: dict[str, Any]
    """What `--set` takes to price it in detail. Empty for the contract as it is."""
    yearly: Yen | None = None
    switching: Yen = 0
    """What cancelling this contract for it would cost now."""
    refusal: Problem | None = None


def alternatives(known: Overlay, outlook: Outlook) -> list[Alternative]:
    """Prices each alternative.

    The contract as it is comes first. It needs at least one reading, from whose day the year runs.
    """
    timeline = known.timeline
    last, staying = timeline.periods[-1], known.copy()
    staying.extend(expected_usage(timeline, outlook), outlook, last.cycle + 12)
    statement = replay(staying.contract, staying.reference)
    charges = sum(charge.owed for charge in statement.charges if charge.date > last.closed)
    bills = [bill for bill in statement.bills if bill.date > last.closed]
    if statement.blocked:
        return []

    edition = known.reference.edition_near(timeline.application.tariff, last.closed)
    plan = edition.price.plan(timeline.application.plan)
    found = [_priced(known, outlook, name, changes) for name, changes in _candidates(known)]
    if (general := general_total(Pricing(timeline, staying.reference, False), bills, "", SILENT)) is not None:
        found.append(Alternative(GENERAL, {}, general, _leaving_for_general_rates(known)))
    as_it_is = Alternative(plan.name if plan else edition.name, {}, sum(bill.amount for bill in bills) + charges)
    return [as_it_is, *sorted(found, key=lambda one: (one.yearly is None, one.yearly))]


def _candidates(known: Overlay) -> Iterator[tuple[Text, dict[str, Any]]]:
    timeline, reference = known.timeline, known.reference
    application, day = timeline.application, timeline.periods[-1].closed + DAY
    for tariff in sorted(reference.editions):
        edition = reference.edition_on(tariff, day)
        if not edition or edition.supplier != timeline.edition.supplier:
            continue
        changes = {} if tariff == application.tariff else {"tariff": tariff}
        if not edition.price.plans:
            yield from [(edition.name, changes)] if changes else ()
            continue
        electricity = application.electricity_plan
        for key, plan in edition.price.plans.items():
            discount = electricity is not None and plan.takes_set_discount_with(electricity)
            same = not changes and (key, discount) == (
                application.plan or edition.price.implied_plan,
                application.set_discount,
            )
            if not same and (electricity or not plan.with_electricity):
                name = plan.name if len(edition.price.plans) > 1 else edition.name
                yield name, {**changes, "plan": key, "set_discount": discount}


def _priced(known: Overlay, outlook: Outlook, name: Text, changes: dict[str, Any]) -> Alternative:
    timeline, leaving = known.timeline, known.copy()
    last = timeline.periods[-1]
    starts = last.last_day + DAY
    try:
        cancelled, applied = mid_term_change(timeline, known.reference, starts=starts, successor="new", changes=changes)
        successor = Overlay(Contract(applied.contract), known.reference)
        successor.add([applied])
        leaving.cancel(cancelled)
    except Refused as refusal:
        return Alternative(name, changes, refusal=_with_its_field(refusal.problems[0]))
    successor.extend(expected_usage(timeline, outlook), outlook, last.cycle + 12)
    statement = replay(successor.contract, successor.reference)
    if statement.blocked:
        return Alternative(name, changes, refusal=Problem(statement.blocked[0].reason))
    return Alternative(name, changes, statement.total, _added(known, leaving))


def _with_its_field(found: Problem) -> Problem:
    """Puts the field's name before a message that lacks it.

    A condition's demand names what it measures. A bare "is required" does not.
    """
    if found.clause or found.field not in FIELD_LABELS:
        return found
    label, said = FIELD_LABELS[found.field], found.message
    return replace(found, message=Text(f"{label.en}: {said.en}", f"{label.ja}: {said.ja}"))


def _leaving_for_general_rates(known: Overlay) -> Yen:
    leaving, day = known.copy(), known.timeline.periods[-1].closed
    leaving.cancel(Cancelled(contract=known.contract.id, date=day, reason="customer_request", after="general"))
    return _added(known, leaving)


def _added(known: Overlay, leaving: Overlay) -> Yen:
    def charged(statement: Statement) -> Yen:
        return sum(charge.amount or 0 for charge in statement.charges if charge.status not in ("pending", "waived"))

    return charged(replay(leaving.contract, leaving.reference)) - charged(replay(known.contract, known.reference))
