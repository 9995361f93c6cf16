"""附帯サービス料金: a support pack's monthly fee, once its free months are over."""

from domain.contract.checks.contradictions import plan_of
from domain.months import day_in, month_of
from domain.records.agreement import AddOnEnded
from projections.bills.tax import with_tax
from projections.pricing import Pricing
from projections.results import Charge


def add_on_charges(pricing: Pricing) -> list[Charge]:
    """Returns the monthly charges through the month of the latest reading, of the cancellation, or in which the
    customer ended the pack.
    """
    timeline = pricing.timeline
    plan = plan_of(timeline.edition, timeline.application)
    if not plan or not plan.add_on or not timeline.periods:
        return []
    last = timeline.ending.date if timeline.ending and timeline.ended else timeline.periods[-1].closed
    if ended := timeline.facts.first(AddOnEnded):
        last = min(last, ended.date)
    # Before a takeover's application the pack ran under the previous system.
    started, charges = month_of(timeline.supply_started), []
    first = month_of(timeline.opening.read) + 1 if timeline.opening else month_of(timeline.application.date)
    for month in range(first, month_of(last) + 1):
        day, number = day_in(month, 1), month - started + 1
        rule = pricing.edition_on(day).add_on
        if rule and number >= rule.from_month:
            why = pricing.trace()
            uses = [timeline.application, timeline.takeover]
            why.step("month_of_supply", rule.clause, f"{timeline.supply_started} – {day}", number, uses=uses)
            why.step("add_on", rule.clause, f"{number} ≥ {rule.from_month}", rule.monthly, assumption="add_on")
            amount = with_tax(pricing.edition_on(day), rule.monthly, why, rule.tax_class)
            charges.append(pricing.charge("add_on", day, amount, rule, why))
    return charges
