"""Works out which hour a load meter's row is about."""

import re
from collections.abc import Sequence
from typing import Literal

from adapters.files import typed
from domain.months import EARLIEST, LATEST
from domain.problems import Refused

Stamps = Literal["start", "end"]
"""Which end of its hour a row's time names."""

_CLOCK = r"([0-9]{1,2})(?:時台?|(?::|時)00(?:分|:00)?)?"
_HOUR = re.compile(rf"{_CLOCK}(?: ?[-~〜] ?{_CLOCK})?")


def parse_stamp(texts: Sequence[str]) -> tuple[int, Stamps | None]:
    """Reads a date and a time, in one text or two. Also gives which end it names, where its form tells."""
    day, minutes = typed.parse_moment(texts[0])
    if not EARLIEST <= day <= LATEST:
        raise typed.unreadable(texts[0], "is too far from today", "今日から離れすぎた日付です")
    hour, shown = _hour(texts[1]) if len(texts) > 1 else (0, None)
    if len(texts) > 1 and minutes not in (None, 0, hour * 60):
        raise typed.unreadable(texts[0], "has a time that differs from the time column", "時刻の列と食い違っています")
    if len(texts) == 1:
        hour, rest = divmod(minutes or 0, 60)
        if rest or hour > 24:
            raise _not_hourly(texts[0])
    return day.toordinal() * 24 + hour, "end" if hour == 24 else shown


def _hour(text: str) -> tuple[int, Stamps | None]:
    # 24:00 is one whole day to Excel, and in a clock's format it arrives as the calendar's first.
    found = _HOUR.fullmatch("24" if text == "1900-01-01" else typed.folded(text))
    if not found or (hour := int(found[1])) > 24 or (found[2] and (int(found[2]) - hour) % 24 != 1):
        raise _not_hourly(text)
    return hour, "start" if found[2] or "台" in text else None


def _not_hourly(text: str) -> Refused:
    en = "must be a whole hour, such as 9:00, as each row is one hour"
    return typed.unreadable(text, en, "1行が1時間分のため、9:00 のような正時にしてください")
