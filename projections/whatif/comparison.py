"""A scenario's answer: the contract as it is, beside the contract as it would be."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.change import last_day_before
from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.months import DAY, Month, month_of
from domain.problems import Problem, Refused
from domain.records.agreement import Cancelled, NewQuantities
from domain.records.base import Fact
from domain.records.parsing import parse_model
from domain.reference import Reference
from domain.text import Text
from projections.forecast import expected_usage, reading_days
from projections.statement import Statement, replay
from projections.whatif.overlay import Overlay, with_reference_data
from projections.whatif.scenario import Scenario


@dataclass(frozen=True, slots=True)
class Side:
    statements: list[Statement]
    """The contract's, then any successor's."""
    forecast_after: date
    reference: Reference

    @property
    def total(self) -> Yen:
        return sum(statement.total for statement in self.statements)


@dataclass(frozen=True, slots=True)
class Comparison:
    name: str
    before: Side
    after: Side
    assumptions: list[Text]
    warnings: list[Problem]
    neighbours: Sequence[tuple[Statement, Statement]] = ()
    """Before and after, the other contracts at its site that the scenario touches."""
    changes_on: date | None = None
    """The day of a change from a date, a renewal or a cancellation."""
    stops_at_change: bool = False

    @property
    def difference(self) -> Yen:
        return self.after.total - self.before.total

    @property
    def comparable(self) -> bool:
        """False if one side has more blocked bills, which the difference would mistake for savings."""
        before, after = (sum(len(s.blocked) for s in side.statements) for side in (self.before, self.after))
        return before == after


def compare(
    contract: Contract,
    reference: Reference,
    scenario: Scenario,
    *,
    explain: bool = False,
    changed: Reference | None = None,
    neighbours: Sequence[Contract] = (),
) -> Comparison:
    """Replays a scenario beside the contract as it is.

    `changed` is the reference with the scenario's data, where the caller has it already.
    """
    if scenario.starts and (scenario.cancel or not scenario.changes):
        raise Refused.because(
            "needs set, and cannot go with cancel", "変更する項目が必要です。解約とは併用できません", field="from"
        )
    cancelled = None
    if scenario.cancel:
        cancelled = parse_model(Cancelled, {"reason": "customer_request", **scenario.cancel, "contract": contract.id})
    dated = (record.date for record in scenario.add if isinstance(record, Cancelled | NewQuantities))
    changes_on = cancelled.date if cancelled else scenario.starts or max(dated, default=None)

    before, after = (
        Overlay(contract, reference),
        Overlay(contract, changed or with_reference_data(reference, scenario.add), neighbours=neighbours),
    )
    for name in scenario.remove:
        after.remove(name)
    if scenario.changes and not scenario.starts:
        after.amend(scenario.changes)
    after.add([record for record in scenario.add if isinstance(record, Fact)])
    if cancelled:
        after.carry_on()

    ends = cancelled.date if cancelled else scenario.starts and last_day_before(after.timeline, scenario.starts)
    if through := _horizon(scenario, after, ends):
        known = before.timeline  # Both sides forecast the same gas.
        before.extend(expected_usage(known, scenario.baseline_outlook), scenario.baseline_outlook, through)
        after.extend(expected_usage(known, scenario.outlook), scenario.outlook, through)
    if cancelled:
        after.cancel(cancelled)
    elif scenario.starts:
        after.change(scenario.changes, scenario.starts, new_contract=scenario.new_contract)
    after.contract.timeline(after.reference)  # A removal alone may have left facts that do not fit together.
    pairs = zip(neighbours, after.neighbours, strict=True)
    moved = [(replay(was, reference), replay(becomes, reference)) for was, becomes in pairs if becomes.supposed]
    stops = bool(changes_on and _stops_at(before.timeline, ends or changes_on - DAY))
    sides = side(before, explain), side(after, explain)
    return Comparison(scenario.name, *sides, after.assumptions, after.warnings, moved, changes_on, stops)


def side(overlay: Overlay, explain: bool = False) -> Side:
    contracts = filter(None, [overlay.contract, overlay.successor])
    return Side(
        [replay(contract, overlay.reference, explain=explain) for contract in contracts],
        overlay.forecast_after,
        overlay.reference,
    )


def _stops_at(unchanged: Timeline, day: date) -> bool:
    """Tells whether supply would go on after that day, although no whole later period is priced."""
    return not unchanged.ended and not any(period.opened >= day for period in unchanged.periods)


def _horizon(scenario: Scenario, after: Overlay, change_on: date | None) -> Month | None:
    """Returns the last month to forecast.

    A change after the last reading needs a forecast that reaches it. With no change, the next year is forecast.
    """
    if not (scenario.changes_a_record or scenario.through or after.timeline.ended):
        return month_of(after.timeline.last_read[0]) + 12
    reaching = _cycle_reaching(after.timeline, change_on) if change_on else None
    return max(filter(None, [scenario.through, reaching]), default=None)


def _cycle_reaching(timeline: Timeline, day: date) -> Month | None:
    if timeline.periods and day <= timeline.periods[-1].closed:
        return None
    return next((cycle for cycle, read in reading_days(timeline, month_of(day) + 2) if read >= day), None)
