"""料金算定期間: the periods into which readings cut a contract's supply."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple

from domain.contract.facts import Facts, by_date
from domain.contract.meters.fitted import Fitted
from domain.contract.meters.meter import Meter
from domain.contract.opening import Boundary
from domain.months import DAY, Month, cycle_named, month_of, month_text
from domain.problems import Problem, problem
from domain.records.agreement import Applied, Ending, ground
from domain.records.base import Fact, Reason
from domain.records.consequences import EstimateMadeGood, MeterHandedOver
from domain.records.supply import CutOff, MeterRead, ReadingCorrected, Reconnected
from domain.records.takeover import TakenOver
from domain.text import Text

LONGEST_WITHOUT_READING = 45
"""Days. The first reading comes within them, and a longer last period has skipped one."""


@dataclass(slots=True)
class Period:
    opened: date
    """The day of the index with which it begins."""
    closed: date
    """The day of the index with which it ends. Its bill is known by this date."""
    last_day: date
    days: int
    cycle: Month
    opening_index: int = 0
    closing_index: int = 0
    facts: tuple[Fact, ...] = ()
    start: Literal["new_supply", "switch"] | None = None
    """How supply began, if this is a first period."""
    cut_short: Reason | None = None
    """Why supply ended, if this is a last period."""
    cut_off: bool = False
    """Whether a cut-off ended it. The rest of its cycle may follow as another period."""
    ends_by: Reason | None = None
    """Why the contract ended with it, be that on a regular reading."""
    usage: int = 0
    estimated: bool = False
    resettled_from: int | None = None
    """An estimate overshot, so `usage` is an even share of the gas between two real readings. It was this before."""
    turn: int | None = None
    """If the meter rolled over, the volume of one full turn."""
    supplier_delay: bool = False
    reading_day_changed: bool = False
    gap: Text | None = None
    """Why it cannot be billed: a reading is missing, in it or before it."""
    parts: tuple["Period", ...] = ()
    """Where meters stand side by side, each one's share. The indexes above are then the first meter's."""
    meter: Fitted | None = None
    """Whose share it is."""

    @property
    def by_meter(self) -> tuple["Period", ...]:
        return self.parts or (self,)

    @property
    def first_day(self) -> date:
        return self.last_day - timedelta(days=self.days - 1)


class Misopened(NamedTuple):
    """Supply began at an index other than the one at which the site's meter was left."""

    opened: date
    opening: int
    left_at: int
    facts: tuple[Fact, ...]


def uncorrectable(correction: ReadingCorrected) -> Problem:
    en = f"there is no reading on {correction.date} to correct; a voided reading needs its correction voided too"
    ja = f"訂正する {correction.date} の検針がありません。検針を取り消すときは訂正も取り消してください"
    return problem(correction, en, ja, field="date")


class Calendar:
    """Walks the first meter's readings in order, and leaves `periods` and whether the contract has `ended`."""

    def __init__(
        self,
        application: Applied,
        facts: Facts,
        first: Fitted,
        ending: Ending | None,
        *,
        closes: bool,
        problems: list[Problem],
        boundary: Boundary | None,
        history: Sequence[Period],
    ) -> None:
        self.periods: list[Period] = []
        self.ended = False
        self.cut_off: CutOff | None = None
        self.misopened: list[Misopened] = []
        self._ending, self._closes, self._problems = ending, closes, problems
        self._corrections = {correction.date: correction for correction in first.facts.of(ReadingCorrected)}
        self._made_good = {made_good.date: made_good for made_good in facts.of(EstimateMadeGood)}
        self._corrected: set[date] = set()
        self._meter = Meter(application.meter_digits, first.exchanges, problems)
        self._gap: Text | None = None
        self._next_cycle: Month = history[-1].cycle + 1 if history else 0
        self._last_reading: MeterRead | None = None
        # A former customer is moved in for their debt alone, and ends on the day on which they begin.
        takeover = facts.first(TakenOver)
        self._left_before = application.date if takeover and takeover.date >= application.date else None

        readings = first.facts.of(MeterRead)
        read_on_first_day = bool(readings) and readings[0].date == application.date
        opening = (
            (application.index, application) if read_on_first_day else self._index_of(application, application.index)
        )
        if boundary:
            self._next_cycle = boundary.periods[-1].cycle + 1
            self._open(
                boundary.day,
                boundary.index,
                MeterRead(contract=application.contract, date=boundary.day, index=boundary.index),
                None,
            )
        else:
            self._begin(application, *opening, facts.first(MeterHandedOver))
        marks: list[MeterRead | CutOff | Reconnected] = [*readings, *facts.of(CutOff), *facts.of(Reconnected)]
        if len(marks) > len(readings):
            marks.sort(key=by_date)
        for mark in marks:
            if isinstance(mark, MeterRead):
                self._read(mark)
            elif isinstance(mark, CutOff):
                self._cut(mark)
            else:
                self._reconnect(mark)
        if ending and not self.ended:
            self._end(ending)
        if ending and self.ended and self.periods and self.periods[-1].closed == ending.date:
            self.periods[-1].ends_by = ground(ending)
        self._meter.finish()
        problems += [uncorrectable(self._corrections[day]) for day in self._corrections.keys() - self._corrected]
        first.last_read = self._opened, self._index

    def _begin(self, application: Applied, index: int, stated: Fact, handover: MeterHandedOver | None) -> None:
        if handover and handover.index != index:
            if handover.follows:
                index, stated = handover.index, handover
            else:
                self.misopened.append(Misopened(application.date, index, handover.index, (stated, handover)))
        self._open(application.date, index, stated, "new_supply" if application.new_supply else "switch")

    def _open(self, day: date, index: int, stated: Fact, start: Literal["new_supply", "switch"] | None) -> None:
        self._meter.open(index, stated)
        self._opened, self._index, self._stated = day, index, stated
        self._start: Literal["new_supply", "switch"] | None = start

    def _read(self, reading: MeterRead) -> None:
        previous, self._last_reading = self._last_reading, reading
        if previous and previous.date == reading.date:
            en = f"there is already a reading on {reading.date}; to change it, record a reading_corrected"
            ja = f"{reading.date} の検針は記録済みです。変更するには reading_corrected を記録してください"
            self._refuse(reading, en, ja, "index", previous)
        elif self.cut_off:
            en, ja = (
                "supply is cut off; record reconnected first",
                "供給停止中です。先に reconnected を記録してください",
            )
            self._refuse(reading, en, ja, "date", self.cut_off)
        elif not reading.final:
            self._close_cycle(reading, reading.index)
        elif self._ending and self._ending.date == reading.date:
            self._check_same_index(self._ending, reading)
            self._finish(self._ending, reading, reading.index)
        else:
            en = f"a final reading needs a cancelled record of the same day, {reading.date}"
            self._refuse(reading, en, f"最終検針には同じ日 ({reading.date}) の解約 (cancelled) が必要です", "final")

    def _close_cycle(self, source: Fact, index: int) -> None:
        reading = source if isinstance(source, MeterRead) else None
        cycle = cycle_named(reading.month if reading else None, source.date)
        if abs(cycle - month_of(source.date)) > 1:
            self._refuse(source, "is more than a month from the date", "検針日から1か月より離れています", "month")
        if cycle < self._next_cycle:
            en = f"{month_text(cycle)} already has its regular reading; if this is another cycle's, give its month"
            ja = f"{month_text(cycle)} の定例検針は記録済みです。別の月の検針であれば month を指定してください"
            self._refuse(source, en, ja, "month", self._stated)
        elif self._start:
            self._check_length(source.date)
        elif cycle > self._next_cycle:
            self._skip(self._next_cycle)
        self._close(source, index, cycle)
        self._next_cycle = cycle + 1

    def _cut(self, cut_off: CutOff) -> None:
        if self.cut_off:
            self._refuse(cut_off, "supply is already cut off", "すでに供給停止中です", "date", self.cut_off)
        elif self._read_on(cut_off.date):
            self._check_same_index(cut_off, self._last_reading)
        else:
            self._cut_short(cut_off, cut_off.index, "customer_breach")
            self.periods[-1].cut_off = True
        self.cut_off = cut_off

    def _reconnect(self, reconnected: Reconnected) -> None:
        if not self.cut_off or self.cut_off.date == reconnected.date:
            self._refuse(
                reconnected, "no cut_off comes before it", "これより前の供給停止 (cut_off) がありません", "date"
            )
        self.cut_off = None
        index, stated = self._index_of(reconnected, reconnected.index)
        if (left_at := self._meter.shows(reconnected.date)) is not None and index < left_at:
            self.misopened.append(Misopened(reconnected.date, index, left_at, (stated, self._stated)))
        self._open(reconnected.date, index, stated, "new_supply")

    def _end(self, ending: Ending) -> None:
        if self._read_on(ending.date):
            self._check_same_index(ending, self._last_reading)
            self.ended = True
        elif self.cut_off or ending.date == self._left_before:
            self.ended = True
        elif ending.index is not None:
            self._finish(ending, ending, ending.index)

    def _finish(self, ending: Ending, source: Fact, index: int) -> None:
        self.ended = True
        if ending.reason == "expiry":  # A term ends with a regular reading, whatever the record calls it.
            self._close_cycle(source, index)
        else:
            self._cut_short(source, index, ground(ending))

    def _cut_short(self, source: Fact, index: int, reason: Reason) -> None:
        cycle = max(self._next_cycle, month_of(source.date)) if self._start else self._next_cycle
        if self._start or month_of(source.date) > cycle:
            self._check_length(source.date)
        self._close(source, index, cycle).cut_short = reason

    def _close(self, source: Fact, index: int, cycle: Month) -> Period:
        closed = source.date
        days = (closed - self._opened).days + (self._closes and self._start is not None)
        if days == 0:
            en, ja = (
                "falls on the day on which supply began, which leaves no period",
                "供給開始日と同じ日のため、期間がありません",
            )
            self._refuse(source, en, ja, "date", self._stated)
        index, stated = self._index_of(source, index)
        facts = (self._stated, *self._meter.exchanges_before(source), source)
        last_day = closed if self._closes else closed - DAY
        period = Period(self._opened, closed, last_day, days, cycle, self._index, index, facts, self._start)
        if stated is not source:
            period.facts += (stated,)
        if isinstance(source, MeterRead):
            period.estimated = source.estimated and stated is source
            period.supplier_delay, period.reading_day_changed = source.supplier_delay, source.reading_day_changed
        period.gap = self._gap
        overshot = isinstance(stated, EstimateMadeGood) and stated.overshot
        self._meter.read(index, stated, period, estimated=period.estimated, overshot=overshot)
        if isinstance(stated, EstimateMadeGood) and isinstance(source, MeterRead):
            before = period.usage if period.resettled_from is None else period.resettled_from
            period.resettled_from = max(before + source.index - stated.index, 0)
        self.periods.append(period)
        self._opened, self._index, self._stated, self._start = closed, index, stated, None
        return period

    def _index_of(self, source: Fact, index: int) -> tuple[int, Fact]:
        """Returns the index as last corrected, and the record that states it."""
        if correction := self._corrections.get(source.date):
            self._corrected.add(source.date)
            return correction.index, correction
        if isinstance(source, MeterRead) and source.estimated and (made_good := self._made_good.get(source.date)):
            return made_good.index, made_good
        return index, source

    def _read_on(self, day: date) -> bool:
        return self._last_reading is not None and self._last_reading.date == day

    def _check_same_index(self, record: Ending | CutOff, reading: MeterRead | None) -> None:
        if reading and record.index not in (None, reading.index, self._index_of(reading, reading.index)[0]):
            en = f"{record.index} differs from that day's reading, {reading.index}; change it with reading_corrected"
            ja = (
                f"{record.index} は同じ日の検針 {reading.index} と異なります。変更は reading_corrected で行ってください"
            )
            self._refuse(record, en, ja, "index", reading)

    def _check_length(self, closed: date) -> None:
        if (closed - self._opened).days > LONGEST_WITHOUT_READING:
            self._gap = self._gap or Text(
                f"a reading is missing: none came within {LONGEST_WITHOUT_READING} days of {self._opened}",
                f"検針が抜けています: {self._opened} から {LONGEST_WITHOUT_READING} 日以内の検針がありません",
            )

    def _skip(self, cycle: Month) -> None:
        month = month_text(cycle)
        self._gap = self._gap or Text(f"the reading of {month} is missing", f"{month} の検針が抜けています")

    def _refuse(self, record: Fact, en: str, ja: str, field: str, *others: Fact) -> None:
        self._problems.append(problem(record, en, ja, *others, field=field))
