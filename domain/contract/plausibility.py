"""What may be true but looks like a slip. It draws a warning at import, and holds a bill for review."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.contract.timeline import Timeline
from domain.months import month_of, months_later, parse_month
from domain.problems import Problem, problem
from domain.records.base import Record
from domain.records.payments import BillReleased, DueDeferred
from domain.text import Text

FAR_FROM_A_YEAR_AGO = FAR_FROM_PLAN = 3
FAR_FROM_LAST_MONTH = 8
"""Times as much, or as little. Last month counts only where there is neither a plan nor a year ago."""
LEAST_DIFFERENCE = 100
"""m³ a month. Small users swing by large factors."""
MOST_ESTIMATES = 2
_PLAN, _YEAR_AGO, _LAST_MONTH = Text("the plan", "契約量"), Text("a year ago", "前年"), Text("last month", "前月")


def doubt(timeline: Timeline, at: int) -> Text | None:
    """Why someone should look at the period with this place in the timeline before it is invoiced."""
    periods = timeline.periods
    period = periods[at]
    if at >= MOST_ESTIMATES and all(earlier.estimated for earlier in periods[at - MOST_ESTIMATES : at + 1]):
        count = MOST_ESTIMATES + 1
        return Text(f"{count} readings in a row are estimates", f"推定検針が {count} 回続いています")
    monthly = period.usage * 30 // max(period.days, 1)
    for expected, factor, name in _yardsticks(timeline, at):
        low, high = sorted((monthly, expected))
        if high > low * factor and (high - low) * min(period.days, 30) >= LEAST_DIFFERENCE * 30:
            return Text(
                f"usage of {period.usage:,} m³ in {period.days} days is far from {name.en}, {expected:,} m³ a month",
                f"{period.days} 日間の使用量 {period.usage:,} m³ が{name.ja}（月 {expected:,} m³）と大きく異なります",
            )
    return None


def slips(timeline: Timeline, new: Sequence[Record], today: date) -> Iterator[Problem]:
    """Warnings about the records that have just arrived."""
    application, periods, fresh = timeline.application, timeline.periods, {id(record) for record in new}
    if id(application) in fresh:
        start, history = application.date, periods and not periods[0].gap
        if start > months_later(today, 12) or (start < months_later(today, -60) and not history):
            en, ja = f"the start, {start}, is far from today", f"供給開始日 {start} が今日から大きく離れています"
            yield problem(application, en, ja, field="date")
        if application.end_month and parse_month(application.end_month) - month_of(start) > 24:
            yield problem(application, "is over two years after the start", "開始から2年より先です", field="end_month")
    for record in new:
        if isinstance(record, BillReleased | DueDeferred) and all(period.closed != record.date for period in periods):
            yield problem(
                record, f"no bill closes on {record.date}", f"{record.date} に締めた料金がありません", field="date"
            )
    for at, period in enumerate(periods):
        if id(source := period.facts[-1]) not in fresh:
            continue
        if period.gap:
            yield problem(source, period.gap.en, period.gap.ja, field="date")
            break
        if reason := doubt(timeline, at):
            yield problem(source, reason.en, reason.ja, field="index")


def _yardsticks(timeline: Timeline, at: int) -> list[tuple[int, int, Text]]:
    periods, found = timeline.periods, []
    if term := timeline.term_of(periods[at]):
        found.append((term.quantities.planned(periods[at].cycle), FAR_FROM_PLAN, _PLAN))
    if at >= 12 and (earlier := periods[at - 12]).cycle == periods[at].cycle - 12 and earlier.days >= 20:
        found.append((earlier.usage * 30 // earlier.days, FAR_FROM_A_YEAR_AGO, _YEAR_AGO))
    if not found and at and (earlier := periods[at - 1]).days:
        found.append((earlier.usage * 30 // earlier.days, FAR_FROM_LAST_MONTH, _LAST_MONTH))
    return found
