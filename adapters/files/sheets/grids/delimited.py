"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from adapters.files.sheets.grids.grid import LONGEST_ROW, MOST_COLUMNS, MOST_LINES, Cell, Grid, Row, row_too_long
from adapters.files.typed import trimmed
from domain.problems import Place, Refused

_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
"""How exports stop Excel from dropping an id's zeros."""


def delimited_grids(text: str, name: str) -> list[Grid]:
    """Returns one grid for each delimiter. The header shows which is the right one."""
    if max(text.count("\n"), text.count("\r")) > MOST_LINES:
        en, ja = (
            f"has more than {MOST_LINES:,} lines; split it",
            f"{MOST_LINES:,} 行を超えています。ファイルを分けてください",
        )
        raise Refused.because(en, ja, place=Place(name))
    content = text.encode(errors="replace")  # A StringIO would take four bytes a character.
    return [Grid(partial(_rows, content, delimiter, name), delimiter=delimiter) for delimiter in ",\t;"]


def _rows(content: bytes, delimiter: str, name: str) -> Iterator[Row]:
    text = io.TextIOWrapper(io.BytesIO(content), "utf-8")
    number, length = 1, 0

    def lines() -> Iterator[str]:
        nonlocal length
        while line := text.readline(LONGEST_ROW + 1):
            if (length := length + len(line)) > LONGEST_ROW:
                raise row_too_long(Place(name, number))
            yield line.removesuffix("\x1a")

    # Rows are counted as a spreadsheet shows them: a cell with a line break in it does not start another.
    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True):
            if any(cells[MOST_COLUMNS:]):
                raise row_too_long(Place(name, number))
            if any(cells) and any(tidied := [_cell(cell) for cell in cells[:MOST_COLUMNS]]):
                yield Row(number, tidied)
            number, length = number + 1, 0
    except csv.Error:
        raise Refused.because(
            'has a quotation mark (") that is not closed, or text after a closing one',
            '引用符 (") が閉じていないか、閉じた後に文字があります',
            place=Place(name, number),
        ) from None


def _cell(text: str) -> Cell:
    text = trimmed(text)
    return kept[1] if text.startswith("=") and (kept := _KEPT_AS_TEXT.fullmatch(text)) else text
