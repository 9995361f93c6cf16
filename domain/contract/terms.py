"""契約期間: a flow contract's terms, their quantities and amendments, and how one follows from the last."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from domain.contract.floor import Peak
from domain.contract.meters.periods import Period
from domain.months import DAY, Month, day_in, month_of, months_later
from domain.records.agreement import Amended, Applied, Renewed
from domain.records.payments import Waived
from domain.records.supply import Curtailed
from domain.tariffs.edition import Edition

LONGEST_USUAL_PERIOD = 35
QUANTITIES = ("max_flow", "monthly_usage", "take_or_pay", "day_volume", "night_volume")
_HALF_A_PERIOD = timedelta(days=14)
_closed = attrgetter("closed")


@dataclass(frozen=True, slots=True)
class Quantities:
    max_flow: int
    monthly_usage: tuple[int, ...]
    """January first."""
    take_or_pay: int = 0
    day_volume: int = 0
    night_volume: int = 0

    @classmethod
    def of(cls, stated: object) -> "Quantities":
        return cls(0, (0,) * 12).changed_by(stated)

    def changed_by(self, stated: object) -> "Quantities":
        """Returns them as an application, a renewal or a successor changes them. What that leaves out stays."""
        return Quantities(*(getattr(self if getattr(stated, n, None) is None else stated, n) for n in QUANTITIES))

    def planned(self, cycle: Month) -> int:
        return self.monthly_usage[cycle % 12]


class Amendment(NamedTuple):
    cycle: Month
    """The first that it holds for."""
    record: Amended
    quantities: Quantities


class Spell(NamedTuple):
    """The hours of a curtailment that count in one cycle."""

    cycle: Month
    record: Curtailed
    hours: Decimal


@dataclass(slots=True)
class Term:
    number: int
    """From 0."""
    starts: date
    end_month: Month
    edition: Edition
    """The one at its start, which sets its peak season and its floor."""
    agreed: Quantities
    """Those with which it began."""
    agreement: Applied | Renewed | None
    """None for an automatic renewal."""
    periods: list[Period] = field(default_factory=list)
    peaks: list[Peak] = field(default_factory=list)
    curtailments: list[Spell] = field(default_factory=list)
    amendments: list[Amendment] = field(default_factory=list)
    floor: Peak | None = None
    """The peak that is the next term's least flow."""
    floor_waiver: Waived | None = None
    ends_contract: bool = False
    cancelled_on: date | None = None
    cycles: int = 12
    """How many it was agreed for. Only a first term can have another number."""

    @property
    def months(self) -> range:
        return range(self.end_month - self.cycles + 1, self.end_month + 1)

    @property
    def quantities(self) -> Quantities:
        """The quantities as last amended."""
        return self.amendments[-1].quantities if self.amendments else self.agreed

    def amendment_in(self, cycle: Month) -> Amendment | None:
        return next((amendment for amendment in reversed(self.amendments) if amendment.cycle <= cycle), None)

    def in_cycle(self, cycle: Month) -> Quantities:
        amendment = self.amendments and self.amendment_in(cycle)
        return amendment.quantities if amendment else self.agreed

    def planned(self, cycle: Month) -> int:
        return self.in_cycle(cycle).planned(cycle)

    @property
    def over_the_year(self) -> Quantities:
        """What the year-end goes by: each cycle's plan as it stood then, the latest take, and the mean flow."""
        if not self.amendments:
            return self.agreed
        plan = {cycle % 12: self.planned(cycle) for cycle in range(self.end_month - 11, self.end_month + 1)}
        flow = sum(self.in_cycle(cycle).max_flow for cycle in self.months) // self.cycles
        return replace(self.quantities, max_flow=flow, monthly_usage=tuple(plan[month] for month in range(12)))

    @property
    def usage_by_cycle(self) -> dict[Month, int]:
        """The usage of each cycle that is read. A cut-off may part one in two periods."""
        used = Counter[Month]()
        for period in self.periods:
            used[period.cycle] += period.usage
        return used

    @property
    def next_floor(self) -> Peak | None:
        return None if self.ends_contract else self.floor

    def scaled(self, yearly: int) -> int:
        """Returns a yearly quantity, by the share of the plan that a short term has."""
        plan = self.over_the_year.monthly_usage
        if self.cycles >= 12 or not sum(plan):
            return yearly * min(self.cycles, 12) // 12
        return yearly * sum(plan[(self.end_month - back) % 12] for back in range(self.cycles)) // sum(plan)

    @property
    def complete(self) -> bool:
        """Whether it ran to its last regular reading."""
        return bool(self.periods) and self.periods[-1].cycle == self.end_month and not self.periods[-1].cut_short

    @property
    def binding_floor(self) -> int:
        binds = self.edition.floor and self.edition.floor.binding and not self.floor_waiver
        return self.floor.record.flow if self.floor and binds else 0

    def ends_around(self, day: date) -> bool:
        """Tells whether `day` can stand for its last day, which is not known before its last reading."""
        last = self.periods[-1].closed if self.complete else self.cancelled_on
        return month_of(day) == self.end_month or day == last


def expected_first_cycle(start: date) -> Month:
    return month_of(months_later(start, 1) - DAY)


def read_on_the_first_day(application: Applied, periods: Sequence[Period]) -> bool:
    return any(period.start and period.closed == application.date for period in periods[:1])


def first_cycle(application: Applied, periods: Sequence[Period], edition: Edition) -> Month:
    """Returns the cycle of the first regular reading, or of the expected one.

    In a fixed term, one on the first day does not count.
    """
    first = periods[0] if periods else None
    if not first or first.gap or first.cut_short:
        return expected_first_cycle(application.date)
    return first.cycle + bool(edition.term and edition.term.fixed and read_on_the_first_day(application, periods))


def usual_end(application: Applied, periods: Sequence[Period], edition: Edition) -> Month:
    extra = application.new_supply and edition.term and edition.term.new_supply_extra_month
    return first_cycle(application, periods, edition) + 11 + bool(extra)


def cycle_of(day: date, start: date, periods: Sequence[Period]) -> Month:
    """Returns the cycle of the period that holds `day`. Where no reading has closed it, the likeliest."""
    at = bisect_left(periods, day, key=_closed)
    if at < len(periods) and not periods[at].gap:
        return periods[at].cycle
    opened = periods[at - 1].closed if at else start - DAY
    cycle = periods[at - 1].cycle + 1 if at else expected_first_cycle(start)
    if (day - opened).days <= LONGEST_USUAL_PERIOD:
        return cycle
    return max(cycle, month_of(day) + (day.day > opened.day))


def carried_over(old: Term, edition: Edition, application: Applied) -> Quantities:
    """Returns the next term's quantities if nobody says otherwise."""
    assert edition.term
    flow, plan = old.quantities.max_flow, list(old.quantities.monthly_usage)
    if edition.term.plan_follows_usage:
        unread = {period.cycle for period in old.periods if period.gap}
        for cycle, usage in [*old.usage_by_cycle.items()][-12:]:
            if cycle not in unread:
                plan[cycle % 12] = usage
    peaks = [peak.record.flow for peak in old.peaks if peak.cycle > old.end_month - 12]
    if edition.term.load_meter and application.flow_basis == "load_meter" and peaks:
        flow = max(*peaks, edition.term.load_meter.least_flow, 1)
    return replace(old.quantities, max_flow=max(flow, old.binding_floor), monthly_usage=tuple(plan))


def usual_reading(periods: Sequence[Period], cycle: Month) -> date | None:
    """Returns the day on which a later cycle's regular reading is expected, by the commonest day of the last year's."""
    recent: list[Period] = []
    for period in periods[-11:]:
        recent = [period] if period.reading_day_changed else [*recent, period]
    days = ((month_of(period.closed) - period.cycle, period.closed.day) for period in reversed(recent))
    return next((day_in(cycle + later, day) for (later, day), _ in Counter(days).most_common(1)), None)


def first_amended_cycle(day: date, start: date, periods: Sequence[Period]) -> Month:
    """Returns the cycle of the period that begins nearest to that day, since a reading may come early or late."""
    begun = (period.cycle for period in periods if period.first_day == day and not period.gap)
    return next(begun, None) or cycle_of(day if day == start else day + _HALF_A_PERIOD, start, periods)


def flow_by_the_meter(application: Applied) -> int | None:
    """Returns the meter's capacity, unless a load meter gives the flow."""
    return int(application.meter_capacity or 0) or None if application.flow_basis == "meter" else None


def lowered_quantities(before: Quantities, after: Quantities) -> list[str]:
    """Names those that bear a basic charge and fall. The tariffs price that as a cancellation."""
    return [name for name in ("max_flow", "day_volume", "night_volume") if getattr(after, name) < getattr(before, name)]
