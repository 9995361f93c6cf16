"""初年度単位料金精算額 and 適用条件未達精算額: a negotiated first year is held to what really happened."""

from domain.conditions import Profile, is_met, planned_profile, profile
from domain.tariffs.edition import Edition
from domain.tariffs.prices import TwoPartPrice
from domain.terms import Term
from projections.bills import bill_for
from projections.books import Books
from projections.curtailment import leave_to_agreement
from projections.general import general_difference, margin
from projections.results import Charge
from projections.shortfalls import peak_season_usage
from projections.trace import SILENT
from projections.two_part import table_for


def actual_profile(books: Books, edition: Edition, term: Term) -> Profile:
    """With no peak on record, the contracted flow stands in."""
    flow = max((peak.record.flow for peak in term.peaks), default=0) or term.quantities.max_flow
    annual = sum(period.usage for period in term.periods)
    return profile(edition, books.timeline.application, annual=annual, peak_season=peak_season_usage(term), flow=flow)


def first_year_settlement(books: Books, term: Term) -> list[Charge]:
    """For a complete term. Failing the conditions replaces the settlement of the table."""
    application, day, why = books.timeline.application, term.periods[-1].closed, books.trace()
    edition = books.edition_on(day)
    rule, price = edition.first_year, edition.price
    if not rule or term.number or not application.negotiated or not isinstance(price, TwoPartPrice):
        return []
    bills, actual = books.bills_of(term.periods), actual_profile(books, edition, term)
    facts = [*(period.facts[-1] for period in term.periods), *(peak.record for peak in term.peaks)]
    figures = f"{actual.monthly_average:,} m³; × {actual.flow_multiple:,}; {actual.load_factor}%"
    why.step("actual_year", rule.clause, figures, actual.annual_usage, reading="first_year", uses=facts)

    if failed := [c.clause for c in edition.conditions if c.settled and not is_met(c, application, actual)]:
        why.step("unmet_conditions", rule.conditions_clause, figures, ", ".join(failed))
        charge = books.charge("conditions_shortfall", day, None, rule, why, clause=rule.conditions_clause)
        general_difference(books, charge, rule.factor, term.periods)
    else:
        agreed = table_for(price, application, planned_profile(edition, application, term.quantities), SILENT)
        table = table_for(price, application, actual, why)
        if not any(price.tables[table][season] > unit for season, unit in price.tables[agreed].items()):
            return []
        repriced = [bill_for(b.period, term, books.timeline, books.reference, table=table).unsubsidised for b in bills]
        why.step("repriced", rule.clause, " + ".join(f"{amount:,}" for amount in repriced), sum(repriced))
        amount = margin(sum(repriced), rule.factor, bills, "first_year_rate", rule.clause, why)
        charge = books.charge("first_year_rate", day, amount, rule, why)
    leave_to_agreement(charge, term, term.end_month)
    return [charge]
