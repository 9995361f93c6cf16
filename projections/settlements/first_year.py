"""初年度単位料金精算額 and 適用条件未達精算額: a negotiated first year is held to what really happened."""

from domain.contract.basic_charge import table_of
from domain.contract.checks.conditions import Profile, is_met, profile
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.records.agreement import Applied
from domain.tariffs.edition import Edition
from domain.tariffs.prices import TwoPartPrice
from projections.bills.bill import bill_for
from projections.bills.curtailment import leave_to_agreement
from projections.bills.general_rates import general_difference, margin
from projections.bills.two_part import table_for
from projections.pricing import Pricing
from projections.results import Charge
from projections.settlements.shortfalls import peak_season_usage
from projections.trace import SILENT


def is_held_to_its_year(timeline: Timeline, term: Term) -> bool:
    return not term.number and term.cycles >= 12 and timeline.negotiated_since is not None


def actual_profile(application: Applied, edition: Edition, term: Term) -> Profile:
    """Returns the term's real usage and peak. With no peak on record, the contracted flow stands in."""
    flow = max((peak.record.flow for peak in term.peaks), default=0) or term.over_the_year.max_flow
    annual = sum(period.usage for period in term.periods)
    return profile(edition, application, annual=annual, peak_season=peak_season_usage(term), flow=flow)


def earns_a_dearer_table(edition: Edition, application: Applied, term: Term, actual: Profile) -> bool:
    price = edition.price
    if not (isinstance(price, TwoPartPrice) and price.choices):
        return False
    agreed = {table_of(edition, application, term.in_cycle(cycle)) for cycle in term.months}
    table, rates = table_for(price, application, actual, SILENT), price.all_rates
    return any(rates[table, season].unit > own.unit for (name, season), own in rates.items() if name in agreed)


def first_year_settlement(pricing: Pricing, term: Term) -> list[Charge]:
    """Settles a complete first term. Failing the conditions replaces the settlement of the table."""
    application, day, why = pricing.timeline.application, term.periods[-1].closed, pricing.trace()
    edition = pricing.edition_on(day)
    rule, price = edition.first_year, edition.price
    if not (rule and is_held_to_its_year(pricing.timeline, term) and isinstance(price, TwoPartPrice)):
        return []
    bills, actual = pricing.bills_of(term.periods), actual_profile(application, edition, term)
    facts = [*(period.facts[-1] for period in term.periods), *(peak.record for peak in term.peaks)]
    figures = f"{actual.monthly_average:,} m³; × {actual.flow_multiple:,}; {actual.load_factor}%"
    why.step("actual_year", rule.clause, figures, actual.annual_usage, assumption="first_year", uses=facts)

    if failed := [c.clause for c in edition.conditions if c.settled and not is_met(c, application, actual)]:
        why.step("unmet_conditions", rule.conditions_clause, figures, ", ".join(failed))
        charge = pricing.charge("conditions_shortfall", day, None, rule, why, clause=rule.conditions_clause)
        general_difference(pricing, charge, rule.factor, term.periods)
    else:
        if not earns_a_dearer_table(edition, application, term, actual):
            return []
        table = table_for(price, application, actual, why)
        repriced = [
            bill_for(b.period, term, pricing.timeline, pricing.reference, table=table).unsubsidised for b in bills
        ]
        why.step("repriced", rule.clause, " + ".join(f"{amount:,}" for amount in repriced), sum(repriced))
        amount = margin(sum(repriced), rule.factor, bills, "first_year_rate", rule.clause, why)
        charge = pricing.charge("first_year_rate", day, amount, rule, why)
    leave_to_agreement(charge, term, term.end_month)
    return [charge]
