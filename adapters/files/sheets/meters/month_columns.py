"""A reading sheet with a column for each month, turned into one with a row for each reading."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from adapters.files import typed
from adapters.files.sheets.grids.grid import Cell, Faulty, Row, text_of
from adapters.files.sheets.grids.opening import Table
from adapters.files.sheets.headings import titles
from adapters.files.sheets.headings.columns import column_for, key
from domain.problems import Refused
from domain.records.parsing import quoted
from domain.text import Text

_YEAR = r"(?:[0-9]{4}|(?:令和|r) ?(?:[0-9]{1,2}|元))"
_WHEN = re.compile(
    rf"{_YEAR}[-/.年] ?[0-9]{{1,2}}(?:[-/.月][0-9]{{1,2}}日?|月[分度]?)?"
    r"|(?<![0-9])[0-9]{1,2}月(?:[0-9]{1,2}日|[分度])?"
)
_TITLE_YEAR = re.compile(rf"({_YEAR})年(度)?")
_DAY_HEADINGS = frozenset(map(key, ["検針日", "定例検針日", "基準検針日", "検針基準日", "reading day"]))
_DAY_OF_MONTH = re.compile(r"(?:毎月)? ?([0-9]{1,2})日?")
_OF_INDEXES = re.compile(r"指針|指示数|index")
_OF_OTHERS = re.compile(r"使用量|販売量|入金|請求|料金|金額|流量|usage|amount")


class _Heading(NamedTuple):
    when: str
    field: str | None
    """`date`, `index` or `usage`. None where the month stands alone."""


@lru_cache(maxsize=1024)
def month_heading(text: str) -> _Heading | None:
    """Reads a heading such as 2027年1月, 2027/1/10 or 1月 指針."""
    if not (found := _WHEN.search(plain := typed.folded(text))):
        return None
    rest = plain[: found.start()] + plain[found.end() :]
    if key(rest) in ("", "m3", "検針"):
        return _Heading(found[0], None)
    column = column_for("meter_read", rest.replace("()", "").strip(" の"))
    return _Heading(found[0], column.path) if column and column.path in ("date", "index", "usage") else None


@dataclass(slots=True)
class _Month:
    first: date | None = None
    """Its first day, if its year is known."""
    day: date | None = None
    date_at: int | None = None
    index_at: int | None = None
    usage_at: int | None = None


def by_reading(table: Table, said: list[str]) -> Table | None:
    """Turns a table with a column for each month into one with a row for each reading.

    Returns None for any other table. An application and a renewal have months too, and a date of their own.
    """
    found = {at: heading for at, text in enumerate(table.headings) if (heading := month_heading(text))}
    rest = {at: text for at, text in enumerate(table.headings) if at not in found}
    day_at = next((at for at, text in rest.items() if key(text) in _DAY_HEADINGS), None)
    fields = {
        column.path
        for at, text in rest.items()
        for kind in ("meter_read", "applied", "renewed", "cancelled")
        if at != day_at and (column := column_for(kind, text))
    }
    if not found or "contract" not in fields or fields & {"type", "date", "index", "max_flow"}:
        return None
    months = _months(table, found, said)
    if not any(heading.field == "index" for heading in found.values()):
        _check_of_indexes(table, said, months)
    if day_at is None and any(not month.day and month.date_at is None for month in months):
        raise table.refusal(
            "a column for each month does not tell on which day the meter was read; head each with its date, "
            "as 2027/2/10, or add a column 検針日 with the day of the month",
            "月ごとの列からは検針した日が分かりません。見出しを 2027/2/10 のような日付にするか、"
            "毎月の日を書いた「検針日」の列を加えてください",
        )
    kept = [at for at in rest if at != day_at]
    added = ["検針日", "指示数", "使用量"]
    return _Unfolded(
        table.name,
        table.grid,
        table.header._replace(cells=[*map(table.header.at, kept), *added]),
        table.lines,
        table.above,
        table.warnings,
        [*(table.headings[at] for at in kept), *added],
        wide=table,
        kept=kept,
        day_at=day_at,
        months=months,
    )


@dataclass(slots=True, kw_only=True)
class _Unfolded(Table):
    wide: Table
    kept: list[int]
    day_at: int | None
    months: list[_Month]

    def rows(self) -> Iterator[Row]:
        """Gives a row for each reading. A row with no index at all is given once, for what it is."""
        for row in self.wide.rows():
            self.wide.check_width(row, [one.index_at for one in self.months if one.index_at is not None])
            own = list(map(row.at, self.kept))
            filled = [one for one in self.months if _at(row, one.index_at) not in ("", "-", "－", "ー")]
            for month in filled:
                day = self._day(row, month) if any(own) else ""
                yield row._replace(cells=[*own, day, _at(row, month.index_at), _at(row, month.usage_at)])
            if not filled:
                yield row._replace(cells=own)
        self.captions += self.wide.captions

    def column_name(self, column: int) -> str:
        return self.wide.column_name(self.kept[column]) if column < len(self.kept) else quoted(self.header.at(column))

    def _day(self, row: Row, month: _Month) -> Cell:
        cell = _at(row, self.day_at if month.date_at is None else month.date_at)
        if month.day and month.date_at is None:
            return month.day.isoformat()
        plain = typed.folded(text_of(cell))
        if month.first and (day := _DAY_OF_MONTH.fullmatch(plain)):
            return f"{month.first:%Y-%m}-{day[1]}"
        if month.first and re.fullmatch(rf"0?{month.first.month}[/月][0-9]{{1,2}}日?", plain):
            return f"{month.first.year}/{plain}"
        if month.date_at is None and cell != "":
            return Faulty(Text("must be a day of the month, such as 10", "10 のように毎月の日を書いてください"))
        return cell


def _at(row: Row, at: int | None) -> Cell:
    return "" if at is None else row.at(at)


def _months(table: Table, found: dict[int, _Heading], said: list[str]) -> list[_Month]:
    months: dict[str, _Month] = {}
    for at, (when, field) in found.items():
        month, slot = months.setdefault(when, _Month()), f"{field or 'index'}_at"
        if getattr(month, slot) is not None:
            raise table.refusal(
                f"two columns are for {when}; give each its year", f"{when} の列が2つあります。年も書いてください"
            )
        setattr(month, slot, at)
    last = None
    for when, month in months.items():
        if not re.match(_YEAR, when) and not (when := _with_year(when, last, said)):
            if month.date_at is None:
                raise table.refusal(
                    "the months have no year; write it in their headings or in the title",
                    "何年の月か分かりません。見出しか表題に年を書いてください",
                )
            continue
        try:
            if re.search(r"[-/.年] ?[0-9]+[-/.月][0-9]", when):
                month.day = typed.parse_date(when)
            last = month.first = (month.day or date.fromisoformat(typed.parse_year_month(when) + "-01")).replace(day=1)
        except Refused as refusal:
            raise table.refusal(*(refusal.problems[0].message(language) for language in ("en", "ja"))) from None
    if all(month.day == month.first for month in months.values()):  # Excel makes the 1st of a typed month.
        for month in months.values():
            month.day = None
    return [month for month in months.values() if month.index_at is not None]


def _with_year(when: str, last: date | None, said: list[str]) -> str:
    """Months run on from the one before. A 年度 begins in April."""
    number = int(when.partition("月")[0])
    if last:
        return f"{last.year + (number <= last.month)}年{when}"
    years = {found.groups() for text in said for found in _TITLE_YEAR.finditer(typed.folded(text))}
    if len(years) != 1:
        return ""
    year, fiscal = years.pop()
    return f"{typed.parse_date(f'{year}年12月1日').year + bool(fiscal and number < 4)}年{when}"


def _check_of_indexes(table: Table, said: list[str], months: list[_Month]) -> None:
    plain = [typed.folded(text) for text in said]
    if months and any(map(_OF_INDEXES.search, plain)):
        return
    if not months or any(map(_OF_OTHERS.search, plain)) or titles.objection("meter_read", said, []):
        raise table.refusal(
            "the months' columns seem not to hold the meter's indexes, and only those are read month by month",
            "月ごとの列は指示数ではないようです。月ごとの列から読めるのは指示数だけです",
        )
    raise table.refusal(
        "nothing says that the months' figures are the meter's indexes; "
        "if they are, give the record type (--type meter_read)",
        "月ごとの数値が指示数かどうか判断できません。指示数であれば記録種別 (--type) に検針を指定してください",
    )
