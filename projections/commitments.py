"""Where a term's gas stands against what the customer promised. It takes volumes alone, and prices nothing."""

from dataclasses import replace
from typing import NamedTuple

from domain.contract.checks.conditions import is_met
from domain.contract.meters.periods import Period
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.money import round_up
from domain.months import Month, last_day, month_text
from domain.records.base import ChargeKind
from domain.records.billing.documents import TermProgress
from domain.reference import Reference
from projections.settlements.first_year import actual_profile, earns_a_dearer_table, is_held_to_its_year
from projections.settlements.shortfalls import targets

WHOLE_MONTH = 25
"""Days. A shorter period says little about a month's usage."""


class Commitment(NamedTuple):
    """One that a year-end settlement enforces, with whether the term's pace meets it."""

    kind: ChargeKind
    clause: str
    required: int | None
    """m³, where it is a volume."""
    met: bool


def at_pace(term: Term, cycles: range) -> dict[Month, int]:
    """Returns each cycle's plan, times the share of its plan that the term has used so far."""
    whole = [period for period in term.periods if period.days >= WHOLE_MONTH and not period.gap]
    used, planned = sum(period.usage for period in whole), sum(term.planned(period.cycle) for period in whole)
    return {cycle: term.planned(cycle) * used // planned if planned else term.planned(cycle) for cycle in cycles}


def progress(term: Term) -> TermProgress:
    used = sum(period.usage for period in term.periods)
    return TermProgress(
        end_month=month_text(term.end_month),
        used=used,
        planned=sum(map(term.planned, term.usage_by_cycle)),
        projected=used + sum(_coming(term).values()),
        needed=max(term.scaled(term.quantities.take_or_pay) - used, 0),
    )


def commitments(timeline: Timeline, term: Term, reference: Reference) -> list[Commitment]:
    coming = (
        Period(last_day(cycle - 1), day := last_day(cycle), day, day.day, cycle, usage=usage)
        for cycle, usage in _coming(term).items()
    )
    whole, application = replace(term, periods=[*term.periods, *coming]), timeline.application
    edition = reference.edition_near(application.tariff, last_day(term.end_month))
    found = [
        Commitment(target.kind, target.rule.clause, round_up(target.volume), not target.missing)
        for target in targets(edition, whole)
    ]
    if (rule := edition.first_year) and is_held_to_its_year(timeline, term):
        figures = actual_profile(application, edition, whole)
        settled = (condition for condition in edition.conditions if condition.settled)
        found += [
            Commitment("conditions_shortfall", condition.clause, None, is_met(condition, application, figures))
            for condition in settled
        ]
        dearer = earns_a_dearer_table(edition, application, whole, figures)
        found.append(Commitment("first_year_rate", rule.clause, None, not dearer))
    return found


def _coming(term: Term) -> dict[Month, int]:
    return at_pace(term, range(term.periods[-1].cycle + 1, term.end_month + 1) if term.periods else term.months)
