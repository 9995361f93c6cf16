"""緊急調整: what one order asks of a contract, and what that day's curtailment takes off its bill."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, NamedTuple

from pydantic import Field

from domain.contract.aggregate import Contract
from domain.contract.basic_charge import basic_of
from domain.contract.curtailments import spells
from domain.contract.meters.periods import Period
from domain.contract.terms import Term, cycle_of
from domain.contract.timeline import Timeline
from domain.money import Yen, round_to_sen, round_up
from domain.months import LATEST, month_of
from domain.problems import Problem, Refused
from domain.records.base import Day, Frozen, Identifier, Slug
from domain.records.supply import Curtailed
from domain.reference import Reference
from domain.text import Text
from projections.bills import curtailment, proration
from projections.bills.bill import bill_for
from projections.forecast import FORECAST, FURTHEST, forecast_readings
from projections.results import CannotPrice
from projections.trace import SILENT

Hours = Annotated[Decimal, Field(gt=0, le=24 * 366, decimal_places=2)]
StartHour = Annotated[int, Field(ge=0, le=23)]


class Order(Frozen):
    """Give up `percent` of the contracted flow. With no `contracts`, it is for all that accept curtailment."""

    date: Day
    hours: Hours
    percent: Annotated[Decimal, Field(gt=0, le=100, decimal_places=2)]
    contracts: tuple[Identifier, ...] = ()
    supplier: Slug | None = None

    def record_for(self, contract: str, max_flow: int) -> Curtailed:
        reduction = max_flow * self.percent / 100
        return Curtailed(contract=contract, date=self.date, hours=self.hours, average_reduction=reduction, ordered=True)


class NotCurtailable(Refused):
    """The contract does not run on that day, or never agreed to curtailment."""


class Holding(NamedTuple):
    """The term and the period that hold a day. Unless it `is_read`, the period is the expected one."""

    timeline: Timeline
    term: Term
    period: Period
    is_read: bool

    @property
    def max_flow(self) -> int:
        return self.term.in_cycle(self.period.cycle).max_flow


@dataclass(frozen=True, slots=True)
class Shed:
    """One contract's day. The hours and the reduction are the measured ones, once there are any."""

    contract: str
    customer: str
    max_flow: int
    hours: Decimal
    average_reduction: Decimal
    discount: Yen
    estimated: bool
    measured: bool


def holding(contract: Contract, reference: Reference, day: date) -> Holding:
    """Raises `NotCurtailable` with the reason."""

    def refusal(en: str, ja: str, field: str = "date") -> NotCurtailable:
        return NotCurtailable(Problem(Text(en, ja), field, contract=contract.id))

    if not (known := contract.timeline(reference)):
        raise refusal("there is no such contract", "この契約番号の契約はありません", "contract")
    application, ending = known.application, known.ending
    if not (
        known.terms and application.accepts_curtailment and reference.edition_near(application.tariff, day).curtailment
    ):
        en = f"this contract under {application.tariff} has not agreed to curtailment"
        raise refusal(en, f"この契約（{application.tariff}）には緊急調整の承諾がありません", "accepts_curtailment")
    if day < application.date:
        raise refusal(f"supply starts only on {application.date}", f"供給開始日 {application.date} より前です")
    if ending and day > ending.date:
        raise refusal(f"supply ended on {ending.date}", f"供給は {ending.date} に終了しています")
    last_read = known.periods[-1].closed if known.periods else date.min
    if month_of(day) - month_of(max(last_read, application.date)) > FURTHEST - 4:
        raise refusal("the day is too long after the last reading", "最後の検針から離れすぎた日付です")
    # A curtailment may last a year, and is then discounted in months that are not read yet.
    through = min(month_of(day) + 13, month_of(max(last_read, application.date)) + FURTHEST - 2, month_of(LATEST) - 2)
    readings = forecast_readings(known, known.terms[-1].quantities.monthly_usage, through)
    timeline = contract.supposing(readings).best_timeline(reference) or known
    if not (period := next((one for one in timeline.periods if one.opened <= day <= one.closed), None)):
        raise refusal(f"supply is cut off on {day}", f"{day} は供給停止中です")
    if period.gap:  # Its length is not known while a reading is missing.
        period = replace(period, days=proration.MONTH, cycle=cycle_of(day, application.date, timeline.periods))
    return Holding(
        timeline, timeline.term_of(period) or timeline.terms[-1], period, day <= last_read and not period.gap
    )


def curtailments_on(contract: Contract, day: date) -> list[Curtailed]:
    return [one for one in contract.facts().of(Curtailed) if one.date == day]


def shed(held: Holding, records: Sequence[Curtailed], reference: Reference) -> Shed:
    """Adds up the flow that was given up.

    `records` are those of one day. Several measurements of it add up, as they do on the bill.
    """
    measured = [record for record in records if not record.ordered]
    counted, day, term = measured or records, records[0].date, held.term
    hours = sum((one.hours for one in counted), Decimal(0))
    reduction = sum(one.hours * one.average_reduction for one in counted) / hours
    timeline, discount, estimated = held.timeline, 0, False
    own = [*spells(counted, timeline.application.date, timeline.periods)]
    later = (one for one in timeline.periods if one.cycle > held.period.cycle and one.cycle <= own[-1].cycle)
    for period in (held.period, *later):
        its_term = timeline.term_of(period) or term
        others = [spell for spell in its_term.curtailments if spell.record.date != day]
        without, within = (replace(its_term, curtailments=some) for some in (others, [*others, *own]))
        is_read = held.is_read and period.facts[-1].note != FORECAST
        yen, guessed = _discount(held._replace(period=period, is_read=is_read), without, within, reference)
        discount, estimated = discount + yen, estimated or guessed
    customer, flow = held.timeline.customer_on(day), held.max_flow
    shown = counted[0].average_reduction if len(counted) == 1 else round_to_sen(reduction)
    return Shed(records[0].contract, customer, flow, hours, shown, discount, estimated, bool(measured))


def measured_reduction(max_flow: int, flows: Sequence[Decimal], hours: Decimal) -> Decimal:
    """Returns the contracted flow less the mean of `flows`, one for each hour begun.

    A last part of an hour weighs as that.
    """
    volume = sum(flow * min(hours - passed, Decimal(1)) for passed, flow in enumerate(flows))
    return round_to_sen(max(max_flow - volume / hours, Decimal(0)))


def _discount(held: Holding, without: Term, within: Term, reference: Reference) -> tuple[Yen, bool]:
    """Returns the yen by which the bill falls, and whether that is an estimate."""
    if held.is_read:
        try:
            before, after = (bill_for(held.period, term, held.timeline, reference) for term in (without, within))
        except CannotPrice:  # The discount itself needs no fuel price.
            pass
        else:
            return before.amount - after.amount, False
    # A bill is cut to the yen after the discount, so a part of a yen mostly goes to the customer.
    return round_up(_unrounded(held, within, reference) - _unrounded(held, without, reference)), True


def _unrounded(held: Holding, term: Term, reference: Reference) -> Fraction:
    edition = reference.edition_near(held.timeline.application.tariff, held.period.closed)
    if edition.falls_back_in(held.period.cycle):
        return Fraction(0)
    monthly = basic_of(edition, held.timeline.application, term.in_cycle(held.period.cycle), held.period.cycle)
    basic, rule = monthly.amount, edition.proration
    if (days := proration.prorated_days(edition, held.period)) is not None:
        basic = proration.prorate(basic, days, rule.clause, SILENT, to_yen=rule.to_yen)
    return curtailment.discount(edition, term, held.period, monthly, basic, SILENT)
