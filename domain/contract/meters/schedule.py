"""When a contract's next reading is expected, and what a meter that was not read is estimated at."""

from datetime import date
from typing import NamedTuple

from domain.contract.meters.fitted import Fitted
from domain.contract.meters.periods import LONGEST_WITHOUT_READING, Period
from domain.contract.timeline import Timeline
from domain.months import DAY, Month, month_of, month_text, months_later
from domain.records.billing.documents import as_numbered
from domain.records.supply import MeterRead
from domain.records.takeover import OldReading
from domain.reference import Reference

SHORTEST_FIRST_PERIOD = 5
"""Days. A reader who passes sooner after supply began leaves the meter to the next round."""


class NextReading(NamedTuple):
    """What the day of a regular reading goes by. The route's calendar may come later, so it is applied when asked."""

    since: date
    """The day on which the period opened."""
    cycle: Month | None
    """None for a first period, which ends whenever the reader next passes."""
    route: str | None
    usual: date
    """The day where no calendar gives one."""

    def expected(self, reference: Reference) -> tuple[Month, date]:
        """Returns its cycle and its day."""
        for cycle, day in reference.reading_days(self.route).items():
            soon = SHORTEST_FIRST_PERIOD <= (day - self.since).days <= LONGEST_WITHOUT_READING
            if cycle == self.cycle or (soon and not self.cycle):
                return cycle, day
        return self.cycle or month_of(self.usual), self.usual


def is_on(timeline: Timeline, route: str | None, day: date) -> bool:
    """Tells whether the contract is on that route then. Every contract is, if none is named."""
    return not route or as_numbered(timeline.detail_on("route", day) or "") == as_numbered(route)


def next_reading(timeline: Timeline, gap: Period | None = None) -> NextReading:
    """Returns the one after the last reading or, with a period that has a `gap`, the one that it skipped."""
    since = gap.opened if gap else timeline.last_read[0]
    regular = (
        period
        for period in reversed(timeline.recent_periods())
        if period.closed <= since + DAY and not period.cut_short
    )
    last, route = next(regular, None), timeline.detail_on("route", months_later(since, 1))
    if last and last.closed >= since - DAY:
        return NextReading(since, last.cycle + 1, route, months_later(last.closed, 1))
    began = since - DAY * (timeline.edition.periods.reading_day == "closes" and since.day == 1)
    return NextReading(since, None, route, months_later(began, 1))


class Estimate(NamedTuple):
    reading: MeterRead
    usage: int | None
    """None where there is nothing to go by."""


def next_estimate(timeline: Timeline, reference: Reference) -> Estimate | None:
    """Returns one for the earliest reading that is missing, or is still to come. None if no more will come."""
    gap = next((period for period in timeline.periods if period.gap), None)
    if gap and gap.parts:
        part = next(part for part in gap.parts if part.gap)
        assert part.meter
        return _estimate(timeline, part.meter, (part.opened, part.opening_index), gap.cycle, gap.closed)
    cycle, day = next_reading(timeline, gap).expected(reference)
    first, ending = timeline.meters[0], timeline.ending
    if gap:
        return _estimate(timeline, first, (gap.opened, gap.opening_index), cycle, day) if day < gap.closed else None
    if timeline.half_read and month_of(timeline.half_read) == month_of(day):
        day = timeline.half_read
    if timeline.ended or timeline.cut_off or (ending and ending.date <= day):
        return None
    return _estimate(timeline, first, first.last_read, cycle, day)


def _estimate(timeline: Timeline, meter: Fitted, opening: tuple[date, int], cycle: Month, day: date) -> Estimate:
    opened, index = opening
    usage = _usage_before(timeline, meter, day)
    if usage is None:
        usage = _days_share(meter, opening, day)
    left = usage or 0
    for exchange in (one for one in meter.exchanges if opened <= one.date < day):
        turn = 10**digits if (digits := meter.digits(exchange.date)) else None
        counted = (exchange.old_index - index) % turn if turn else exchange.old_index - index
        left, index = max(left - counted, 0), exchange.new_index
    index = (index + left) % 10**digits if (digits := meter.digits(day)) else index + left
    reading = MeterRead(
        contract=timeline.application.contract,
        date=day,
        index=index,
        meter=meter.number(day - DAY) if timeline.meters[1:] else None,
        month=None if cycle == month_of(day) else month_text(cycle),
        estimated=True,
    )
    return Estimate(reading, usage)


def _usage_before(timeline: Timeline, meter: Fitted, day: date) -> int | None:
    """Returns what the meter used in its last period before that day.

    The old system's periods give only the sum of all meters, so they say nothing of one among several.
    """
    alone = not timeline.beside(day)
    for period in (x for x in reversed(timeline.recent_periods()) if x.closed < day and not x.gap):
        whole = meter is timeline.meters[0] and (alone or not isinstance(next(iter(period.facts), None), OldReading))
        for part in period.by_meter:
            if part.meter is meter or (whole and not part.meter):
                return part.usage
    return None


def _days_share(meter: Fitted, opening: tuple[date, int], day: date) -> int | None:
    """Returns the share, by days, of the gas that the meter counted up to its next reading."""
    opened, index = opening
    if not (later := next((reading for reading in meter.facts.of(MeterRead) if reading.date > day), None)):
        return None
    swaps = [exchange for exchange in meter.exchanges if opened <= exchange.date < later.date]
    gas = later.index - index + sum(swap.old_index - swap.new_index for swap in swaps)
    digits = meter.digits(later.date)
    return (gas % 10**digits if digits else max(gas, 0)) * (day - opened).days // (later.date - opened).days
