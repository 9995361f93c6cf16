"""Where a contract stands: its months against the plan, and its term against the year-end conditions."""

from datetime import date

from adapters import views
from adapters.usecases.contracts.paying import how_it_pays
from adapters.usecases.contracts.statements import replayed
from adapters.usecases.office import Office
from adapters.views import Json
from domain.contract.checks.contradictions import plan_of
from domain.contract.meters.schedule import next_reading
from domain.contract.takeover import past_peaks
from domain.contract.terms import Term, cycle_of, expected_first_cycle
from domain.contract.timeline import Timeline
from domain.money import round_up
from domain.months import DAY, Month, month_text
from domain.records.agreement import SetDiscountEnded
from domain.reference import Reference
from domain.text import Language
from projections.commitments import commitments, progress
from projections.pricing import Pricing
from projections.receivables.standing import overdue


def outlook(office: Office, contract: str, language: Language = "en") -> Json:
    """Returns its statement, with `particulars`, `months` and `year_end`. They are empty if no application stands."""
    known = replayed(office, contract)
    shown = {**views.statement(known.statement, language), "position": known.position}
    timeline, account = known.statement.timeline, known.statement.account
    if not timeline:
        return shown | {"particulars": None, "overdue": 0, "months": [], "year_end": [], "running_term": None}
    running = None if timeline.ending else timeline.running_term
    pricing = Pricing(timeline, known.reference, explain=False)
    paying = how_it_pays(office, known.contract, timeline, known.position)
    return shown | {
        "particulars": _particulars(timeline, known.reference, office.today, language)
        | _priced_by(pricing, office.today, language)
        | paying,
        "overdue": sum(debt.open for debt in overdue(account, office.today)),
        "months": _months(timeline),
        "year_end": _year_end(timeline, running, known.reference) if running else [],
        "running_term": timeline.terms.index(timeline.running_term) if timeline.running_term else None,
    }


def _particulars(timeline: Timeline, reference: Reference, today: date, language: Language) -> Json:
    application, ending, stopped = timeline.application, timeline.ending, timeline.ended or timeline.cut_off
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
        "cut_off": timeline.cut_off_since and timeline.cut_off_since.isoformat(),
        "index": timeline.last_index()[1],
        "phone": timeline.detail_on("phone", today),
        "route": timeline.detail_on("route", today),
        "route_order": timeline.detail_on("route_order", today),
        "meters": [
            {"number": meter.number(), "expiry": meter.expiry, "index": meter.last_index()[1]}
            for meter in (timeline.meters[0], *timeline.beside())
        ],
        "next_reading": None if stopped else next_reading(timeline).expected(reference)[1].isoformat(),
        "next_period": (timeline.periods[-1].last_day + DAY).isoformat() if timeline.periods else None,
    }


def _priced_by(pricing: Pricing, today: date, language: Language) -> Json:
    timeline = pricing.timeline
    edition, application = pricing.edition_on(today), timeline.application
    plan, chosen = plan_of(edition, application), timeline.discounts_on(today)
    contracted = timeline.running_term.quantities if timeline.running_term else application
    return {
        "plan_name": plan.name(language) if plan else None,
        "set_discount": application.set_discount and not timeline.facts.first(SetDiscountEnded),
        "discounts": [option.name(language) for name, option in edition.options.items() if name in chosen],
        **{name: getattr(contracted, name) or None for name in ("day_volume", "night_volume")},
    }


def _months(timeline: Timeline) -> list[Json]:
    """Returns the months from the first cycle to the end of the running term."""
    start, periods = timeline.application.date, timeline.recent_periods()
    first = periods[0].cycle if periods else expected_first_cycle(start)
    last = periods[-1].cycle if periods else first - 1
    if timeline.terms:
        last = max(last, cycle_of(timeline.ending.date, start, periods) if timeline.ending else 0)
        last = last if timeline.ending else timeline.terms[-1].end_month
    return [_month(timeline, cycle) for cycle in range(first, last + 1)]


def _month(timeline: Timeline, cycle: Month) -> Json:
    usages = [period.usage for period in timeline.recent_periods() if period.cycle == cycle]
    earlier = [period for period in timeline.past if period.cycle == cycle]
    term = None if earlier else next((term for term in timeline.terms if cycle <= term.end_month), None)
    peaks = (
        [peak.record.flow for peak in term.peaks if peak.cycle == cycle]
        if term
        else [peak.flow for peak in past_peaks(earlier)]
    )
    return {
        "month": month_text(cycle),
        "usage": sum(usages) if usages else None,
        "planned": term.planned(cycle) if term else None,
        "peak": max(peaks, default=None),
        "max_flow": term.in_cycle(cycle).max_flow if term else None,
        "limits": _limits(term, cycle) if term else [],
    }


def _limits(term: Term, cycle: Month) -> list[Json]:
    """Returns the flow above which a peak is charged for, and the one above which that is at once."""
    rule, flow = term.edition.overage, term.in_cycle(cycle).max_flow
    factors = filter(None, [rule.tolerance, rule.due_at_once_above]) if rule else ()
    return [{"percent": f"{(f * 100).normalize():f}", "flow": round_up(flow * f)} for f in factors]


def _year_end(timeline: Timeline, term: Term, reference: Reference) -> list[Json]:
    so_far = progress(term)
    volumes = {"used": so_far.used, "expected": so_far.projected}
    return [commitment._asdict() | volumes for commitment in commitments(timeline, term, reference)]
