"""Objections to the quantities that an application, a renewal or an amendment states."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from domain.contract.checks.conditions import findings
from domain.contract.checks.contradictions import after_the_end
from domain.contract.terms import carried_over, flow_by_the_meter, lowered_quantities
from domain.contract.timeline import Timeline
from domain.months import DAY, month_of, month_text, months_later
from domain.problems import Problem, overrulable, problem
from domain.records.agreement import Amended, Renewed
from domain.records.consequences import TermsFollowed

_READING_DAYS_MOVE = timedelta(days=5)


def quantity_objections(timeline: Timeline) -> Iterator[Problem]:
    yield from _unmet_conditions(timeline)
    yield from _renewals(timeline)
    yield from _measured_renewals(timeline)
    yield from _amendments(timeline)
    yield from _successor_floor(timeline)


def _unmet_conditions(timeline: Timeline) -> Iterator[Problem]:
    application = timeline.application
    if any(getattr(application, field) is None for field in timeline.edition.required_fields):
        return
    for term in timeline.spans():
        agreement, edition = (term.agreement, term.edition) if term else (application, timeline.edition)
        if agreement and not (term and agreement is application and timeline.takeover):
            for found in findings(edition, application, term.agreed if term else None, only_unmet=True):
                yield problem(agreement, found.demand.en, found.demand.ja, field=found.field, clause=found.clause)


def _renewals(timeline: Timeline) -> Iterator[Problem]:
    for old, new in pairwise(timeline.terms):
        if new.agreement and old.floor and old.edition.floor and new.agreed.max_flow < old.binding_floor:
            flow, peak = new.agreed.max_flow, old.floor.record
            en = f"the renewal at {flow} is below the floor of {peak.flow}, the peak of {peak.date}"
            ja = f"更新後の流量 {flow} が下限 {peak.flow}（{peak.date} の実績）を下回っています"
            yield problem(new.agreement, en, ja, peak, field="max_flow", clause=old.edition.floor.clause)
    for renewed in timeline.facts.of(Renewed):
        if timeline.ending and timeline.terms and not any(term.agreement is renewed for term in timeline.terms):
            yield after_the_end(renewed, timeline.ending)


def _measured_renewals(timeline: Timeline) -> Iterator[Problem]:
    """Objects to a renewal whose quantities are not the measured ones.

    Where the tariff measures a renewal's quantities, other ones need a reason. A month not yet read may have any.
    """
    application = timeline.application
    for old, new in pairwise(timeline.terms):
        rule, renewed = new.edition.term, new.agreement
        if not (rule and rule.plan_follows_usage and renewed) or renewed.override:
            continue
        measured, stated = carried_over(old, new.edition, application), new.agreed
        read = (period.cycle for period in old.periods[-12:] if not period.gap and period.cycle > old.end_month - 12)
        if cycle := next((cycle for cycle in read if stated.planned(cycle) != measured.planned(cycle)), None):
            month, used, planned = month_text(cycle), measured.planned(cycle), stated.planned(cycle)
            en = f"the renewal's plan is last year's usage, which was {used:,} m³ in {month}, not {planned:,}"
            ja = f"更新後の契約月別使用量は前年の実績です。{month} の実績は {planned:,} ではなく {used:,} m³ です"
            yield problem(renewed, *overrulable(en, ja), field="monthly_usage", clause=rule.plan_clause or rule.clause)
        if rule.load_meter and stated.max_flow not in (measured.max_flow, flow_by_the_meter(application)):
            en = f"the renewal's flow goes by the meter, which gives {measured.max_flow}, not {stated.max_flow}"
            ja = f"更新後の流量はメーターの能力か実績で決まり、{stated.max_flow} ではなく {measured.max_flow} です"
            yield problem(renewed, *overrulable(en, ja), field="max_flow", clause=rule.load_meter.clause)


def _amendments(timeline: Timeline) -> Iterator[Problem]:
    application, placed = timeline.application, set()
    for term in timeline.terms:
        edition, before = term.edition, term.agreed
        for cycle, amended, after in term.amendments:
            placed.add(id(amended))
            for name in lowered_quantities(before, after):
                fall = f"{amended.date}: {getattr(before, name):,} → {getattr(after, name):,}"
                en = f"an amendment cannot lower it ({fall}); less takes a new contract: `yakkan change`"
                ja = f"契約量の変更では減らせません（{fall}）。新しい契約への切替 (change) が必要です"
                yield problem(amended, en, ja, field=name, clause=getattr(edition.cancellation, "clause", None))
            for found in findings(edition, application, after, only_unmet=True):
                yield problem(amended, found.demand.en, found.demand.ja, field=found.field, clause=found.clause)
            rule, peaks = edition.term, [peak.record.flow for peak in term.peaks if peak.cycle < cycle]
            least = flow_by_the_meter(application) or max(peaks, default=0)
            if rule and rule.plan_follows_usage and rule.load_meter and (amended.max_flow or least) < least:
                en, ja = f"is below the {least} that the meter gives", f"メーターによる流量 {least} を下回っています"
                yield problem(amended, en, ja, field="max_flow", clause=rule.load_meter.clause)
            before = after
    for amended in timeline.facts.of(Amended):
        if timeline.ending and amended.date > timeline.ending.date:
            yield after_the_end(amended, timeline.ending)
        elif timeline.terms and id(amended) not in placed:
            end = month_text(timeline.terms[-1].end_month)
            en = f"lies after the term, which ends in {end}; a new term's quantities are recorded with renewed"
            ja = f"契約期間（{end} まで）より後です。次期の契約量は契約の更新 (renewed) で記録してください"
            yield problem(amended, en, ja, field="date")


def misdated_amendments(timeline: Timeline) -> Iterator[Problem]:
    """Refuses an amendment that is not dated on a period's first day.

    A reading that later comes a few days off is usual, and moves the amendment with it.
    """
    for amended in timeline.facts.of(Amended):
        if first := nearest_first_day(timeline, amended.date):
            en = f"must be a period's first day, such as {first}"
            yield problem(amended, en, f"{first} など、料金算定期間の初日にしてください", field="date")


def nearest_first_day(timeline: Timeline, day: date) -> date | None:
    """Returns None if a period begins on that day, or may well do so."""
    known = [timeline.application.date, *(period.closed + DAY for period in timeline.periods)]
    ahead = range(1, month_of(day) - month_of(known[-1]) + 3)
    nearest = min([*known, *(months_later(known[-1] - DAY, n) + DAY for n in ahead)], key=lambda one: abs(one - day))
    return None if abs(nearest - day) <= (timedelta() if nearest in known else _READING_DAYS_MOVE) else nearest


def _successor_floor(timeline: Timeline) -> Iterator[Problem]:
    """Objects to a successor on the same tariff whose flow is below the floor, in mid-term too."""
    application, rule, followed = timeline.application, timeline.edition.floor, timeline.facts.first(TermsFollowed)
    flow, floor = application.max_flow, followed and followed.floor
    if rule and flow and floor and flow < floor:
        en = f"the next contract's flow of {flow} is below the floor of {floor} that the last term's peak set"
        ja = f"新しい契約の流量 {flow} が、前の契約期間の実績による下限 {floor} を下回っています"
        yield problem(application, en, ja, field="max_flow", clause=rule.clause)
