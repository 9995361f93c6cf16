"""Finds values that look like typing mistakes. They draw a warning at import, and hold a bill for review."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.contract.checks.departures import departures
from domain.contract.checks.workings import disagreement, self_contradictions
from domain.contract.meters.fitted import meter_key
from domain.contract.meters.periods import Misopened, Period
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.months import month_of, months_later, parse_month
from domain.problems import Problem, doubt, problem
from domain.records.base import Record
from domain.records.consequences import MeterHandedOver
from domain.records.payments import BillReleased, DueDeferred
from domain.records.supply import Curtailed, PeakRecorded
from domain.records.takeover import OldReading
from domain.text import Text

FAR_FROM_A_YEAR_AGO = FAR_FROM_PLAN = 3
FAR_FROM_LAST_MONTH = 8
"""Times as much, or as little. Last month counts only where there is neither a plan nor a year ago."""
LEAST_DIFFERENCE = 100
"""m³ a month. Small users swing by large factors."""
MOST_ESTIMATES = 2
FAR_FOR_A_PEAK = 3
"""Times the meter's capacity, or the contracted flow."""
FAR_FOR_A_ROLLOVER = 2
"""A rollover needs less to be doubted, since any index that is typed too low reads as one."""
_FLOW, _CAPACITY = Text("the contracted flow", "契約流量"), Text("the meter's capacity", "メーター能力")
_PLAN, _YEAR_AGO, _LAST_MONTH = Text("the plan", "契約量"), Text("a year ago", "前年"), Text("last month", "前月")


def implausible(timeline: Timeline, at: int) -> Text | None:
    """Returns why someone should look at the period with this place in the timeline before it is invoiced."""
    periods = timeline.recent_periods()
    at += len(periods) - len(timeline.periods)
    period = periods[at]
    if at >= MOST_ESTIMATES and all(earlier.estimated for earlier in periods[at - MOST_ESTIMATES : at + 1]):
        count = MOST_ESTIMATES + 1
        return Text(f"{count} readings in a row are estimates", f"推定検針が {count} 回続いています")
    for opening in timeline.misopened:
        if period.start and opening.opened == period.opened:
            return _misopened(opening)
    if period.start and (left := _left_behind(timeline)):
        return left
    if (term := timeline.term_of(period)) and (reason := _beyond_the_plan(term)):
        return reason
    monthly, yardsticks = period.usage * 30 // max(period.days, 1), _yardsticks(timeline, periods, at)
    for part in period.by_meter:
        if part.turn and _unlikely_rollover(
            timeline, part, part.turn, monthly, [yardstick[0] for yardstick in yardsticks]
        ):
            return Text(
                f"the index fell, which as a rollover of the meter means an unlikely {part.usage:,} m³",
                f"指示数が前回より小さく、メーターの一周とすると使用量が {part.usage:,} m³ になります",
            )
    for expected, factor, name in yardsticks:
        low, high = sorted((monthly, expected))
        if high > low * factor and (high - low) * min(period.days, 30) >= LEAST_DIFFERENCE * 30:
            return Text(
                f"usage of {period.usage:,} m³ in {period.days} days is far from {name.en}, {expected:,} m³ a month",
                f"{period.days} 日間の使用量 {period.usage:,} m³ が{name.ja}（月 {expected:,} m³）と大きく異なります",
            )
    return None


def _left_behind(timeline: Timeline) -> Text | None:
    own = {meter_key(number) for meter in timeline.meters for number in meter.numbers()}
    left = [x for handover in timeline.facts.of(MeterHandedOver) for x in handover.beside if meter_key(x) not in own]
    en = (
        f"the site also had meter {', '.join(left)}, which this contract lacks; record meter_added if it is still there"
    )
    ja = f"前契約の増設メーター {'、'.join(left)} がこの契約にありません。残っていれば meter_added を記録してください"
    return Text(en, ja) if left else None


def _beyond_the_plan(term: Term) -> Text | None:
    """Warns of day and night volumes that look too large.

    Day and night volumes are those of one month, and bear a basic charge.
    """
    hours, most = term.quantities.day_volume + term.quantities.night_volume, max(term.quantities.monthly_usage)
    if hours <= most * FAR_FROM_PLAN:
        return None
    return Text(
        f"the day and night volumes come to {hours:,} m³, but no month plans more than {most:,}",
        f"契約昼間・夜間使用量の合計 {hours:,} m³ が、契約月別使用量の最大 {most:,} m³ を大きく超えています",
    )


def doubtful_peaks(timeline: Timeline) -> Iterator[tuple[PeakRecorded, Text]]:
    capacity = timeline.application.meter_capacity
    for term in timeline.terms:
        for peak, flow in ((one.record, one.max_flow) for one in term.peaks):
            limits = (flow, _FLOW), (capacity, _CAPACITY)
            for limit, name in [
                (limit, name) for limit, name in limits if limit and peak.flow > limit * FAR_FOR_A_PEAK
            ][:1]:
                en = f"a peak of {peak.flow:,} m³/h is over {FAR_FOR_A_PEAK} times {name.en}, {limit:,}"
                yield (
                    peak,
                    Text(en, f"最大流量 {peak.flow:,} m³/h が{name.ja} {limit:,} の {FAR_FOR_A_PEAK} 倍を超えています"),
                )


def slips(timeline: Timeline, new: Sequence[Record], today: date) -> Iterator[Problem]:
    """Warnings about the records that have just arrived."""
    application, periods, fresh = timeline.application, timeline.periods, {id(record) for record in new}
    if id(application) in fresh:
        start, history = application.date, periods and not periods[0].gap
        if start > months_later(today, 12) or (start < months_later(today, -60) and not history):
            en, ja = f"the start, {start}, is far from today", f"供給開始日 {start} が今日から大きく離れています"
            yield problem(application, en, ja, field="date")
        if timeline.moved_in and timeline.terms and not application.end_month:
            en, ja = (
                "is not given, so a new term begins with the takeover",
                "指定がないため、引継ぎから新しい契約期間とします",
            )
            yield problem(application, en, ja, field="end_month")
        if application.end_month and parse_month(application.end_month) - month_of(start) > 24:
            yield problem(application, "is over two years after the start", "開始から2年より先です", field="end_month")
    for term in timeline.terms:
        if term.agreement and id(term.agreement) in fresh and (beyond := _beyond_the_plan(term)):
            yield problem(term.agreement, beyond.en, beyond.ja, field="day_volume")
    for peak, reason in doubtful_peaks(timeline):
        if id(peak) in fresh:
            yield problem(peak, reason.en, reason.ja, field="flow")
    for record in new:
        if isinstance(record, BillReleased) and any(one.date == record.date for one in timeline.facts.of(PeakRecorded)):
            continue
        if isinstance(record, BillReleased | DueDeferred) and all(period.closed != record.date for period in periods):
            yield problem(
                record, f"no bill closes on {record.date}", f"{record.date} に締めた料金がありません", field="date"
            )
    for opening in timeline.misopened:
        if cause := next((fact for fact in opening.facts if id(fact) in fresh), None):
            reason = _misopened(opening)
            yield problem(cause, reason.en, reason.ja, field="index")
    yield from _doubtful_periods(timeline, fresh)
    yield from departures(timeline, fresh, today)


def doubts(timeline: Timeline, new: Sequence[Record]) -> Iterator[Problem]:
    """Gives those about the new records that no hold would catch before the money moves."""
    yield from self_contradictions(timeline, new)
    for record in new:
        if type(record) is Curtailed and not record.ordered:
            day = record.date
            others = [
                curtailment
                for curtailment in timeline.facts.of(Curtailed)
                if curtailment.date == day and curtailment is not record
            ]
            # Two that come together are two spells of one day.
            if any(not other.ordered and all(other is not one for one in new) for other in others):
                en = f"{day} already has a measured curtailment, and the two would add up; void one that is corrected"
                yield doubt(
                    record,
                    en,
                    f"{day} の緊急調整の実績は登録済みで、合算されます。訂正なら先の記録を取り消してください",
                )


def _doubtful_periods(timeline: Timeline, fresh: set[int]) -> Iterator[Problem]:
    """Warns of the periods that new indexes make implausible.

    An index bears on the period that it closes and on the one that it opens.
    """
    misopened = {opening.opened for opening in timeline.misopened}
    billed_through = timeline.takeover.date if timeline.takeover else date.min
    for at, period in enumerate(timeline.periods):
        source = next((fact for fact in reversed(period.facts) if id(fact) in fresh), None)
        if not source or isinstance(source, OldReading):
            continue
        if period.gap:
            yield problem(source, period.gap.en, period.gap.ja, field="date")
            break
        if not (period.start and period.opened in misopened) and (reason := implausible(timeline, at)):
            yield problem(source, reason.en, reason.ja, field="index")
        if source.date == period.closed and (reason := disagreement(period)):
            yield problem(source, f"{reason.en}; its bill is held", f"{reason.ja}。この請求は保留します", field="index")
        earlier = timeline.periods[at - 1]
        if (
            at
            and earlier.estimated
            and period.resettled_from is not None
            and earlier.closed <= billed_through < period.closed
        ):
            en = "is below the estimate that was billed before the takeover; the difference is credited"
            yield problem(source, en, "引継ぎ前に請求された推定を下回るため、差額を精算します", field="index")


def _misopened(opening: Misopened) -> Text:
    day, index, left_at, _ = opening
    return Text(
        f"supply opens at index {index:,} on {day}, but the meter was left at {left_at:,}",
        f"{day} の開始指示数 {index:,} が前回の指示数 {left_at:,} と異なります",
    )


def _unlikely_rollover(timeline: Timeline, period: Period, turn: int, monthly: int, expected: list[int]) -> bool:
    capacity = timeline.application.meter_capacity
    if period.usage * 10 > turn * 9 or (capacity and period.usage > capacity * 24 * period.days):
        return True
    if not expected:
        return period.usage * 10 > turn
    return monthly > max(expected) * FAR_FOR_A_ROLLOVER and period.usage - max(expected) >= LEAST_DIFFERENCE


def _yardsticks(timeline: Timeline, periods: Sequence[Period], at: int) -> list[tuple[int, int, Text]]:
    found = []
    if term := timeline.term_of(periods[at]):
        found.append((term.planned(periods[at].cycle), FAR_FROM_PLAN, _PLAN))
    if at >= 12 and (earlier := periods[at - 12]).cycle == periods[at].cycle - 12 and earlier.days >= 20:
        found.append((earlier.usage * 30 // earlier.days, FAR_FROM_A_YEAR_AGO, _YEAR_AGO))
    if not found and at and (earlier := periods[at - 1]).days:
        found.append((earlier.usage * 30 // earlier.days, FAR_FROM_LAST_MONTH, _LAST_MONTH))
    return found
