"""Excel workbooks.

openpyxl's streaming interface hides formulas without values, hidden rows and merged cells, and its other interface
holds every cell in memory. So this module works with the sheet parser that lies under both.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from adapters.files.sheets.grids.grid import (
    LARGEST_UNPACKED,
    LONGEST_ROW,
    MOST_COLUMNS,
    Cell,
    Faulty,
    Grid,
    Merged,
    Number,
    Row,
    Struck,
    row_too_long,
)
from adapters.files.typed import trimmed
from domain.problems import Place, Refused
from domain.text import Text

# It warns of what it would lose in saving, which is nothing to a reader.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")

# Japanese Excel's own date and time formats have these numbers, and no format text in the file.
_JAPANESE_DATES = frozenset([*range(27, 37), *range(50, 59)])
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}):([A-Z]{1,3}[0-9]{1,7})["']""")
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMESPACE = re.compile(re.escape(_STRICT) + rb"(spreadsheetml|officeDocument|drawingml)/")
_ESCAPED_RETURN = re.compile("_x000D_\n?")
_UNCALCULATED = Faulty(
    Text(
        "is a formula that was never calculated; open the workbook in Excel and save it",
        "計算されていない数式です。Excel で開いて保存し直してください",
    )
)


def workbook_grids(content: bytes, name: str) -> list[Grid]:
    with _damage(name):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
            size = LARGEST_UNPACKED // 1_000_000
            en, ja = f"unpacks to more than {size} MB", f"展開後の大きさが {size} MB を超えています"
            raise Refused.because(en, ja, place=Place(name))
        listing = b"".join(archive.read(part) for part in archive.namelist() if part.endswith("workbook.xml"))
        file = _transitional(archive) if _STRICT in listing else io.BytesIO(content)
        book: Any = load_workbook(file, read_only=True, data_only=True, keep_links=False, rich_text=True)
        if len(re.findall(rb"<(?:\w+:)?sheet\s", listing)) > len(book.sheetnames):
            raise ValueError("a sheet is missing")  # openpyxl passes over it without a word.
        stale = bool(_TO_BE_CALCULATED.search(listing))
        return [
            Grid(partial(_rows, book, sheet, stale, name), sheet.title, hidden=sheet.sheet_state != "visible")
            for sheet in book.worksheets
        ]


def _transitional(archive: zipfile.ZipFile) -> io.BytesIO:
    """Converts a Strict Open XML workbook.

    Strict Open XML is the same but for its namespaces, which openpyxl does not know.
    """
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for part in archive.namelist():
            copy.writestr(
                part, _STRICT_NAMESPACE.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(part))
            )
    return file


@contextmanager
def _damage(name: str) -> Iterator[None]:
    try:
        yield
    except Refused:
        raise
    except Exception as error:  # Damage surfaces from zipfile, zlib, expat and openpyxl as a dozen unrelated types.
        raise Refused.because(
            "is damaged, or is not an Excel workbook (.xlsx); save it again as .xlsx or CSV",
            "ファイルが壊れているか、Excel ブック (.xlsx) ではありません。.xlsx か CSV で保存し直してください",
            place=Place(name),
        ) from error


def _rows(book: Any, sheet: Any, stale: bool, name: str) -> Iterator[Row]:
    with _damage(name), sheet._get_source() as source:
        merges, parser = _merges(sheet), _Parser(source, book, sheet, stale)
        above: dict[int, tuple[int, Cell]] = {}
        """For a column, the last row of a merged range and its value."""
        for number, parsed in parser.parse():
            hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true")
            cells: dict[int, Cell] = {found["column"]: found["cell"] for found in parsed if found["cell"] != ""}
            if not cells:
                continue
            length = sum(len(cell) for cell in cells.values() if isinstance(cell, str))
            if length > LONGEST_ROW or max(cells) > MOST_COLUMNS:
                raise row_too_long(Place(name, number))
            above = {column: merge for column, merge in above.items() if merge[0] >= number}
            starting = {column: (last, cells[column]) for column, last in merges.get(number, ()) if column in cells}
            cells |= {column: Merged(cell) for column, (_, cell) in above.items()}
            above |= starting
            struck = any(isinstance(cell, Struck) for cell in cells.values())
            amended = any(found["amended"] for found in parsed)
            yield Row(number, [cells.get(column, "") for column in range(1, max(cells) + 1)], hidden, struck, amended)


def _merges(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """Returns, by first row: the column and last row of each merged range.

    They stand after the cells, so are read first.
    """
    merges: dict[int, list[tuple[int, int]]] = {}
    with sheet._get_source() as source:
        tail = b""
        while chunk := source.read(1 << 20):
            for first, last in _MERGE.findall(tail + chunk) if b"mergeCell" in tail + chunk else ():
                row, column = coordinate_to_tuple(first.decode())
                merges.setdefault(row, []).append((column, coordinate_to_tuple(last.decode())[0]))
            tail = chunk[-100:]
    return merges


class _Parser(WorkSheetParser):
    def __init__(self, source: Any, book: Any, sheet: Any, stale: bool) -> None:
        numbers = [style.numFmtId for style in book._cell_styles]
        formats = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        dates = {*book._date_formats, *(style for style, number in enumerate(numbers) if number in _JAPANESE_DATES)}
        super().__init__(source, sheet._shared_strings, True, book.epoch, dates, book._timedelta_formats, True)
        lined = {number for number, font in enumerate(book._fonts) if font.strike}
        self._struck = {number for number, style in enumerate(book._cell_styles) if style.fontId in lined}
        self._formats, self._stale = {style: formats.get(n, "General") for style, n in enumerate(numbers)}, stale

    def parse_cell(self, element: Any) -> dict[str, Any]:
        found = super().parse_cell(element)
        value, struck, amended = found["value"], found["style_id"] in self._struck, False
        if isinstance(value, CellRichText):
            value, struck, amended = _legible(value, struck=struck)
        # Programs that write formulas leave no result, or a 0 and a request to calculate on opening.
        blank = (value is None and element.get("t") != "str") or (self._stale and not value)
        if blank and element.find(FORMULA_TAG) is not None:
            cell: Cell = _UNCALCULATED
        elif found["data_type"] == "e":
            cell = Faulty(Text(f"holds the error {value}", f"セルがエラー ({value}) になっています"))
        else:
            cell = _cell(value, self._formats.get(found["style_id"], "General"))
        return {"column": found["column"], "cell": Struck(cell) if struck and cell != "" else cell, "amended": amended}


def _legible(text: CellRichText, *, struck: bool) -> tuple[str, bool, bool]:
    """Reads text whose parts have their own fonts.

    Returns what is not struck out, whether all is, and whether some is.
    """
    runs = [(run, struck) if isinstance(run, str) else (run.text or "", bool(run.font.strike)) for run in text]
    whole, left = "".join(words for words, _ in runs), "".join(words for words, lined in runs if not lined)
    if not left.strip():
        return whole, True, False
    return (whole, False, False) if left == whole else (left.strip().lstrip("→⇒"), False, True)


def _cell(value: object, number_format: str) -> Cell:
    match value:
        case str():
            return trimmed(_ESCAPED_RETURN.sub("\n", value))
        case bool() | timedelta():
            return value
        case int():
            return Number(Decimal(value), number_format)
        case float():  # Excel keeps 15 digits. The rest is binary noise, as in 0.1 + 0.2.
            return Number(Decimal(f"{value:.15g}"), number_format)
        case datetime():  # A series of hours, filled down, drifts to 00:59:59.997.
            return (value + timedelta(milliseconds=500)).replace(microsecond=0)
        case date():
            return datetime.combine(value, time())
        case time():
            return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    return ""
