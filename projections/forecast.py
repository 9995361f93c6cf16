"""Readings and fuel prices for months that have not happened."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from domain.contract.meters.fitted import Fitted
from domain.contract.timeline import Timeline
from domain.money import truncate
from domain.months import DAY, LATEST, Month, cycle_named, day_in, month_of, month_text, months_later, parse_month
from domain.problems import Refused
from domain.records.base import Fuel
from domain.records.reference_data import FuelPrices, UnitAdjustment
from domain.records.supply import MeterRead, Reconnected
from domain.reference import FUELS, Reference
from domain.text import Text
from projections.bills.fuel import LAG, window_end
from projections.commitments import WHOLE_MONTH, at_pace

Basis = Literal["plan", "pace", "last_year"]
BASES: dict[Basis, Text] = {
    "plan": Text("the plan", "契約月別使用量"),
    "pace": Text("the plan at this term's pace", "契約月別使用量に今期の消化率を掛けた量"),
    "last_year": Text("last year's usage", "前年の実績"),
}
_ON_RECORD = Text("the last twelve months on record, or their average", "直近12か月の実績（ない月はその平均）")
FURTHEST = 120
"""Months after the last reading."""
FORECAST = "forecast"
"""The note on a record that was made up here."""


@dataclass(frozen=True, slots=True)
class Outlook:
    """The forecast's assumptions."""

    basis: Basis | None = None
    """None is the plan where there is one, and else the months on record."""
    usage_factor: Decimal = Decimal(1)
    fuel: Mapping[Fuel, Decimal] = field(default_factory=dict)
    fuel_percent: Mapping[Fuel, Decimal] = field(default_factory=dict)
    """By how much a price differs from the one on record, or the latest."""


AT_PACE = Outlook("pace")


def expected_usage(timeline: Timeline, outlook: Outlook) -> list[int]:
    """Returns each month's, January first. Without a plan, a month that last year lacks is the average of the rest."""
    whole = (p for p in timeline.recent_periods()[-12:] if not (p.gap or p.cut_short) and p.days >= WHOLE_MONTH)
    known, term = {period.cycle % 12: period.usage for period in whole}, timeline.running_term
    if outlook.basis == "last_year":
        if len(known) < 12:
            en = f"last year is not on record: {len(known)} of twelve whole months have been read"
            raise Refused.because(en, f"前年の実績がそろっていません（12か月のうち {len(known)} か月）", field="basis")
    elif term:
        read = timeline.periods[-1].cycle if timeline.periods else term.months.start - 1
        coming = range(read + 1, read + 13)
        plans = {
            n: next((x for x in timeline.terms if n <= x.end_month), timeline.terms[-1]).planned(n) for n in coming
        }
        if outlook.basis == "pace":  # A later term that was agreed has a plan of its own, and no pace yet.
            plans |= at_pace(term, coming if term is timeline.terms[-1] else range(read + 1, term.end_month + 1))
        known = {cycle % 12: usage for cycle, usage in plans.items()}
    elif outlook.basis:
        raise Refused.because("this contract has no plan", "この契約には契約月別使用量がありません", field="basis")
    elif not known:
        raise Refused.because(
            "this contract has neither a plan nor a whole month read, so there is nothing to forecast from",
            "契約量も1か月分の検針もないため、予測できません",
            field="through",
        )
    average = sum(known.values()) // len(known)
    return [truncate(known.get(month, average) * outlook.usage_factor) for month in range(12)]


def reading_days(timeline: Timeline, through: Month) -> Iterator[tuple[Month, date]]:
    """Gives the cycles that are still to be read, each on the same day of the month as the last reading."""
    start, last = timeline.application.date, timeline.periods[-1] if timeline.periods else None
    reconnected = [r.date for r in timeline.facts.of(Reconnected) if last and r.date >= last.closed]
    if last and not reconnected:
        anchor, cycle = last.closed, last.cycle
    else:
        anchor = reconnected[-1] if reconnected else start - DAY * (timeline.edition.periods.reading_day == "closes")
        cycle = month_of(anchor)
    if through - cycle > FURTHEST or through > month_of(LATEST) - 2:
        en, ja = f"a forecast reaches at most {FURTHEST} months ahead", f"予測できるのは {FURTHEST} か月先までです"
        raise Refused.because(en, ja, field="through")
    for ahead in range(1, through - cycle + 1):
        yield cycle + ahead, months_later(anchor, ahead)


def forecast_readings(timeline: Timeline, usage: Sequence[int], through: Month) -> list[MeterRead]:
    """Returns the supposed readings. They stop at a cancellation's notice, with its final reading."""
    if timeline.ended or timeline.cut_off:
        return []
    contract, ending, readings = timeline.application.contract, timeline.ending, []
    (opened, index), first = timeline.last_read, timeline.meters[0]
    for cycle, day in reading_days(timeline, through + bool(ending and month_of(ending.date) <= through)):
        if ending and ending.reason == "expiry" and month_of(day) == month_of(ending.date):
            day = ending.date
        closed = min(day, ending.date) if ending else day
        index = _index_on(first, closed, opened, index, Decimal(usage[cycle % 12]) / (day - opened).days)
        month = month_text(cycle) if cycle != month_of(day) and closed == day else None
        reading = MeterRead(contract=contract, date=closed, index=index, month=month, final=closed < day, note=FORECAST)
        readings += [reading, *readings_beside(timeline, closed, cycle if closed == day else None)]
        if ending and closed == ending.date:
            break
        opened = closed
    return readings


def index_between(timeline: Timeline, day: date, meter: Fitted | None = None) -> int | None:
    """Returns the index on a day inside a period, as if gas had flowed evenly.

    None on a reading day, or after the last.
    """
    meter, first = meter or timeline.meters[0], timeline.meters[0]
    for period in (part for whole in timeline.periods for part in whole.by_meter if (part.meter or first) is meter):
        if timeline.application.date <= period.opened <= day < period.closed and (day > period.opened or period.start):
            daily = Decimal(period.usage) / (period.closed - period.opened).days
            return _index_on(meter, day, period.opened, period.opening_index, daily)
    return None


def readings_beside(timeline: Timeline, day: date, cycle: Month | None = None) -> list[MeterRead]:
    """Returns what the further meters lack for a period to close on that day. Gas to come is the first meter's."""
    found: list[MeterRead] = []
    for meter in timeline.beside(day - DAY):
        read = meter.facts.of(MeterRead)
        if all(reading.date != day and cycle_named(reading.month, reading.date) != cycle for reading in read):
            if (index := index_between(timeline, day, meter)) is None:
                since, index = max([meter.last_read, *((reading.date, reading.index) for reading in read[-1:])])
                index = _index_on(meter, day, since, index, Decimal(0))
            contract = timeline.application.contract
            found.append(MeterRead(contract=contract, date=day, index=index, meter=meter.number(), note=FORECAST))
    return found


def with_forecast_fuel(reference: Reference, timeline: Timeline, outlook: Outlook, through: Month) -> Reference:
    """Months after the last reading take the given prices, else those on record, else the latest before them."""
    last = timeline.periods[-1] if timeline.periods else None
    first = window_end(timeline.edition, last) + 1 if last else month_of(timeline.application.date) - LAG

    def supposed() -> Reference:
        fuel = (_prices(reference, outlook, window) for window in range(first, through + 2 - LAG))
        published = _adjustments(reference, outlook, range(first + LAG, through + 2))
        return reference.supposing([*filter(None, fuel), *published])

    return reference.derived((FORECAST, first, through, str(outlook.fuel), str(outlook.fuel_percent)), supposed)


def assumptions(timeline: Timeline, outlook: Outlook, reference: Reference, through: Month) -> list[Text]:
    basis = BASES[outlook.basis or "plan"] if outlook.basis or timeline.terms else _ON_RECORD
    factor, month = f" × {outlook.usage_factor}" if outlook.usage_factor != 1 else "", month_text(through)
    found = [
        Text(
            f"Months not yet read, through {month}, use {basis.en}{factor}.",
            f"{month} までの未検針の月は{basis.ja}{factor}で予測します。",
        )
    ]
    edition, supposed = timeline.edition, [record for record in reference.supposed if record.note == FORECAST]
    own = (edition.tariff, edition.fallback and edition.fallback.tariff)
    kept = {
        record.tariff: record
        for record in reversed(supposed)
        if isinstance(record, UnitAdjustment) and record.tariff in own
    }
    for adjustment in kept.values():
        en = f"From {adjustment.month}, the adjustment stays at {adjustment.per_m3} yen, as last published."
        found.append(
            Text(en, f"{adjustment.month} 以降の原料費調整額は、最後の公表値 {adjustment.per_m3} 円とします。")
        )
    fuels = edition.fuel.weights if edition.fuel and edition.tariff not in kept else {}
    if windows := [
        record for record in supposed if isinstance(record, FuelPrices) and any(getattr(record, f) for f in fuels)
    ]:
        since, last = windows[0].window_end, parse_month(windows[-1].window_end)
        prices = ", ".join(f"{fuel.upper()} {getattr(reference.fuel.get((last, fuel)), fuel, 0):,}" for fuel in fuels)
        found.append(
            Text(
                f"From the window ending {since}, fuel stays at {prices}.",
                f"{since} 以降の原料価格は {prices} とします。",
            )
        )
    return found


def _latest(reference: Reference, fuel: Fuel, window: Month) -> Month | None:
    return max((known for known, which in reference.fuel if which == fuel and known <= window), default=None)


def _prices(reference: Reference, outlook: Outlook, window: Month) -> FuelPrices | None:
    prices = dict(outlook.fuel)
    for fuel in FUELS:
        latest, percent = _latest(reference, fuel, window), outlook.fuel_percent.get(fuel)
        if latest is not None and (percent or latest < window):
            price = getattr(reference.fuel[latest, fuel], fuel)
            prices.setdefault(fuel, Decimal(truncate(price * (100 + percent) / 100)) if percent else price)
    return FuelPrices.model_validate({"window_end": month_text(window), "note": FORECAST, **prices}) if prices else None


def _adjustments(reference: Reference, outlook: Outlook, cycles: range) -> Iterator[UnitAdjustment]:
    """Gives the supposed unit adjustments.

    A published adjustment goes on, unless the formula has been given prices or has later ones.
    """
    for tariff in sorted({tariff for tariff, _ in reference.adjustments}):
        months = sorted(month for name, month in reference.adjustments if name == tariff)
        for cycle in cycles:
            if cycle in months or cycle < months[0]:
                continue
            last, rule = (
                max(month for month in months if month < cycle),
                reference.edition_near(tariff, day_in(cycle, 28)).fuel,
            )
            fresh = rule and all(
                fuel in {*outlook.fuel, *outlook.fuel_percent}
                or (_latest(reference, fuel, cycle - LAG) or 0) >= last - LAG
                for fuel in rule.weights
            )
            if not fresh:
                yield reference.adjustments[tariff, last].model_copy(
                    update={"month": month_text(cycle), "note": FORECAST}
                )


def _index_on(meter: Fitted, day: date, since: date, index: int, daily: Decimal) -> int:
    for exchange in (one for one in meter.exchanges if since <= one.date < day):
        since, index = exchange.date, exchange.new_index
    index += round(daily * (day - since).days)
    return index % int(10**digits) if (digits := meter.digits(day)) else index
