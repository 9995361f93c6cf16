"""Rows that are no records: totals, and rows whose cells have slipped."""

import re
from collections.abc import Collection

from adapters.files.sheets.grids.grid import Row, text_of
from adapters.files.sheets.grids.opening import Table
from adapters.files.typed import folded
from domain.problems import Refused

_TOTAL = re.compile(
    r"[(\[【<]?(?:.{0,12}(?:合計|小計|総計|集計)(?:金?額)?|[月日]?計|(?:grand|sub-?)?totals?|sum)[)\]】>:]?"
)
_COUNT = re.compile(r"\(?[0-9,]+(?:件|行|社|rows|records)\)?")
_HEAD, _TAIL = re.compile(r"[¥\\]?[1-9][0-9]{0,2}"), re.compile(r"[0-9]{3}(\.[0-9]+)?(円|m3)?")


def is_total(row: Row, keys: Collection[int]) -> bool:
    """It says so, and has nothing else in `keys`, the columns of contract and date. A real row has both."""

    def wording(column: int) -> str:
        return _COUNT.sub("", folded(text_of(row.at(column))).replace(" ", ""))

    if any(text and not _TOTAL.fullmatch(text) for text in map(wording, keys)):
        return False
    return any(_TOTAL.fullmatch(wording(column)) for column in range(len(row.cells)))


def check_width(table: Table, row: Row, numbers: Collection[int]) -> None:
    """Refuses a text row that runs past its header, as when a number in one of these columns has a bare comma."""
    if not table.grid.delimiter:
        return
    width = len(table.header.cells)
    beyond = any(row.cells[width:])
    for column in numbers if table.grid.delimiter == "," else ():
        if len(row.cells) > width or table.header.at(column + 1) == "":
            head, tail = (folded(text_of(row.at(at))) for at in (column, column + 1))
            beyond = beyond or bool(_HEAD.fullmatch(head) and _TAIL.fullmatch(tail))
    if beyond:
        raise Refused.because(
            'has more cells than the header; a value with a comma needs quotation marks, as in "1,234"',
            '見出しより列が多い行です。カンマを含む値は "1,234" のように引用符で囲んでください',
        )


def note_unread(table: Table, row: Row, read: Collection[int]) -> None:
    """Warns once of each column that has a value and is not read."""
    for column, cell in enumerate(row.cells):
        if cell != "" and column not in read:
            name = table.column_name(column)
            en, ja = (
                f"column {name} is not read: no field has this heading",
                f"列 {name} は該当する項目がないため読み込みません",
            )
            table.warn(row, en, ja, once=("unread", column))
