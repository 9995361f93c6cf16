"""The settlements that a term is heading for, by the real rules over the months that remain at its pace."""

from typing import cast

from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.events import Decision
from domain.money import Yen
from domain.problems import Refused, problem
from domain.records.agreement import Amended, Cancelled
from domain.records.base import SETTLEMENTS, Fact
from domain.records.consequences import SuccessorMade
from domain.records.supply import MeterRead
from domain.reference import Reference
from projections.forecast import AT_PACE, expected_usage, forecast_readings, with_forecast_fuel
from projections.results import Charge
from projections.statement import Statement, replay


def at_the_terms_end(contract: Contract, timeline: Timeline, reference: Reference) -> Statement:
    """Returns the statement as it will be after the running term's last reading. Raises `Refused` past a limit."""
    term = timeline.running_term
    assert term
    through = term.end_month + 12 * term.complete
    readings = forecast_readings(timeline, expected_usage(timeline, AT_PACE), through)
    return replay(contract.supposing(readings), with_forecast_fuel(reference, timeline, AT_PACE, through))


def in_sight(timeline: Timeline, foreseen: Statement) -> list[Charge]:
    """Returns the settlements that the readings to come would bring, and an overage that is pending."""
    read = timeline.last_read[0]
    return [
        charge
        for charge in foreseen.charges
        if charge.kind in SETTLEMENTS
        and charge.status != "waived"
        and (charge.status == "pending" or (charge.arose or charge.date) > read)
    ]


def shed_by(before: Contract, decision: Decision, reference: Reference) -> Yen:
    """Returns by how much a successor or an amendment lowers the year-end in sight, and adds a warning of that."""
    causes = [record for record in decision.records if type(record) in (Amended, Cancelled, SuccessorMade)]
    was = before.best_timeline(reference) if causes else None
    if not (was and was.terms) or (was.sequel and was.sequel.successor):
        return 0
    after = before.supposing(decision.records)
    becomes = cast(Timeline, after.best_timeline(reference))
    if becomes.ending and (becomes.terms[-1].complete or not (becomes.sequel and becomes.sequel.successor)):
        return 0

    def changes_it(fact: Fact) -> bool:
        final = isinstance(fact, MeterRead) and fact.final
        return final or fact is becomes.ending or any(fact is cause for cause in causes)

    kept = 0 if becomes.ending else _year_end(after, reference)
    if (shed := _year_end(after.without(changes_it), reference) - kept) <= 0:
        return 0
    en = f"this sheds {shed:,} yen of year-end settlements that the term is heading for at its pace"
    ja = f"今期のペースで見込まれる年間の精算額 {shed:,} 円が、この変更で発生しなくなります"
    decision.warnings.append(problem(causes[0], en, ja))
    return shed


def _year_end(contract: Contract, reference: Reference) -> Yen:
    try:
        timeline = contract.timeline(reference)
        charges = in_sight(timeline, at_the_terms_end(contract, timeline, reference)) if timeline else []
    except Refused:
        return 0
    return sum(charge.amount or 0 for charge in charges if charge.kind != "overage")
