"""Due dates, moved past the days on which nobody can pay."""

from datetime import date, timedelta
from functools import cache

from domain.months import DAY

_YEAR_END = {(12, 29), (12, 30), (12, 31), (1, 2), (1, 3)}


@cache
def _national_holidays(year: int) -> frozenset[date]:
    import holidays  # Slow to load, and many commands need no due date.

    return frozenset(holidays.country_holidays("JP", years=year))


def is_holiday(day: date) -> bool:
    return day.weekday() >= 5 or (day.month, day.day) in _YEAR_END or day in _national_holidays(day.year)


@cache
def due_date(arose: date, days: int, own_holidays: tuple[str, ...] = ()) -> date:
    """支払期限日: so many days after the duty to pay arose, or the next day that is neither a holiday nor, as MM-DD,
    one of the supplier's own.
    """
    due = arose + timedelta(days=days)
    while is_holiday(due) or f"{due:%m-%d}" in own_holidays:
        due += DAY
    return due
