"""Months as integers, so that "three months before" is a subtraction."""

import calendar
import re
from datetime import date, timedelta
from functools import cache

Month = int
"""Months since January of year 0."""

DAY = timedelta(days=1)
# The holiday calendar ends with 2099, and a due date may fall in the year after its bill.
EARLIEST, LATEST = date(1970, 1, 1), date(2098, 12, 31)
MONTH_PATTERN = r"^(19[7-9][0-9]|20[0-8][0-9]|209[0-8])-(0[1-9]|1[0-2])$"


def month_of(day: date) -> Month:
    return day.year * 12 + day.month - 1


def parse_month(text: str) -> Month:
    if not re.fullmatch(MONTH_PATTERN, text):
        raise ValueError(text)
    return int(text[:4]) * 12 + int(text[5:]) - 1


def cycle_named(month: str | None, day: date) -> Month:
    """Returns the cycle of a reading: the `month` that it states, or else that of its day."""
    return parse_month(month) if month else month_of(day)


@cache
def month_text(month: Month) -> str:
    return f"{month // 12:04}-{month % 12 + 1:02}"


def month_number(month: Month) -> int:
    """Returns 1 for January."""
    return month % 12 + 1


def day_in(month: Month, day: int) -> date:
    """Returns that day of the month, or the last day of a month that is too short for it."""
    year, number = month // 12, month_number(month)
    return date(year, number, min(day, calendar.monthrange(year, number)[1]))


def last_day(month: Month) -> date:
    return day_in(month, 31)


def months_later(day: date, months: int) -> date:
    return day_in(month_of(day) + months, day.day)
