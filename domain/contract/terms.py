"""契約期間: a flow contract's terms, each with its quantities, and how one follows from the last."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from operator import attrgetter

from domain.contract.facts import F, Facts
from domain.contract.floor import Peak, floor_of
from domain.contract.opening import TermStart
from domain.contract.periods import Period
from domain.months import DAY, Month, month_number, month_of, month_text, months_later, parse_month
from domain.problems import Problem, problem
from domain.records.agreement import Applied, Ending, Renewed
from domain.records.payments import Waived
from domain.records.supply import Curtailed, PeakRecorded
from domain.reference import Reference
from domain.tariffs.edition import Edition

LONGEST_USUAL_PERIOD = 35
QUANTITIES = ("max_flow", "monthly_usage", "take_or_pay", "day_volume", "night_volume")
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
        """By an application, a renewal or a successor. What that leaves out stays."""
        return Quantities(*(getattr(self if getattr(stated, n, None) is None else stated, n) for n in QUANTITIES))

    def planned(self, cycle: Month) -> int:
        return self.monthly_usage[cycle % 12]


@dataclass(slots=True)
class Term:
    number: int
    """From 0."""
    starts: date
    end_month: Month
    edition: Edition
    """The one at its start, which sets its peak season and its floor."""
    quantities: Quantities
    agreement: Applied | Renewed | None
    """None for an automatic renewal."""
    periods: list[Period] = field(default_factory=list)
    peaks: list[Peak] = field(default_factory=list)
    curtailments: list[tuple[Month, Curtailed]] = field(default_factory=list)
    floor: Peak | None = None
    """The peak that is the next term's least flow."""
    floor_waiver: Waived | None = None
    ends_contract: bool = False
    cycles: int = 12
    """How many it was agreed for. Only a first term can have another number."""

    @property
    def next_floor(self) -> Peak | None:
        return None if self.ends_contract else self.floor

    def scaled(self, yearly: int) -> int:
        """A yearly quantity, by the share of the plan that a short term has."""
        plan = self.quantities.monthly_usage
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
        """Whether `day` can stand for its last day, which is not known before its last reading."""
        return month_of(day) == self.end_month or (self.complete and self.periods[-1].closed == day)


def expected_first_cycle(start: date) -> Month:
    return month_of(months_later(start, 1) - DAY)


def first_cycle(application: Applied, periods: Sequence[Period], edition: Edition) -> Month:
    """That of the first regular reading, or the expected one. In a fixed term, one on the first day does not count."""
    first = periods[0] if periods else None
    if not first or first.gap or first.cut_short:
        return expected_first_cycle(application.date)
    return first.cycle + bool(edition.term and edition.term.fixed and first.closed == application.date)


def usual_end(application: Applied, periods: Sequence[Period], edition: Edition) -> Month:
    extra = application.new_supply and edition.term and edition.term.new_supply_extra_month
    return first_cycle(application, periods, edition) + 11 + bool(extra)


def cycle_of(day: date, start: date, periods: Sequence[Period]) -> Month:
    """The cycle of the period that holds `day`. Where no reading has closed it, the likeliest."""
    at = bisect_left(periods, day, key=_closed)
    if at < len(periods) and not periods[at].gap:
        return periods[at].cycle
    opened = periods[at - 1].closed if at else start - DAY
    cycle = periods[at - 1].cycle + 1 if at else expected_first_cycle(start)
    if (day - opened).days <= LONGEST_USUAL_PERIOD:
        return cycle
    return max(cycle, month_of(day) + (day.day > opened.day))


class TermBuilder:
    """Works out `terms`, first to last."""

    def __init__(
        self,
        application: Applied,
        facts: Facts,
        periods: list[Period],
        reference: Reference,
        *,
        ending: Ending | None,
        ended: bool,
        problems: list[Problem],
        start: TermStart | None,
    ) -> None:
        self._application, self._facts, self._periods, self._reference = application, facts, periods, reference
        self._problems = problems
        edition = reference.edition_near(application.tariff, application.date)
        self._first_end = start.end_month - 12 * start.number if start else self._end_of_first_term(edition, ending)
        self._renewals = self._renewals_by_term(ending)
        self._peaks_of, self._curtailments_of = (
            self._by_term(facts.of(PeakRecorded)),
            self._by_term(_curtailments(facts)),
        )
        self._periods_of: dict[int, list[Period]] = defaultdict(list)
        for period in periods:
            self._periods_of[self._number(period.cycle)].append(period)
        last = max([self._number(periods[-1].cycle) if periods else 0, *self._renewals])

        self.terms = [self._fill(self._resumed(start) if start else self._first(edition))]
        while self.terms[-1].number < last:
            self.terms.append(self._fill(self._renew(self.terms[-1])))
        if ended:
            self.terms[-1].ends_contract = True

    def _first(self, edition: Edition) -> Term:
        application = self._application
        agreed = Quantities.of(application)
        cycles = max(self._first_end - first_cycle(application, self._periods, edition) + 1, 1)
        return Term(0, application.date, self._first_end, edition, agreed, application, cycles=cycles)

    def _resumed(self, start: TermStart) -> Term:
        edition = self._reference.edition_near(self._application.tariff, start.starts)
        quantities = Quantities.of(start)
        return Term(start.number, start.starts, start.end_month, edition, quantities, self._renewals.get(start.number))

    def _end_of_first_term(self, edition: Edition, ending: Ending | None) -> Month:
        application, periods = self._application, self._periods
        if application.end_month:
            end, read = parse_month(application.end_month), periods and not (periods[0].gap or periods[0].cut_short)
            if end < (periods[0].cycle if read else month_of(application.date)):
                en, ja = "lies before the first reading's cycle", "最初の検針月より前です"
                self._problems.append(problem(application, en, ja, field="end_month"))
            return end
        end = usual_end(application, periods, edition)
        if periods and periods[0].closed == application.date:
            # Format 1 counted from a reading on the first day. A renewal or expiry that was agreed so stands.
            renewed = self._facts.first(Renewed)
            agreed = renewed.date - DAY if renewed else ending.date if ending and ending.reason == "expiry" else None
            counted = end - first_cycle(application, periods, edition) + periods[0].cycle
            if agreed and (month_of(agreed) - counted) % 12 == 0:
                return counted
        return end

    def _number(self, cycle: Month) -> int:
        return max(0, (cycle - self._first_end + 11) // 12)

    def _by_term(self, records: Sequence[F]) -> dict[int, list[tuple[Month, F]]]:
        """Each with its cycle."""
        found = defaultdict(list)
        for record in records:
            cycle = cycle_of(record.date, self._application.date, self._periods)
            found[self._number(cycle)].append((cycle, record))
        return found

    def _renewals_by_term(self, ending: Ending | None) -> dict[int, Renewed]:
        renewals: dict[int, Renewed] = {}
        for renewed in self._facts.of(Renewed):
            eve = renewed.date - DAY
            months = [month_of(eve), *(p.cycle for p in self._periods if p.closed == eve and not p.cut_short)]
            ends = [month for month in months if month >= self._first_end and (month - self._first_end) % 12 == 0]
            if not ends:
                end = month_text(self._first_end + 12 * self._number(month_of(eve)))
                en = f"must be a new term's first day, so the day before it lies in the old term's last month, {end}"
                ja = f"新しい契約期間の初日にしてください。その前日が契約終了月 {end} に入る必要があります"
                self._problems.append(problem(renewed, en, ja, field="date"))
            elif (number := self._number(ends[0]) + 1) in renewals:
                en, ja = (
                    "this term is already renewed; void that record first",
                    "更新は記録済みです。先に取り消してください",
                )
                self._problems.append(problem(renewed, en, ja, renewals[number], field="date"))
            else:
                renewals[number] = renewed
        if ending:  # A renewal agreed in advance comes to nothing if the contract does not get that far.
            reached = self._number(cycle_of(ending.date, self._application.date, self._periods))
            return {number: renewed for number, renewed in renewals.items() if number <= reached}
        return renewals

    def _fill(self, term: Term) -> Term:
        number, edition = term.number, term.edition
        assert edition.term
        season = edition.term.peak_season
        term.periods, term.curtailments = self._periods_of[number], self._curtailments_of[number]
        term.peaks = [Peak(peak, cycle, month_number(cycle) in season) for cycle, peak in self._peaks_of[number]]
        term.peaks.sort(key=lambda peak: (peak.record.date, -peak.record.flow, peak.record.reference or ""))
        term.floor = floor_of(edition, term.quantities.max_flow, term.peaks) if term.peaks else None
        waivers = (waiver for waiver in self._facts.of(Waived) if waiver.kind == "floor")
        term.floor_waiver = next((waiver for waiver in waivers if term.ends_around(waiver.date)), None)
        return term

    def _renew(self, old: Term) -> Term:
        renewed = self._renewals.get(old.number + 1)
        if old.complete:
            starts = old.periods[-1].closed + DAY
        else:
            starts = renewed.date if renewed else months_later(old.starts, old.end_month - month_of(old.starts))
        edition = self._reference.edition_near(self._application.tariff, starts)
        quantities = carried_over(old, edition, self._application).changed_by(renewed)
        return Term(old.number + 1, starts, old.end_month + 12, edition, quantities, renewed)


def carried_over(old: Term, edition: Edition, application: Applied) -> Quantities:
    """The next term's quantities if nobody says otherwise."""
    assert edition.term
    flow, plan = old.quantities.max_flow, list(old.quantities.monthly_usage)
    if edition.term.plan_follows_usage:
        for period in old.periods[-12:]:
            if not period.gap:
                plan[period.cycle % 12] = period.usage
    peaks = [peak.record.flow for peak in old.peaks if peak.cycle > old.end_month - 12]
    if edition.term.load_meter and application.flow_basis == "load_meter" and peaks:
        flow = max(*peaks, edition.term.load_meter.least_flow, 1)
    return replace(old.quantities, max_flow=max(flow, old.binding_floor), monthly_usage=tuple(plan))


def _curtailments(facts: Facts) -> list[Curtailed]:
    """An order counts until its day's reduction has been measured."""
    every = facts.of(Curtailed)
    measured = {one.date for one in every if not one.ordered}
    return [one for one in every if one.average_reduction and not (one.ordered and one.date in measured)]
