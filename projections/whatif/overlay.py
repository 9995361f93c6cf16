"""Laying a scenario over a contract. Every supposed record is judged as if it were being recorded."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from domain import reference_changes
from domain.contract.aggregate import Contract
from domain.contract.change import can_be_amended, last_day_before, meters_left, mid_term_change, restated
from domain.contract.checks.contradictions import has_a_rule
from domain.contract.terms import QUANTITIES
from domain.contract.timeline import Timeline
from domain.months import Month, month_of
from domain.problems import NotFound, Problem, Refused, problem
from domain.records.agreement import (
    AddressChanged,
    Amended,
    Cancelled,
    DiscountsChanged,
    Ending,
    NewQuantities,
    Renewed,
)
from domain.records.base import Fact, Record
from domain.records.parsing import parse_record, quoted
from domain.records.payments import (
    BY_INVOICE,
    BillReleased,
    Charged,
    DueDeferred,
    PaymentReceived,
    SettlementAgreed,
    Waived,
)
from domain.records.reference_data import EditionPublished, FuelPrices, ReferenceData
from domain.records.supply import MeterRead, ReadingCorrected
from domain.reference import FUELS, Reference
from domain.text import Text
from projections import forecast
from projections.forecast import Outlook
from projections.policies.deciding import decide
from projections.whatif.scenario import check_fuel_price

_FOLLOW_THE_SUPPLY = (ReadingCorrected, DueDeferred, BillReleased, Charged, AddressChanged)
_AMENDED = Text("It is an amendment, so the term goes on.", "契約量の変更とし、契約期間は継続します。")
_REPLACED = Text("It is a cancellation and a new contract.", "現在の契約を解約し、新しい契約に切り替えるものとします。")


def with_reference_data(reference: Reference, records: Sequence[Record]) -> Reference:
    """Returns the reference data with the scenario's.

    Here a figure that differs from a stored one is taken as its correction.
    """
    stated = [_as_correction(record) for record in records if isinstance(record, ReferenceData)]
    if not stated:
        return reference
    for prices in (record for record in stated if isinstance(record, FuelPrices)):
        for fuel in FUELS:
            check_fuel_price(getattr(prices, fuel), f"fuel_prices.{fuel}")
    decision = reference_changes.decide(reference, stated)
    if decision.problems:
        raise Refused(*decision.problems)
    return reference.supposing(decision.accepted)


@dataclass(slots=True)
class Overlay:
    """A contract being changed, step by step. Each step raises `Refused` if the tariff forbids it."""

    contract: Contract
    reference: Reference
    successor: Contract | None = None
    assumptions: list[Text] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    forecast_after: date = date.max
    """The last day that rests on real readings."""
    neighbours: Sequence[Contract] = ()
    """The other contracts at its site."""

    @property
    def timeline(self) -> Timeline:
        if not (timeline := self.contract.timeline(self.reference)):
            raise NotFound.because("no application stands", "有効な申込みがありません", field="contract")
        return timeline

    def copy(self) -> "Overlay":
        return Overlay(
            self.contract, self.reference, None, [*self.assumptions], [], self.forecast_after, self.neighbours
        )

    def add(self, facts: Sequence[Fact]) -> None:
        """Facts of contracts elsewhere are left out with a warning, unless there is nothing else."""
        name, here = self.contract.id, {contract.id for contract in (self.contract, *self.neighbours)}
        facts = [fact.model_copy(update={"contract": name}) if fact.contract == BY_INVOICE else fact for fact in facts]
        own = [fact for fact in facts if fact.contract in here]
        others = {fact.contract: fact for fact in facts if fact.contract not in here}.values()
        strangers = [
            problem(fact, f"is not about {name}", f"{name} の記録ではありません", field="contract") for fact in others
        ]
        if strangers and not own:
            raise Refused(*strangers)
        self.warnings += strangers
        self._judge(own)

    def remove(self, name: str) -> None:
        """Leaves out the record at a log position, or the one named as TYPE@DATE."""
        positions = {id(event.record): str(event.position) for event in self.contract.events}
        found = [f for f in self.contract.facts() if name in (positions.get(id(f)), f"{f.type}@{f.date}")]
        if not found:
            en = f"{quoted(name)} is neither the position nor the TYPE@DATE of a fact that stands"
            raise NotFound.because(
                en, f"{quoted(name)} に当たる記録（位置、または 種別@日付）がありません", field="remove"
            )
        self.contract = self.contract.without(lambda fact: any(fact is one for one in found))

    def amend(self, changes: Mapping[str, Any]) -> None:
        """Changes fields, as if the application had given them."""
        old = self.timeline.application
        new = restated(old, {**changes, "contract": old.contract}, self.reference)
        self.contract = self.contract.without(lambda fact: fact is old)
        self._drop(lambda fact: not has_a_rule(fact, new, self.reference.edition_near(new.tariff, fact.date)))
        self.add([new])

    def extend(self, usage: Sequence[int], outlook: Outlook, through: Month) -> None:
        timeline = self.timeline
        if readings := forecast.forecast_readings(timeline, usage, through):
            self.forecast_after = timeline.periods[-1].closed if timeline.periods else date.min
            self.reference = forecast.with_forecast_fuel(self.reference, timeline, outlook, through)
            self.contract = self.contract.supposing(readings)
            self.assumptions += forecast.assumptions(timeline, outlook, self.reference, through)

    def carry_on(self) -> None:
        """Goes on as if the contract had not been cancelled."""
        self._drop(lambda fact: isinstance(fact, Ending) or (isinstance(fact, MeterRead) and fact.final))

    def cancel(self, cancelled: Cancelled) -> None:
        index = self._index_on(cancelled.date) if cancelled.index is None else cancelled.index
        beside = [] if index is None else forecast.readings_beside(self.timeline, cancelled.date)
        self._drop(lambda fact: _comes_after(fact, cancelled.date))
        self.add([cancelled.model_copy(update={"index": index}), *beside])

    def change(self, changes: Mapping[str, Any], starts: date, *, new_contract: bool = False) -> None:
        """Discounts change by a record, and quantities by a renewal or an amendment. All else takes a successor."""
        timeline = self.timeline
        ends, name = last_day_before(timeline, starts), self.contract.id
        if changes.keys() == {"discounts"}:
            self._drop(lambda fact: isinstance(fact, DiscountsChanged) and fact.date >= starts)
            self.add([_fact({**changes, "type": "discounts_changed", "contract": name, "date": starts})])
            return
        in_place = changes.keys() <= {*QUANTITIES, "override"} and not new_contract
        if in_place and any(term.complete and term.periods[-1].closed == ends for term in timeline.terms):
            self._drop(lambda fact: isinstance(fact, Renewed) and abs(month_of(fact.date) - month_of(starts)) <= 1)
            self.add([_fact({**changes, "type": "renewed", "contract": name, "date": starts})])
            return
        if in_place and (
            same_day := next((amendment for amendment in timeline.facts.of(Amended) if amendment.date == starts), None)
        ):
            changes = {**same_day.model_dump(include={*QUANTITIES}, exclude_none=True), **changes}
            self._drop(lambda fact: fact is same_day)
            timeline = self.timeline
        if in_place and can_be_amended(timeline, changes, starts):
            self.add([_fact({**changes, "type": "amended", "contract": name, "date": starts})])
            self.assumptions.append(_AMENDED)
            return
        self.assumptions.append(_REPLACED)
        cancelled, applied = mid_term_change(
            timeline,
            self.reference,
            starts=starts,
            successor=f"{name[:63]}+",
            changes=changes,
            index=self._index_on(ends),
        )
        edition = self.reference.edition_near(applied.tariff, starts)

        def moves(fact: Fact) -> bool:
            return _comes_after(fact, ends) or (isinstance(fact, Waived | SettlementAgreed) and fact.date > ends)

        later = [f for f in timeline.facts if moves(f) and not isinstance(f, NewQuantities)]
        moved = [f.model_copy(update={"contract": applied.contract}) for f in later if has_a_rule(f, applied, edition)]
        self.contract = self.contract.without(moves)
        self.add([cancelled, *([] if cancelled.index is None else forecast.readings_beside(timeline, ends))])
        self.successor = Contract(applied.contract, supposed=moved)
        self._judge([applied, *meters_left(self.timeline, applied)])

    def _judge(self, facts: Sequence[Fact]) -> None:
        """Judges the records, with what they hand on to the other contracts at the site or take from them."""
        incoming: dict[str, list[Fact]] = defaultdict(list)
        for fact in facts:
            incoming[fact.contract].append(fact)
        own = [self.contract, *filter(None, [self.successor])]
        verdicts = decide([*own, *self.neighbours], incoming, self.reference, today=None)
        if problems := [found for verdict in verdicts for found in verdict.decision.problems]:
            raise Refused(*problems)
        self.warnings += [warning for verdict in verdicts for warning in verdict.decision.warnings]
        self.contract, self.neighbours = verdicts[0].after, [verdict.after for verdict in verdicts[len(own) :]]
        self.successor = verdicts[1].after if self.successor else None

    def _index_on(self, day: date) -> int | None:
        index = forecast.index_between(self.timeline, day)
        if index is not None:
            en, ja = (
                f"The index on {day} is taken as {index:,}, by days.",
                f"{day} の指示数は日割で {index:,} とします。",
            )
            self.assumptions.append(Text(en, ja))
        return index

    def _drop(self, unwanted: Callable[[Fact], bool]) -> None:
        dropped = [fact for fact in self.contract.facts() if unwanted(fact) and fact.note != forecast.FORECAST]
        if names := ", ".join(sorted({fact.type for fact in dropped})):
            count = len(dropped)
            en, ja = (
                f"Left out as no longer possible: {count} recorded ({names}).",
                f"成り立たなくなる記録 {count} 件を除きます（{names}）。",
            )
            self.assumptions.append(Text(en, ja))
        self.contract = self.contract.without(unwanted)


def _comes_after(fact: Fact, day: date) -> bool:
    """Tells whether the record belongs to supply after that day."""
    if isinstance(fact, PaymentReceived):
        return fact.bill is not None and fact.bill > day
    return fact.date > day and (fact.during_supply or isinstance(fact, (NewQuantities, *_FOLLOW_THE_SUPPLY)))


def _fact(data: Mapping[str, Any]) -> Fact:
    record = parse_record(data)
    assert isinstance(record, Fact)
    return record


def _as_correction(record: ReferenceData) -> ReferenceData:
    if isinstance(record, EditionPublished):
        return record.model_copy(update={"edition": record.edition.model_copy(update={"corrects": True})})
    return record.model_copy(update={"corrects": True})
