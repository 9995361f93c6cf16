"""契約中途解約精算額 and 解約事務手数料: the price of leaving early, for a customer at fault."""

from collections import defaultdict
from decimal import Decimal

from domain.contract.basic_charge import basic_of
from domain.contract.checks.contradictions import plan_of
from domain.contract.terms import Term
from domain.money import ZERO, figure, truncate
from domain.months import Month, month_of, month_text
from domain.records.agreement import Ending, at_fault
from domain.records.labels import VALUE_LABELS
from domain.tariffs.rules import Fee, GeneralDifference, RemainingMonths
from projections.bills.curtailment import leave_to_agreement
from projections.bills.general_rates import apply_cap, general_difference
from projections.bills.tax import with_tax
from projections.bills.two_part import monthly_basic
from projections.pricing import Pricing
from projections.results import Charge
from projections.trace import SILENT, Name, Trace


def cancellation_charge(pricing: Pricing, ending: Ending) -> list[Charge]:
    rule, terms = pricing.edition_on(ending.date).cancellation, pricing.timeline.terms
    if not rule or not at_fault(ending):
        return []
    if isinstance(rule, Fee):
        return _fee(pricing, ending, rule)
    if terms[-1].complete:
        return []
    if isinstance(rule, GeneralDifference):
        return _general_difference(pricing, ending, rule, terms[-1])
    return _remaining_months(pricing, ending, rule, terms[-1])


def _fee(pricing: Pricing, ending: Ending, rule: Fee) -> list[Charge]:
    """Returns the cancellation fee. There is none in the last month of each term, or in the month after it."""
    timeline, why = pricing.timeline, pricing.trace()
    plan = plan_of(pricing.edition_on(ending.date), timeline.application)
    month = month_of(ending.date) - month_of(timeline.supply_started) + 1
    free = month >= rule.term_months and month % rule.term_months <= 1
    if free or ending.reason == "rebuilding" or (plan and plan.with_electricity):
        return []
    formula = f"{timeline.supply_started} – {ending.date}"
    why.step(
        "month_of_supply", rule.clause, formula, month, assumption="cancellation", uses=[ending, timeline.takeover]
    )
    why.step("cancellation", rule.clause, f"{rule.amount:,}", rule.amount)
    amount = with_tax(pricing.edition_on(ending.date), rule.amount, why, rule.tax_class)
    return [pricing.charge("cancellation", ending.date, amount, rule, why)]


def _general_difference(pricing: Pricing, ending: Ending, rule: GeneralDifference, term: Term) -> list[Charge]:
    if term.number or not pricing.timeline.negotiated_since:
        return []
    why = pricing.trace()
    why.step(
        "ended",
        rule.clause,
        Name(ending.reason, VALUE_LABELS[ending.reason]),
        ending.date,
        assumption="cancellation",
        uses=[ending],
    )
    charge = pricing.charge("cancellation", ending.date, None, rule, why)
    return [general_difference(pricing, charge, rule.factor, term.periods)]


def _remaining_months(pricing: Pricing, ending: Ending, rule: RemainingMonths, term: Term) -> list[Charge]:
    why, months = pricing.trace(), max(term.end_month - month_of(ending.date), 0)
    formula = f"{month_text(term.end_month)} − {month_text(month_of(ending.date))}"
    why.step("remaining_months", rule.clause, formula, months, assumption="cancellation", uses=[ending])
    edition, cycles = pricing.edition_on(ending.date), range(term.end_month - months + 1, term.end_month + 1)
    # One month stands for all that have its season. A season that falls back has no basic charge of this tariff's.
    own = [cycle for cycle in cycles if not edition.falls_back_in(cycle)]
    alike: dict[Decimal, list[Month]] = defaultdict(list)
    for cycle in own:
        alike[_monthly_loss(pricing, ending, rule, term, cycle, SILENT)].append(cycle)
    losses = [(_monthly_loss(pricing, ending, rule, term, some[0], why), len(some)) for some in alike.values()]
    factor = rule.other_retailer_factor if (pricing.timeline.sequel or ending).after == "other_retailer" else 1
    amount = truncate(sum(monthly * count for monthly, count in losses) * factor)
    parts = (f"{figure(monthly)} × {count}" + (f" × {factor}" if factor != 1 else "") for monthly, count in losses)
    why.step("cancellation", rule.clause, " + ".join(parts) or "0", amount, rounding="cut_yen")

    charge = pricing.charge("cancellation", ending.date, with_tax(edition, amount, why, rule.tax_class), rule, why)
    apply_cap(pricing, charge, rule.cap, term.periods)
    if rule.agreed_after_curtailment:
        leave_to_agreement(charge, term, term.end_month)
    return [charge]


def _monthly_loss(
    pricing: Pricing, ending: Ending, rule: RemainingMonths, term: Term, cycle: Month, why: Trace
) -> Decimal:
    """Returns the basic charge, less the successor's where the tariff counts that."""
    sequel = pricing.timeline.sequel or ending
    edition, basis, successor = pricing.edition_on(ending.date), rule.basis[sequel.after], sequel.successor
    application = pricing.timeline.application
    basic = monthly_basic(edition, application, term, cycle, why).amount
    if basis == "basic" or not successor:
        return basic
    if basis == "difference_if_less_gas" and sum(successor.monthly_usage) >= sum(term.quantities.monthly_usage):
        plans = f"{sum(successor.monthly_usage):,} ≥ {sum(term.quantities.monthly_usage):,}"
        why.step("basic_difference", rule.clause, plans, 0, uses=[sequel])
        return ZERO
    if sequel.after == "same_tariff":
        following = basic_of(edition, application, term.quantities.changed_by(successor), cycle).amount
    else:
        following = successor.monthly_basic or ZERO
    loss = max(basic - following, ZERO)
    why.step("basic_difference", rule.clause, f"{figure(basic)} − {figure(following)}", loss, uses=[sequel])
    return loss
