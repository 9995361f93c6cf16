"""Finds objections. One refuses a new record, but is only a warning if a later fact causes it.

A renewal under the floor is refused. A back-dated peak that puts an agreed renewal under the floor did happen,
so it is recorded, and the same objection becomes a warning.
"""

from collections.abc import Iterator

from domain.contract.checks.conditions import findings
from domain.contract.checks.quantity_objections import quantity_objections
from domain.contract.meters.fitted import unknown_meters
from domain.contract.terms import LONGEST_USUAL_PERIOD, usual_end
from domain.contract.timeline import Timeline
from domain.months import DAY, day_in, month_text, parse_month
from domain.problems import Problem, problem
from domain.records.agreement import Renewed
from domain.records.payments import Charged, Waived
from domain.text import Text


def objections(timeline: Timeline) -> Iterator[Problem]:
    """Gives every objection. Each is against the first of its records."""
    yield from quantity_objections(timeline)
    yield from _fixed_term(timeline)
    yield from _slip_fees(timeline)
    yield from _curtailments(timeline)
    yield from _unknown_bills(timeline)
    yield from unknown_meters(timeline.meters)
    for waiver in timeline.facts.of(Waived):
        if waiver.kind == "floor" and not any(t.edition.floor and t.ends_around(waiver.date) for t in timeline.terms):
            en, ja = "no term with a floor ends then", "その月に終わる、下限のある契約期間がありません"
            yield problem(waiver, en, ja, field="date")


def lapsed_conditions(timeline: Timeline) -> Iterator[Problem]:
    """Warns of an automatic renewal, or a contract that was taken over, whose latest term fails a condition."""
    application = timeline.application
    if lacking := lacks_its_past(timeline):
        yield Problem(lacking, "end_month", None, application.contract)
    for term in timeline.terms[-1:]:
        if term.agreement is None or (term.number == 0 and timeline.takeover):
            for found in findings(term.edition, application, term.quantities, only_unmet=True):
                message = Text(
                    f"the term from {term.starts} fails a condition: {found.demand.en}",
                    f"{term.starts} からの契約期間は適用条件を満たしていません: {found.demand.ja}",
                )
                yield Problem(message, found.field, found.clause, application.contract)


def lacks_its_past(timeline: Timeline) -> Text | None:
    """Says so if a term was taken over in its middle without its earlier months, which its settlements need."""
    term, takeover = timeline.terms[0] if timeline.terms else None, timeline.takeover
    if not (term and takeover and timeline.moved_in) or term.number or term.cycles >= 12 or timeline.terms[2:]:
        return None
    if takeover.supply_started and takeover.supply_started >= term.starts - DAY * LONGEST_USUAL_PERIOD:
        return None
    first, last = month_text(term.end_month - 11), month_text(term.months.start - 1)
    en, ja = ("", "") if takeover.supply_started else (", or give supply_started", "か当初の需給開始日")
    return Text(
        f"the term lacks its months from {first} to {last}; record them as old_reading{en}",
        f"契約期間のうち {first}〜{last} の実績がありません。旧システムの検針実績{ja}を記録してください",
    )


def _fixed_term(timeline: Timeline) -> Iterator[Problem]:
    """Objects to an end month that the tariff's fixed term does not allow.

    Until the first reading is known, the month may be one off.
    """
    application, periods, rule = timeline.application, timeline.periods, timeline.edition.term
    if not rule or not rule.fixed or not timeline.terms or timeline.boundary:
        return
    end, unread = (
        usual_end(application, periods, timeline.edition),
        not periods or periods[0].gap or periods[0].cut_short,
    )
    off = timeline.terms[0].end_month - end
    if (off if timeline.moved_in else abs(off)) > bool(unread):
        record = (
            application if application.end_month else timeline.facts.first(Renewed) or timeline.ending or application
        )
        en, ja = (
            f"the tariff fixes the first term, which ends in {month_text(end)}",
            f"最初の契約期間は約款により {month_text(end)} までです",
        )
        yield problem(record, en, ja, field="end_month" if record is application else "date", clause=rule.clause)


def _slip_fees(timeline: Timeline) -> Iterator[Problem]:
    rule = timeline.edition.slip_fee
    if not rule or not rule.since:
        return
    since = parse_month(rule.since)
    first = next((period.closed for period in timeline.recent_periods() if period.cycle == since), day_in(since, 1))
    for fee in timeline.facts.of(Charged):
        if fee.kind == "slip_fee" and fee.date < first:
            en, ja = (
                f"no slip fee is charged before the reading of {rule.since}",
                f"払込書発行手数料は {rule.since} 検針分からです",
            )
            yield problem(fee, en, ja, field="date", clause=rule.since_clause or rule.clause)


def _curtailments(timeline: Timeline) -> Iterator[Problem]:
    for term in timeline.terms:
        for curtailed, cycle in {spell.record: spell.cycle for spell in reversed(term.curtailments)}.items():
            if curtailed.average_reduction > (flow := term.in_cycle(cycle).max_flow):
                en = f"{curtailed.average_reduction} is more than the contracted flow, {flow}"
                ja = f"{curtailed.average_reduction} は契約最大時間流量 {flow} を超えています"
                clause = term.edition.curtailment.clause if term.edition.curtailment else None
                yield problem(curtailed, en, ja, field="average_reduction", clause=clause)


def _unknown_bills(timeline: Timeline) -> Iterator[Problem]:
    bills = timeline.bill_days()
    for record in timeline.paying():
        if record.bill and record.bill not in bills:
            yield problem(
                record, f"no bill closes on {record.bill}", f"{record.bill} に締めた料金がありません", field="bill"
            )
