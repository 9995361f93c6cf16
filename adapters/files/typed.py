"""Numbers, dates and answers as people in Japan type them, in a cell or a form. What is in doubt is refused."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache

from domain.months import DAY
from domain.problems import Refused
from domain.records.parsing import quoted

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
YEN = ("円", "yen", "jpy", "円/t", "円/トン", "yen/t", "円/m3", "yen/m3", "円/月")
VOLUME = ("m3", "立方メートル", "立米")
FLOW = ("m3/h", "m3/時", "m3/時間", *VOLUME)
POWER, HOURS, DIGITS = ("kw",), ("h", "hours", "時間"), ("桁",)
UNITS = (*YEN, *FLOW, *POWER, *HOURS, *DIGITS)

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | _DASHES | {ord("ー"): "-"}
# CP932 keeps the yen sign where ASCII has the backslash. ▲ and △ are the bookkeeper's minus.
_NUMBER = re.compile(
    r"(?P<sign>[-+▲△]?)(?P<yen>[¥\\]|jpy)? ?"
    r"(?P<digits>(?:[0-9]{1,30}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,9})(?:\.[0-9]{1,30})?) ?(?P<unit>[^0-9 .,].*)?"
)
_CLOSED_SUM = re.compile(r"^(?:([¥\\][0-9,]+)\.?-|金?([0-9,]+円)也)$")
"""A receipt closes its sum, as ¥5,000- or 金5,000円也."""
_ODD_DIGIT = re.compile(r"(?<![mMｍＭ])[²³¹⁰-₉①-⓿]")
_SCIENTIFIC = re.compile(r"[0-9](\.[0-9]+)?e\+[0-9]+", re.IGNORECASE)
_POINT_OR_THOUSANDS = re.compile(r"[^0-9]*[1-9][0-9]{0,2}[.,][0-9]{3}([^0-9.,].*)?")

_YEAR = r"(?:(?P<era>[一-龥]{1,2}?|[a-z])\.? ?(?P<count>[0-9]{1,2}|元)|(?P<year>[0-9]{4}))"
_MONTH, _DAY, _NAME = r"(?P<month>[0-9]{1,2})", r"(?P<day>[0-9]{1,2})", r"(?P<name>[a-z]{3,9})\.?"
_DATES = [
    re.compile(rf"{form}(?: ?\((?:[月火水木金土日](?:曜日?)?(?:・祝)?|祝日?|[a-z]{{3}})\))?")
    for form in (
        rf"{_YEAR} ?[-/.年] ?{_MONTH} ?[-/.月] ?{_DAY} ?日?",
        r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
        rf"{_DAY}[- ]{_NAME}[- ]{_YEAR}",
        rf"{_NAME} {_DAY},? {_YEAR}",
    )
]
_MONTHS = [
    re.compile(form)
    for form in (
        rf"{_YEAR} ?[-/.年] ?{_MONTH} ?(?:月[分度]?)?",
        r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})",
        rf"{_NAME}[- ]{_YEAR}",
        rf"{_NAME}-(?P<short>[0-9]{{2}})",  # Excel saves a typed 2026-07 as Jul-26.
    )
]
_TIME = re.compile(r"(?<=[0-9日)])[ t]([0-9]{1,2}):([0-5][0-9])(?::[0-5][0-9](?:\.[0-9]+)?)?(?: ?(?:\+09:?00|jst))?$")
_UNSURE_DATE = re.compile(r"[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{1,4}")

_YES = "true yes y 1 on はい 有 有り あり ○ 〇 ◯ ● ✓ ✔ ☑ 該当 する 可 済 承諾 適用"
_NO = "false no n 0 off いいえ 無 無し なし × ✕ ✗ ☐ - ー 非該当 しない 否 不可"
_ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def trimmed(text: str) -> str:
    """Removes the spaces, seen or unseen, that pasting leaves around a value."""
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u2060").strip()


def folded(text: str) -> str:
    """Returns the text in one width and case, with single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE | _DASHES)
    return " ".join(text.lower().split())


def parse_code(text: str) -> str:
    """Reads an id. It keeps its zeros and its case, and one typed in full-width letters and digits is the plain one."""
    text = trimmed(text)
    code = narrow if (narrow := text.translate(_NARROW)).isascii() else text
    if _SCIENTIFIC.fullmatch(code):
        raise _rounded(text)
    return code


def parse_decimal(text: str, units: Collection[str] = UNITS) -> Decimal:
    """Reads a number. A comma parts thousands and a point starts decimals. A unit other than these is refused."""
    plain = _CLOSED_SUM.sub(r"\1\2", folded(text))
    if _SCIENTIFIC.fullmatch(plain):
        raise _rounded(text)
    # Folding would make 102 of 10², and 1 of ①.
    if _ODD_DIGIT.search(text) or not (found := _NUMBER.fullmatch(plain)):
        raise unreadable(
            text, "must be a number, such as 1234.5 or 1,234", "1234.5 や 1,234 のような数値にしてください"
        )
    if (found["yen"] and "円" not in units) or (found["unit"] and found["unit"] not in units):
        raise unreadable(text, "has a unit that this field does not take", "この項目には使えない単位です")
    return Decimal(("" if found["sign"] in "+" else "-") + found["digits"].replace(",", ""))


def parse_integer(text: str, units: Collection[str] = UNITS) -> int:
    number = parse_decimal(text, units)
    if "." in folded(text) and _POINT_OR_THOUSANDS.fullmatch(folded(text)):
        en = "is ambiguous: the point may part thousands; write a whole number"
        raise unreadable(text, en, "ピリオドが小数点か桁区切りか判断できません。整数で書いてください")
    if number != int(number):
        raise unreadable(text, "must be a whole number", "整数で書いてください")
    return int(number)


def check_marks(text: str, delimiter: str | None) -> None:
    """Refuses 1.234 and 1,234 in a file with semicolons, since much of Europe reads them the other way round."""
    if delimiter == ";" and _POINT_OR_THOUSANDS.fullmatch(folded(text)):
        en = "may have a decimal mark or a thousands mark, in a file with semicolons; save it with commas, or as xlsx"
        raise unreadable(text, en, "小数点か桁区切りか判断できません。カンマ区切りか xlsx で保存してください")


def parse_flag(text: str) -> bool:
    if (answer := _ANSWERS.get(folded(text))) is None:
        raise unreadable(text, "must be yes or no", "「はい」か「いいえ」で書いてください")
    return answer


def parse_date(text: str) -> date:
    """Reads a date. A time of day after it, in Japan's time, is left out."""
    day, minutes = parse_moment(text)
    if minutes is not None and minutes >= 24 * 60:
        raise unreadable(text, "is ambiguous: leave out the time", "どちらの日か判断できません。時刻を除いてください")
    return day


@lru_cache(maxsize=1024)  # A sheet has few dates, each on many rows.
def parse_moment(text: str) -> tuple[date, int | None]:
    """Returns a date and, if it has a time, the minutes since its midnight."""
    plain, minutes = folded(text), None
    if time := _TIME.search(plain):
        plain, minutes = plain[: time.start()], int(time[1]) * 60 + int(time[2])
    for form in _DATES:
        if found := form.fullmatch(plain):
            return _calendar_day(text, found.groupdict()), minutes
    if _UNSURE_DATE.fullmatch(plain):
        en = "is ambiguous: write the year first and in full, as 2027-04-03"
        raise unreadable(text, en, "年月日の順序を判断できません。2027/4/3 のように4桁の年から書いてください")
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", plain):
        en = "is a day count, not a date; give the column a date format"
        raise unreadable(text, en, "日付ではなくシリアル値です。列の表示形式を日付にしてください")
    raise unreadable(text, "must be a date, such as 2026-07-01", "2026/7/1 のような日付にしてください")


def parse_year_month(text: str) -> str:
    """Reads a month, and returns it as YYYY-MM.

    A month's first or last day stands for it, as Excel turns a typed month into a date.
    """
    plain = folded(text)
    for form in _MONTHS:
        if found := form.fullmatch(plain):
            return _calendar_day(text, found.groupdict()).isoformat()[:7]
    try:
        day = parse_date(text)
        if day.day == 1 or (day + DAY).day == 1:
            return day.isoformat()[:7]
    except (Refused, OverflowError):
        pass
    raise unreadable(text, "must be a month, such as 2026-07", "2026年7月 のような年月にしてください")


def unreadable(value: object, en: str, ja: str) -> Refused:
    return Refused.because(f"{en} (got {quoted(value)})", f"{ja}（入力: {quoted(value)}）")


@contextmanager
def in_field(name: str) -> Iterator[None]:
    """Names the field in the refusal of a value."""
    try:
        yield
    except Refused as refusal:
        raise Refused(replace(refusal.problems[0], field=name)) from None


def _calendar_day(text: str, parts: dict[str, str | None]) -> date:
    if era := (name := parts.get("era")) and _eras().get(name):
        year = era.year - 1 + int(str(parts["count"]).replace("元", "1"))
    elif name:
        raise unreadable(text, "names no era that is known", "元号が分かりません")
    else:
        year = int(parts.get("year") or f"20{parts['short']}")
    if name := parts.get("name"):
        month = next((number for number, full in enumerate(MONTH_NAMES, 1) if full.startswith(name)), 0)
    else:
        month = int(str(parts["month"]))
    try:
        day = date(year, month, int(parts.get("day") or 1))
    except ValueError:
        day = None
    if not day or (era and day < (era if "day" in parts else era.replace(day=1))):
        raise unreadable(text, "is not in the calendar", "暦にない日付です")
    return day


@cache
def _eras() -> dict[str, date]:
    """Returns each era's first day, by its name, its first kanji and its initial.

    Of two alike, the later one counts.
    """
    from japanera import ERA_DATA_GENERAL  # type: ignore[import-untyped]

    eras = [era for era in ERA_DATA_GENERAL if era.since.year > 1900]
    return {name: era.since for era in eras for name in (era.kanji, era.kanji[0], era.english_head.lower())}


def _rounded(text: str) -> Refused:
    en = "has lost digits, or may have, to a spreadsheet; format the column as text and type it again"
    return unreadable(text, en, "表計算ソフトが指数表記にしたため桁が不確かです。列を文字列にして入力し直してください")
