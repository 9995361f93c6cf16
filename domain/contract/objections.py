"""What refuses a record when it arrives, but only warns once a later fact has made it so.

A renewal under the floor is refused. A back-dated peak that puts an agreed renewal under the floor did happen,
so it is recorded, and the same objection becomes a warning.
"""

from collections.abc import Iterator
from itertools import pairwise

from domain.contract.conditions import findings
from domain.contract.contradictions import after_the_end
from domain.contract.timeline import Timeline
from domain.problems import Problem, problem
from domain.records.agreement import Renewed
from domain.records.payments import PaymentReceived, Waived, WrittenOff
from domain.text import Text


def objections(timeline: Timeline) -> Iterator[Problem]:
    """Each stands against its first record."""
    yield from _unmet_conditions(timeline)
    yield from _renewals(timeline)
    yield from _curtailments(timeline)
    yield from _unknown_bills(timeline)
    for waiver in timeline.facts.of(Waived):
        if waiver.kind == "floor" and not any(t.edition.floor and t.ends_around(waiver.date) for t in timeline.terms):
            en, ja = "no term with a floor ends then", "その月に終わる、下限のある契約期間がありません"
            yield problem(waiver, en, ja, field="date")


def lapsed_conditions(timeline: Timeline) -> Iterator[Problem]:
    """An automatic renewal, or a contract that was taken over, goes on although its latest term fails a condition."""
    application = timeline.application
    for term in timeline.terms[-1:]:
        if term.agreement is None or (term.number == 0 and timeline.takeover):
            for found in findings(term.edition, application, term.quantities, only_unmet=True):
                message = Text(
                    f"the term from {term.starts} fails a condition: {found.demand.en}",
                    f"{term.starts} からの契約期間は適用条件を満たしていません: {found.demand.ja}",
                )
                yield Problem(message, found.field, found.clause, application.contract)


def _unmet_conditions(timeline: Timeline) -> Iterator[Problem]:
    application = timeline.application
    for term in timeline.spans():
        agreement, edition = (term.agreement, term.edition) if term else (application, timeline.edition)
        if agreement and not (term and agreement is application and timeline.takeover):
            for found in findings(edition, application, term.quantities if term else None, only_unmet=True):
                yield problem(agreement, found.demand.en, found.demand.ja, field=found.field, clause=found.clause)


def _renewals(timeline: Timeline) -> Iterator[Problem]:
    for old, new in pairwise(timeline.terms):
        if new.agreement and old.floor and old.edition.floor and new.quantities.max_flow < old.binding_floor:
            flow, peak = new.quantities.max_flow, old.floor.record
            en = f"the renewal at {flow} is below the floor of {peak.flow}, the peak of {peak.date}"
            ja = f"更新後の流量 {flow} が下限 {peak.flow}（{peak.date} の実績）を下回っています"
            yield problem(new.agreement, en, ja, peak, field="max_flow", clause=old.edition.floor.clause)
    for renewed in timeline.facts.of(Renewed):
        if timeline.ending and timeline.terms and not any(term.agreement is renewed for term in timeline.terms):
            yield after_the_end(renewed, timeline.ending)


def _curtailments(timeline: Timeline) -> Iterator[Problem]:
    for term in timeline.terms:
        for _, curtailed in term.curtailments:
            if curtailed.average_reduction > (flow := term.quantities.max_flow):
                en = f"{curtailed.average_reduction} is more than the contracted flow, {flow}"
                ja = f"{curtailed.average_reduction} は契約最大時間流量 {flow} を超えています"
                clause = term.edition.curtailment.clause if term.edition.curtailment else None
                yield problem(curtailed, en, ja, field="average_reduction", clause=clause)


def _unknown_bills(timeline: Timeline) -> Iterator[Problem]:
    facts = timeline.facts
    bills = {period.closed for period in timeline.periods}
    bills.update(item.date for item in (timeline.takeover.earlier if timeline.takeover else ()))
    paying: list[PaymentReceived | WrittenOff] = [*facts.of(PaymentReceived), *facts.of(WrittenOff)]
    for record in paying:
        if record.bill and record.bill not in bills:
            yield problem(
                record, f"no bill closes on {record.bill}", f"{record.bill} に締めた料金がありません", field="bill"
            )
