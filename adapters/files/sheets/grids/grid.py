"""Rows of cells, whichever kind of file they came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from domain.problems import Place, Refused
from domain.text import Text

LARGEST_FILE = 100_000_000
"""Bytes: some three million readings."""
LARGEST_UNPACKED = 200_000_000
"""Bytes of XML in a workbook: some million readings, which is all that a sheet holds."""
LONGEST_ROW = 100_000
"""Characters."""
MOST_LINES = 5_000_000
MOST_COLUMNS = 1000
HEADER_WITHIN = 50
"""Rows that are not empty."""


@dataclass(frozen=True, slots=True)
class Number:
    value: Decimal
    format: str


@dataclass(frozen=True, slots=True)
class Faulty:
    """A cell without a value to trust. It matters only in a column that is read."""

    cause: Text


@dataclass(frozen=True, slots=True)
class Merged:
    """A cell that shows the value of one above it."""

    cell: "Cell"


@dataclass(frozen=True, slots=True)
class Ditto(Merged):
    """A mark that stands for another cell's value."""


@dataclass(frozen=True, slots=True)
class Struck:
    """A cell with a line through it."""

    cell: "Cell"


Cell = str | bool | Number | datetime | timedelta | Faulty | Merged | Struck
"""Text is trimmed, and an empty cell is the empty text. A time of day is a `timedelta`."""


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    hidden: bool = False
    struck: bool = False
    """Whether some cell of it is."""
    amended: bool = False
    """Whether part of some cell's text is struck out, and so left out."""

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def texts(self) -> list[str]:
        return [text_of(cell) for cell in self.cells]


@dataclass(frozen=True, slots=True)
class Grid:
    """A sheet, or a text file as one delimiter cuts it. Each call of `rows` starts again, and skips empty rows."""

    rows: Callable[[], Iterator[Row]]
    title: str = ""
    delimiter: str = ""
    hidden: bool = False


def text_of(cell: Cell) -> str:
    """Returns the cell as someone would type it."""
    match cell:
        case str():
            return cell
        case Number():
            return f"{cell.value:f}"
        case datetime():
            return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
        case timedelta():
            return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
        case Merged() | Struck():
            return text_of(cell.cell)
        case Faulty():
            return "#"
    return str(cell).upper()


def column_letters(column: int) -> str:
    """Returns A for column 0."""
    rest, letter = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)


def row_too_long(place: Place) -> Refused:
    en = f"the row has more than {LONGEST_ROW:,} characters or {MOST_COLUMNS:,} columns"
    ja = f"1行が {LONGEST_ROW:,} 文字または {MOST_COLUMNS:,} 列を超えています"
    return Refused.because(en, ja, place=place)
