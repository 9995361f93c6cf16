"""The gas that was used by a month's end and is read only later. A close books it, and the next day reverses it."""

from collections.abc import Iterator
from datetime import date

from domain.money import Yen
from domain.months import DAY, last_day, parse_month
from domain.records.billing.closes import MonthClosed
from projections.accounting.bookkeeping import Entry
from projections.statement import Statement


def unread_gas(statement: Statement, end: date) -> Yen | None:
    """Returns the yen before tax, by days of the bill that covers the day, or else of the last. None if it has none."""
    if not (timeline := statement.timeline) or timeline.application.date > end:
        return 0
    if covering := next((one for one in statement.bills if one.date > end), None):
        bill, days = covering, (end - covering.period.first_day).days + 1
    else:
        stops = [end, *(record.date for record in (timeline.ending, timeline.cut_off) if record)]
        read = [period.last_day for period in timeline.recent_periods()] or [timeline.application.date - DAY]
        last_read = max([read[-1], timeline.supplied_since(end) - DAY])
        if timeline.ended or (days := (min(stops) - last_read).days) <= 0:
            return 0
        if not statement.bills:
            return None
        bill = statement.bills[-1]
    return (bill.amount - bill.tax) * max(days, 0) // max(bill.period.days, 1)


def entries(close: MonthClosed) -> Iterator[Entry]:
    """Gives the accrual's entries and their reversals.

    They are outside the consumption tax, which arises with the reading.
    """
    end = last_day(parse_month(close.month))
    for supplier, yen in close.accrued.items():
        entry = Entry(end, "", supplier, "sales", yen, f"{close.month} 未検針分の見積計上", against="accrued")
        yield from (entry, entry.reversed()._replace(date=end + DAY, charted_at=close.position))
