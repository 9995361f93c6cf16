"""Rows that are no records: totals, captions, examples, and spare and struck-out rows."""

import re
from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from functools import partial
from typing import Literal

from adapters.files.sheets.grids.grid import Cell, Faulty, Merged, Number, Row, Struck, text_of
from adapters.files.sheets.headings.aliases import is_code
from adapters.files.sheets.headings.columns import Column, places_of
from adapters.files.typed import folded

Oddity = Literal["struck", "example", "total", "spare", "caption"]

_TOTAL = re.compile(
    r"[(\[【<■●◆*]*(?:.{0,20}(?:合計|小計|総計|集計|累計)(?:金?額)?(?:\(.{0,12}\))?|[月日]?計"
    r"|.{0,20}(?:地区|区|町|分|月|日|頁|ページ|[ -~])計"
    r"|件数|平均|.{0,20}totals?|sum)[)\]】>:■●◆*]*"
)
_SUBTOTAL = re.compile(r"(?:.{0,30} )?[小合総累日月]? ?計|.{1,30}(?:小計|合計|様計)|(?:sub)?total")
_EXAMPLE = re.compile(r"[(\[【]?(?:記入|記載|入力)?例[)\]】]?|example")
_LOOSE_TOTAL = re.compile(r"[(\[【<]?.{0,20}(?<![設時会家統])計[)\]】>:]?")
_STATISTIC = re.compile(
    r".{0,8}(?:最大|最小|最高|最低|平均|ピーク).{0,6}|(?:daily)?(?:max|min)(?:imum)?|average|avg|mean|peak"
)
_COUNT = re.compile(r"\(?[0-9,]+(?:件|行|社|戸|rows|records)\)?")
_PAGE = re.compile(
    r"- ?[0-9]+ ?-|\(?(?:page|p\.?|ページ|頁)? ?[0-9]{1,3} ?(?:/|of) ?[0-9]{1,3} ?(?:ページ|頁)?\)?"
    r"|(?:page|p\.) ?[0-9]+|[0-9]+ ?(?:ページ|頁|枚目)"
)
_PRINTED = re.compile(r"作成|印刷|出力|発行|確認|承認|printed")
_DAY = re.compile(r"(?:[a-z令平昭][和成]?\.? ?)?[0-9元]+ ?[-/.年月] ?[0-9]+(?: ?[-/.月] ?[0-9]+日?|日|$).*|[0-9]{5,8}")
_FULL_DAY = re.compile(r"[^0-9]{0,3}[0-9]+[-/.年][0-9]+[-/.月][0-9]+.*")
_FIGURE = re.compile(r"[-+▲△(約]?[¥\\]? ?[0-9].*")
_ZERO = re.compile(r"[¥\\]?(?:0(?:\.0+)?|-)(?:円|m3)?|1900/1/0|1899-12-3[01]|")


class Sieve:
    """Tells the odd rows of a table with these columns."""

    def __init__(self, columns: Mapping[int, Column]) -> None:
        where = partial(places_of, columns)
        self._ids = where("contract", "invoice") or where("account")
        self._dates, self._notes = where("date", "month", "window_end"), where("note")
        self._types = where("type")
        self._figures = [at for at, column in columns.items() if column.is_figure]
        self._read = [at for at in columns if at not in self._notes]
        self._codes = [at for at, column in columns.items() if is_code(column.spec.name)]

    def oddity(self, row: Row) -> Oddity | None:
        if row.struck and all(isinstance(cell, Struck | Merged) or cell == "" for cell in map(row.at, self._read)):
            return "struck"
        others = (cell for at, cell in enumerate(row.cells) if at not in self._read and isinstance(cell, str) and cell)
        if any(_EXAMPLE.fullmatch(folded(cell)) for cell in others):
            return "example"
        named = any(_is_id(row.at(at)) for at in self._ids)
        dated = any(_is_day(row.at(at)) for at in self._dates)
        if named and dated:
            return "total" if self._is_subtotal(row) else None
        if self._is_total(row, keyed=named or dated):
            return "total"
        if named or (dated and not self._ids):
            return None
        if self._is_spare(row, dated=dated):
            return "spare"
        if any(_is_figure(row.at(at)) for at in self._figures) or self._needs_no_key(row):
            return None
        return None if dated and not any(map(_PRINTED.search, map(folded, row.texts()))) else "caption"

    def _needs_no_key(self, row: Row) -> bool:
        """Tells whether the record has neither an id nor a date, as a setting or an edition."""
        typed = any(row.at(at) != "" for at in self._types) and sum(map(bool, row.texts())) > 1
        return typed or not (self._ids or self._dates)

    def _is_subtotal(self, row: Row) -> bool:
        """Tells whether a row is a subtotal.

        With an id and a date it needs a label such as 小計, which counts as a note only if the id is inherited.
        """
        inherited = any(isinstance(row.at(at), Merged) for at in self._ids)
        return bool(self._figures) and any(
            isinstance(cell, str) and _SUBTOTAL.fullmatch(folded(cell)) and (inherited or at not in self._notes)
            for at, cell in enumerate(row.cells)
            if at not in self._read
        )

    def _is_total(self, row: Row, *, keyed: bool) -> bool:
        """Tells whether a row is a total.

        Beside an id or a date, a note or a name that ends in 計 does not make it one.
        """
        return any(
            _TOTAL.fullmatch(text) or (not keyed and _LOOSE_TOTAL.fullmatch(text))
            for at, text in enumerate(map(_wording, row.cells))
            if not (keyed and at in self._notes)
        )

    def _is_spare(self, row: Row, *, dated: bool) -> bool:
        """Tells whether a row is a form's unused one.

        That has a running number, perhaps the day, and what its formulas make of nothing.
        """
        return all(
            _is_nothing(cell)
            or (isinstance(cell, Faulty) and not dated and at not in self._codes)
            or (at in self._dates and dated and bool(self._figures))
            or (at not in self._read and (text_of(cell).isdigit() or isinstance(cell, Merged)))
            for at, cell in enumerate(row.cells)
        )


def is_summary(row: Row, stamps: Collection[int]) -> bool:
    """Tells whether a row is a load meter's total, highest or mean.

    It says so in the columns of `stamps`, or leaves the last one empty.
    """
    places = stamps if row.at(max(stamps)) != "" else range(len(row.cells))
    return any(_TOTAL.fullmatch(text) or _STATISTIC.fullmatch(text) for text in map(_wording, map(row.at, places)))


def _wording(cell: Cell) -> str:
    return "" if isinstance(cell, Merged) else _COUNT.sub("", folded(text_of(cell)).replace(" ", ""))


def _is_nothing(cell: Cell) -> bool:
    return cell is False or cell == timedelta() or bool(_ZERO.fullmatch(folded(text_of(cell))))


def _is_id(cell: Cell) -> bool:
    """Tells an id from words, such as a district's name or a page's number."""
    if isinstance(cell, Merged):
        return _is_id(cell.cell)
    text = folded(text_of(cell))
    if text.isascii():
        return text not in ("", "0", "-") and " " not in text and not _PAGE.fullmatch(text) and not _is_full_day(cell)
    return text[-1].isdigit() and not re.search("[ :/]", text)


def _is_day(cell: Cell) -> bool:
    if isinstance(cell, datetime):
        return cell.year > 1900
    text = folded(text_of(cell))
    return isinstance(cell, Faulty) or bool(_DAY.fullmatch(text))


def _is_full_day(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (isinstance(cell, str) and bool(re.match(r"[0-9]{4}/[0-9]+/[0-9]+$", cell)))


def _is_figure(cell: Cell) -> bool:
    if isinstance(cell, Number | Faulty):
        return True
    text = _COUNT.sub("", folded(text_of(cell)))
    return bool(_FIGURE.fullmatch(text)) and not _PAGE.fullmatch(text) and not _FULL_DAY.fullmatch(text)
