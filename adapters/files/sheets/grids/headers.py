"""Finding a grid's header, which may take two rows."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from adapters.files.sheets.grids.grid import HEADER_WITHIN, Cell, Grid, Merged, Row, text_of
from adapters.files.typed import folded
from domain.problems import Refused

Recognise = Callable[[str], bool]
"""Whether a text is a known heading."""

_DATED = re.compile(r"(?:[0-9]{4}|(?:令和|r) ?[0-9]{1,2})[-/.年][0-9]{1,2}(?:月分?|[-/.月][0-9]{1,2}日?)?")
_QUALIFIES = re.compile(r"[前先昨旧未残千万]|予定|見込|計画|累計|合計|請求(?!先|書)|返金|税抜|[0-9]月|prev|last|plan")
"""An upper heading that changes what the lower one means, as 前年 does over 指針."""


class Header(NamedTuple):
    known: int
    """How many of its headings are."""
    row: Row
    """With one heading for each column."""
    lines: list[Row]
    """As the sheet has it."""
    above: list[Row]


def find_header(grid: Grid, recognise: Recognise) -> Header | None:
    """Returns the first row with three known headings or, failing that, with two."""
    above, best = list[Row](), None
    for row, below in islice(_with_next(grid), HEADER_WITHIN):
        found = Header(_known(row, recognise), row, [row], list(above))
        if below and below.number == row.number + 1 and not _is_record(row):
            joined, combined = _joined(row, below, recognise)
            known = _known(joined, recognise)
            if known + combined > max(found.known, _known(below, recognise)):
                found = Header(known, joined, [row, below], list(above))
        if found.known >= (3 if best else 2):
            best = found
        if found.known >= 3:
            break
        above.append(row)
    return best


def likeliest_header(grid: Grid) -> Header | None:
    """Returns the first row with the most cells of words, for a sheet in which no heading is known."""
    rows = list(islice(grid.rows(), HEADER_WITHIN))
    words = [sum(bool(text) and not any(map(str.isdigit, text)) for text in row.texts()) for row in rows]
    if (most := max(words, default=0)) < 2:
        return None
    at = words.index(most)
    return Header(most, rows[at], [rows[at]], rows[:at])


def _with_next(grid: Grid) -> Iterator[tuple[Row, Row | None]]:
    """Gives each row with the one after it. A row that cannot be read is no reason to miss the header above it."""
    rows = grid.rows()
    row = next(rows, None)
    while row:
        try:
            below = next(rows, None)
        except Refused:
            yield row, None
            raise
        yield row, below
        row = below


def _is_record(row: Row) -> bool:
    """Tells whether a row is data, and no header. A date may head a column, and so may a year, but not side by side."""
    texts = list(map(folded, row.texts()))
    return any(map(str.isdigit, texts)) and any(map(_DATED.fullmatch, texts))


def _known(row: Row, recognise: Recognise) -> int:
    """Counts a row's known headings. A run of dates, as over a column for each month, counts as one."""
    texts = row.texts()
    known = sum(map(recognise, set(texts)))
    dated = (bool(_DATED.fullmatch(folded(text))) for text in texts)
    return known + bool(known and any(map(all, pairwise(dated))))


def _joined(upper: Row, lower: Row, recognise: Recognise) -> tuple[Row, bool]:
    """Joins a header of two rows.

    An upper heading spans the empty cells to its right. Also tells whether two halves made a known heading.
    """
    headings, combined, group = list[Cell](), False, ""
    for at in range(max(len(upper.cells), len(lower.cells))):
        top, bottom = text_of(upper.at(at)), "" if isinstance(lower.at(at), Merged) else text_of(lower.at(at))
        if not bottom or top == bottom:
            headings.append(top)
            group = ""
            continue
        group = top or group
        forms = (f"{group} {bottom}", f"{bottom} {group}", f"{group} ({bottom})") if group else ()
        if both := next(filter(recognise, forms), None):
            headings.append(both)
            combined = True
        elif not group or (recognise(bottom) and not _QUALIFIES.search(folded(group))):
            headings.append(bottom)
        else:
            headings.append(f"{group} {bottom}")
    return Row(upper.number, headings), combined
