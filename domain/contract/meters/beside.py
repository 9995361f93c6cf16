"""Adds the gas of further meters to the periods that the first meter's readings have cut."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from domain.contract.meters.fitted import Fitted
from domain.contract.meters.meter import Meter
from domain.contract.meters.periods import Period, uncorrectable
from domain.months import cycle_named
from domain.problems import Problem, problem
from domain.records.base import Fact
from domain.records.supply import MeterRead, MeterRemoved, ReadingCorrected
from domain.text import Text


def awaits(meter: Fitted) -> Text:
    number = meter.number()
    if not number:
        return Text("the first meter has not been read", "1 台目のメーターが未検針です")
    return Text(f"meter {number} has not been read", f"メーター {number} が未検針です")


def add_further_meters(periods: Sequence[Period], meters: Sequence[Fitted], problems: list[Problem]) -> date | None:
    """Gives each period its `parts`, and their sum. Returns the day of a reading that waits for the first meter's."""
    first, walks, gap = meters[0], [_Walk(meter, problems) for meter in meters[1:]], None
    for period in periods:
        period.gap = gap = gap or period.gap
        if not gap and (parts := [part for walk in walks if (part := walk.part_of(period))]):
            period.parts = (replace(period, meter=first), *parts)
            period.gap = gap = next((part.gap for part in parts if part.gap), None)
    for period in (one for one in periods if one.parts):  # A later reading may have shared out a part anew.
        parts = list(period.parts)
        period.usage, period.estimated = sum(x.usage for x in parts), any(x.estimated for x in parts)
        period.facts += tuple(fact for part in parts[1:] for fact in part.facts)
        if any(part.resettled_from is not None for part in parts):
            period.resettled_from = sum(x.usage if x.resettled_from is None else x.resettled_from for x in parts)
    waiting = [day for walk in walks for day in walk.finish(None if gap else next(reversed(periods), None))]
    return None if gap else min(waiting, default=None)


class _Walk:
    def __init__(self, fitted: Fitted, problems: list[Problem]) -> None:
        self._fitted, self._problems, opening = fitted, problems, fitted.opening
        self._unused = list(fitted.facts.of(MeterRead))
        self._corrections = {correction.date: correction for correction in fitted.facts.of(ReadingCorrected)}
        self._meter = Meter(opening.meter_digits, fitted.exchanges, problems)
        self._stated: Fact = self._corrections.get(opening.date, opening)
        self._meter.open(index := vars(self._stated)["index"], self._stated)
        fitted.last_read, self._gone = (opening.date, index), False

    def part_of(self, period: Period) -> Period | None:
        """Returns its own share of the period, with a `gap` if it is unread. None if it was not there."""
        opened, index = self._fitted.last_read
        if self._gone or self._fitted.opening.date >= period.closed:
            return None
        part = Period(opened, period.closed, period.last_day, period.days, period.cycle, index, index)
        part.meter = self._fitted
        if not (source := self._closing(period)):
            part.gap = awaits(self._fitted)
            return part
        stated = self._corrections.get(source.date, source)
        part.closed, part.closing_index = source.date, stated.index
        part.facts = (self._stated, *self._meter.exchanges_before(source), source, *[stated] * (stated is not source))
        part.estimated = isinstance(stated, MeterRead) and stated.estimated
        self._meter.read(stated.index, stated, part, estimated=part.estimated)
        self._fitted.last_read, self._stated = (source.date, stated.index), stated
        return part

    def finish(self, last: Period | None) -> list[date]:
        """Refuses the readings that no period up to the `last` took, and returns the days of the later ones."""
        self._meter.finish()
        facts = self._fitted.facts
        indexed = {record.date for record in (self._fitted.opening, *facts.of(MeterRead), *facts.of(MeterRemoved))}
        self._problems += [
            uncorrectable(correction) for day, correction in self._corrections.items() if day not in indexed
        ]
        for before, reading in zip([None, *self._unused], self._unused, strict=False):
            again = (
                last
                and not (reading.final or last.cut_short)
                and cycle_named(reading.month, reading.date) <= last.cycle
            )
            if again or (last and reading.date <= last.closed) or (before and before.date == reading.date):
                en = "that meter already has its reading for the period; to change it, record a reading_corrected"
                ja = "このメーターのこの期間の検針は記録済みです。変更するには reading_corrected を記録してください"
                self._problems.append(problem(reading, en, ja, field="date"))
        return [one.date for one in self._unused]

    def _closing(self, period: Period) -> MeterRead | MeterRemoved | None:
        """Returns the meter's reading that closes the period.

        A regular reading may be of another day of its cycle. Any other must be of the very day.
        """
        regular = (x for x in self._unused if not x.final and cycle_named(x.month, x.date) == period.cycle)
        reading = next((one for one in self._unused if one.date == period.closed), None)
        if reading := reading or (None if period.cut_short else next(regular, None)):
            self._unused.remove(reading)
            return reading
        removed = self._fitted.removed
        self._gone = bool(removed and removed.date <= period.closed)
        return removed if self._gone else None
