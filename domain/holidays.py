"""Due dates and debit days, moved past the days on which nobody can pay."""

from datetime import date, timedelta
from functools import cache
from itertools import count

from domain.months import DAY, day_in, month_of

LEAD_DAYS = 4
"""The banking days by which a debit request must lead, unless the office has set its own bank's."""
_YEAR_END = {(12, 29), (12, 30), (12, 31), (1, 2), (1, 3)}


@cache
def _national_holidays(year: int) -> frozenset[date]:
    import holidays  # Slow to load, and many commands need no due date.

    return frozenset(holidays.country_holidays("JP", years=year))


def is_holiday(day: date) -> bool:
    return day.weekday() >= 5 or (day.month, day.day) in _YEAR_END or day in _national_holidays(day.year)


@cache
def due_date(arose: date, days: int, own_holidays: tuple[str, ...] = ()) -> date:
    """Returns the 支払期限日, which is so many days after the duty to pay arose, or else the next day that is neither a
    holiday nor, as MM-DD, one of the supplier's own.
    """
    due = arose + timedelta(days=days)
    while is_holiday(due) or f"{due:%m-%d}" in own_holidays:
        due += DAY
    return due


def banks_open(day: date) -> bool:
    return not is_holiday(day) or ((day.month, day.day) in ((12, 29), (12, 30)) and day.weekday() < 5)


def banking_days(since: date, until: date) -> int:
    """Counts those after the first day, through the second."""
    return sum(banks_open(until - DAY * n) for n in range((until - since).days))


@cache
def next_debit_day(today: date, day_of_month: int, lead: int) -> date:
    """Returns the first such day, or the banking day after it, for which a request of today is in time."""
    days = (day_in(month, day_of_month) for month in count(month_of(today)))
    open_days = (next(day + DAY * n for n in count() if banks_open(day + DAY * n)) for day in days)
    return next(day for day in open_days if banking_days(today, day) >= max(lead, 1))
