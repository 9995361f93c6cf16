"""Where a contract stands: its months against the plan, and its term against the year-end conditions."""

from dataclasses import replace
from datetime import date

from adapters import views
from adapters.usecases.contracts.paying import how_it_pays
from adapters.usecases.contracts.statements import replayed
from adapters.usecases.office import Office
from adapters.views import Json
from domain.contract.conditions import is_met
from domain.contract.contradictions import plan_of
from domain.contract.periods import Period
from domain.contract.terms import Term, cycle_of, expected_first_cycle
from domain.contract.timeline import Timeline
from domain.money import round_up
from domain.months import Month, last_day, month_text
from domain.records.agreement import SetDiscountEnded
from domain.text import Language
from projections.pricing import Pricing
from projections.receivables.standing import overdue
from projections.settlements.first_year import actual_profile
from projections.settlements.shortfalls import targets


def outlook(office: Office, contract: str, language: Language = "en") -> Json:
    """Its statement, with `particulars`, `months` and `year_end`. They are empty if no application stands."""
    known = replayed(office, contract)
    shown = {**views.statement(known.statement, language), "position": known.position}
    timeline, account = known.statement.timeline, known.statement.account
    if not timeline:
        return shown | {"particulars": None, "overdue": 0, "months": [], "year_end": []}
    running = timeline.terms and not timeline.ending
    pricing = Pricing(timeline, known.reference, explain=False)
    paying = how_it_pays(office, known.contract, timeline, known.position)
    return shown | {
        "particulars": _particulars(timeline, office.today, language)
        | _priced_by(pricing, office.today, language)
        | paying,
        "overdue": sum(debt.open for debt in overdue(account, office.today)),
        "months": _months(timeline),
        "year_end": _year_end(pricing, timeline.terms[-1]) if running else [],
    }


def _particulars(timeline: Timeline, today: date, language: Language) -> Json:
    application, ending = timeline.application, timeline.ending
    return {
        "customer": timeline.customer_on(today),
        "address": timeline.address_on(today),
        "site": application.site,
        "account": timeline.account_on(today),
        "tariff_name": timeline.edition.name(language),
        "supplier_name": timeline.edition.supplier_name(language),
        "starts": application.date.isoformat(),
        "ends": ending.date.isoformat() if ending else None,
        "ended": timeline.ended,
        "index": timeline.last_index()[1],
    }


def _priced_by(pricing: Pricing, today: date, language: Language) -> Json:
    timeline = pricing.timeline
    edition, application = pricing.edition_on(today), timeline.application
    plan, chosen = plan_of(edition, application), timeline.discounts_on(today)
    contracted = timeline.terms[-1].quantities if timeline.terms else application
    return {
        "plan_name": plan.name(language) if plan else None,
        "set_discount": application.set_discount and not timeline.facts.first(SetDiscountEnded),
        "discounts": [option.name(language) for name, option in edition.options.items() if name in chosen],
        **{name: getattr(contracted, name) or None for name in ("day_volume", "night_volume")},
    }


def _months(timeline: Timeline) -> list[Json]:
    """From the first cycle to the end of the running term."""
    start, periods = timeline.application.date, timeline.periods
    first = periods[0].cycle if periods else expected_first_cycle(start)
    last = periods[-1].cycle if periods else first - 1
    if timeline.terms:
        last = max(last, cycle_of(timeline.ending.date, start, periods) if timeline.ending else 0)
        last = last if timeline.ending else timeline.terms[-1].end_month
    return [_month(timeline, cycle) for cycle in range(first, last + 1)]


def _month(timeline: Timeline, cycle: Month) -> Json:
    usages = [period.usage for period in timeline.periods if period.cycle == cycle]
    term = next((term for term in timeline.terms if cycle <= term.end_month), None)
    peaks = [peak.record.flow for peak in term.peaks if peak.cycle == cycle] if term else []
    return {
        "month": month_text(cycle),
        "usage": sum(usages) if usages else None,
        "planned": term.quantities.planned(cycle) if term else None,
        "peak": max(peaks, default=None),
        "max_flow": term.quantities.max_flow if term else None,
        "limits": _limits(term) if term else [],
    }


def _limits(term: Term) -> list[Json]:
    """The lines above which a peak is charged for, and is charged for at once."""
    rule = term.edition.overage
    factors = filter(None, [rule.tolerance, rule.due_at_once_above]) if rule else ()
    return [{"percent": f"{(f * 100).normalize():f}", "flow": round_up(term.quantities.max_flow * f)} for f in factors]


def _year_end(pricing: Pricing, term: Term) -> list[Json]:
    """Supposes that the months to come go by the plan."""
    expected = replace(term, periods=[*term.periods, *_planned_periods(pricing.timeline, term)])
    edition = pricing.edition_on(last_day(term.end_month))
    volumes = {"used": sum(p.usage for p in term.periods), "expected": sum(p.usage for p in expected.periods)}
    rows = [
        {"kind": one.kind, "clause": one.rule.clause, "required": round_up(one.volume), "met": not one.missing}
        for one in targets(edition, expected)
    ]
    application = pricing.timeline.application
    if edition.first_year and application.negotiated and not term.number:
        figures = actual_profile(pricing, edition, expected)
        rows += [
            {
                "kind": "conditions_shortfall",
                "clause": c.clause,
                "required": None,
                "met": is_met(c, application, figures),
            }
            for c in edition.conditions
            if c.settled
        ]
    return [row | volumes for row in rows]


def _planned_periods(timeline: Timeline, term: Term) -> list[Period]:
    first = term.end_month - 11 if term.number else expected_first_cycle(timeline.application.date)
    return [
        Period(last_day(cycle - 1), day := last_day(cycle), day, day.day, cycle, usage=term.quantities.planned(cycle))
        for cycle in range(term.periods[-1].cycle + 1 if term.periods else first, term.end_month + 1)
    ]
