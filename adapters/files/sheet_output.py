"""Rows as CSV or xlsx that Japanese Excel opens as they were meant: text stays text, whatever it looks like."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, Literal

from adapters.batching import batches
from adapters.files.cp932 import fit_cp932, named
from adapters.files.output import replacing
from domain.problems import Place, Problem, Refused
from domain.text import Text

Cell = str | int | Decimal | date | None
SheetFormat = Literal["csv", "xlsx"]
Encoding = Literal["utf-8", "cp932"]

MOST_XLSX_ROWS = 1_048_575
"""Excel's limit, less the header."""

_MEASURED_ROWS, _WIDEST = 200, 50
_ROWS_A_PIECE = 500
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XLSX_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_SURVIVES_AS_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}").fullmatch
_MONTH_NAME = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}+"
_ERA = r"(?:[mtshr]|令和|平成|昭和)\d\d?[-./年]"
_TAKEN_FOR_A_VALUE = re.compile(
    rf"true|false|(?=.*\d)(?:{_ERA})?(?:[-\d/.:,%()e¥$\\ 年月日時分]|{_MONTH_NAME})+", re.IGNORECASE
).fullmatch


@dataclass(frozen=True, slots=True)
class Sheet:
    """`rows` is read once, a row at a time. `title` names the tab of an xlsx."""

    title: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]


@dataclass(slots=True)
class Written:
    rows: int = 0
    warnings: list[Problem] = field(default_factory=list)


def sheet_format(path: Path) -> SheetFormat:
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise Refused.because(
            "must end in .csv or .xlsx", "拡張子は .csv か .xlsx にしてください", place=Place(str(path))
        )
    return "csv" if suffix == ".csv" else "xlsx"


def save_sheet(sheet: Sheet, path: Path, *, encoding: Encoding = "utf-8") -> Written:
    """Saves the sheet whole or not at all, in the format that the name ends in."""
    form = sheet_format(path)
    with replacing(path) as draft, draft.open("wb") as file:
        return write_sheet(sheet, file, form, encoding=encoding)


def sheet_bytes(sheet: Sheet, form: SheetFormat) -> bytes:
    """Returns the sheet for a download. A CSV is in UTF-8, which loses nothing."""
    file = io.BytesIO()
    write_sheet(sheet, file, form)
    return file.getvalue()


def csv_pieces(sheet: Sheet) -> Iterator[bytes]:
    """Gives a CSV in UTF-8 some rows at a time, for a download that is too long to hold in memory."""
    yield codecs.BOM_UTF8
    for some in batches(chain([sheet.columns], sheet.rows), _ROWS_A_PIECE):
        text = io.StringIO(newline="")
        csv.writer(text).writerows(map(_csv_cell, row) for row in some)
        yield text.getvalue().encode()


def write_sheet(sheet: Sheet, file: IO[bytes], form: SheetFormat, *, encoding: Encoding = "utf-8") -> Written:
    return _write_csv(sheet, file, encoding) if form == "csv" else _write_xlsx(sheet, file)


def inert(text: str) -> str:
    """Returns text that no spreadsheet runs as a formula. Japanese Excel starts one at a full-width ＝ too."""
    return f"'{text}" if unicodedata.normalize("NFKC", text).lstrip().startswith(("=", "+", "-", "@")) else text


def lost_in_cp932(lost: set[str]) -> list[Problem]:
    en, ja = f"CP932 lacks {named(lost)}; written as 〓", f"CP932 にない文字 {named(lost)} は 〓 にしました"
    return [Problem(Text(en, ja))] if lost else []


def _write_csv(sheet: Sheet, file: IO[bytes], encoding: Encoding) -> Written:
    # Without the byte-order mark, Japanese Excel reads UTF-8 as CP932.
    text = io.TextIOWrapper(file, "utf-8-sig" if encoding == "utf-8" else encoding, newline="")
    writer, lost, count = csv.writer(text), set[str](), -1
    for row in chain([sheet.columns], sheet.rows):
        cells = [fit_cp932(cell, lost) if encoding == "cp932" and isinstance(cell, str) else cell for cell in row]
        writer.writerow(map(_csv_cell, cells))
        count += 1
    text.detach()
    return Written(count, lost_in_cp932(lost))


def _csv_cell(value: Cell) -> str:
    if isinstance(value, str):
        return _csv_text(value)
    if isinstance(value, date):
        return f"{value:%Y/%m/%d}"
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


@lru_cache(maxsize=4096)  # Most cells of a long sheet repeat.
def _csv_text(value: str) -> str:
    text = inert(_UNWRITABLE.sub(" ", value))
    # Quotes do not stop Excel from making 7 of 007, or a date of 1-2. A tab does, and is no formula.
    mistakable = _TAKEN_FOR_A_VALUE(unicodedata.normalize("NFKC", text)) and not _SURVIVES_AS_NUMBER(text)
    return f"\t{text}" if mistakable else text


def _write_xlsx(sheet: Sheet, file: IO[bytes]) -> Written:
    from openpyxl import Workbook  # Slow to load.
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    book, rows = Workbook(write_only=True), iter(sheet.rows)
    tab, first = book.create_sheet(re.sub(r"[\\/?*:\[\]]", " ", sheet.title)[:31]), list(islice(rows, _MEASURED_ROWS))
    for n, title in enumerate(sheet.columns):
        width = max(_width(cell) for cell in [title, *(row[n] for row in first if n < len(row))])
        tab.column_dimensions[get_column_letter(n + 1)].width = min(width + 4, _WIDEST)
    tab.freeze_panes, header = "A2", [_xlsx_cell(tab, title) for title in sheet.columns]
    for cell in header:
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DCE6F1")
    tab.append(header)
    count = 0
    try:
        for count, row in enumerate(chain(first, rows), 1):
            if count > MOST_XLSX_ROWS:
                raise Refused.because(
                    f"an xlsx holds at most {MOST_XLSX_ROWS:,} rows; write CSV, or a shorter period",
                    f"xlsx は {MOST_XLSX_ROWS:,} 行までです。CSV にするか、期間を短くしてください",
                )
            tab.append([None if value is None else _xlsx_cell(tab, value) for value in row])
        tab.auto_filter.ref = f"A1:{get_column_letter(len(sheet.columns))}{count + 1}"
    finally:
        book.save(file)  # Also after a failure, for nothing else removes the library's temporary file.
    return Written(count)


def _xlsx_cell(tab: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, str):
        cell = WriteOnlyCell(tab, _XLSX_ESCAPE.sub("_x005F_", _UNWRITABLE.sub(" ", value)))
        cell.data_type, cell.number_format = "s", "@"  # The library takes a leading = for a formula.
    else:
        cell = WriteOnlyCell(tab, value)
        cell.number_format = "yyyy/mm/dd" if isinstance(value, date) else "#,##0" if type(value) is int else "#,##0.00"
    return cell


def _width(value: Cell) -> int:
    text = f"{value:,}" if isinstance(value, int | Decimal) else str(value or "")
    return sum(2 if unicodedata.east_asian_width(character) in "WFA" else 1 for character in text)
