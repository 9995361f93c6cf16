"""Works out a flow contract's terms from its periods and its facts."""

from collections import defaultdict

from domain.contract.curtailments import counted, spells
from domain.contract.facts import Facts
from domain.contract.floor import Peak, floor_of
from domain.contract.meters.periods import Period
from domain.contract.opening import TermStart
from domain.contract.takeover import past_peaks
from domain.contract.terms import (
    Amendment,
    Quantities,
    Term,
    carried_over,
    cycle_of,
    first_amended_cycle,
    first_cycle,
    read_on_the_first_day,
    usual_end,
    usual_reading,
)
from domain.months import DAY, Month, month_number, month_of, month_text, months_later, parse_month
from domain.problems import Problem, problem
from domain.records.agreement import Amended, Applied, Ending, Renewed
from domain.records.payments import Waived
from domain.records.supply import PeakRecorded
from domain.reference import Reference
from domain.tariffs.edition import Edition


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
        self._read_at_the_end()
        peaks = (*past_peaks(periods), *facts.of(PeakRecorded))
        self._peaks = [(cycle_of(peak.date, application.date, periods), peak) for peak in peaks]
        self._spells = [*spells(counted(facts), application.date, periods)]
        reached = (amendment for amendment in facts.of(Amended) if not ending or amendment.date <= ending.date)
        self._amended = [
            (first_amended_cycle(amendment.date, application.date, periods), amendment) for amendment in reached
        ]
        self._last = ending and (self._number(cycle_of(ending.date, application.date, periods)), ending.date)
        self._renewals = self._renewals_by_term()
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
        starts = min([application.date, *(period.first_day for period in self._periods[:1])])
        return Term(0, starts, self._first_end, edition, agreed, application, cycles=cycles)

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
        if read_on_the_first_day(application, periods):
            # Format 1 counted from a reading on the first day. A renewal or expiry that was agreed so stands.
            renewed = self._facts.first(Renewed)
            agreed = renewed.date - DAY if renewed else ending.date if ending and ending.reason == "expiry" else None
            counted = end - first_cycle(application, periods, edition) + periods[0].cycle
            if agreed and (month_of(agreed) - counted) % 12 == 0:
                return counted
        return end

    def _number(self, cycle: Month) -> int:
        return max(0, (cycle - self._first_end + 11) // 12)

    def _read_at_the_end(self) -> None:
        """Makes an ending on or after the day of a term's last reading count as that reading.

        An ending on or after the day of a term's last reading is that reading, whichever record has its index.
        """
        last = self._periods[-1] if self._periods else None
        if last and last.cut_short and last.cycle == self._first_end + 12 * self._number(last.cycle):
            usual = usual_reading(self._periods[:-1], last.cycle)
            if usual and last.closed >= usual:
                last.cut_short = None

    def _renewals_by_term(self) -> dict[int, Renewed]:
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
        # A renewal agreed in advance comes to nothing if the contract does not get that far.
        return {number: renewal for number, renewal in renewals.items() if not self._last or number <= self._last[0]}

    def _fill(self, term: Term) -> Term:
        number, edition = term.number, term.edition
        assert edition.term
        season = edition.term.peak_season
        term.periods = self._periods_of[number]
        term.cancelled_on = self._last[1] if self._last and self._last[0] == number else None
        term.curtailments = [spell for spell in self._spells if self._number(spell.cycle) == number]
        for cycle, amended in self._amended:
            if self._number(cycle) == number:
                term.amendments.append(Amendment(cycle, amended, term.quantities.changed_by(amended)))
        term.peaks = [
            Peak(peak, cycle, month_number(cycle) in season, term.in_cycle(cycle).max_flow)
            for cycle, peak in self._peaks
            if self._number(cycle) == number
        ]
        term.peaks.sort(key=lambda peak: (peak.record.date, -peak.record.flow, peak.record.reference or ""))
        term.floor = floor_of(edition, term.peaks) if term.peaks else None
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
