"""Ditto marks."""

from collections.abc import Mapping

from adapters.files.sheets.grids.grid import Cell, Ditto, Faulty, Merged, Row, Struck
from domain.text import Text

_ABOVE = frozenset(
    [
        "〃",
        "″",
        "”",
        "“",
        '"',
        "＂",
        "''",
        "′′",
        "々",
        "仝",
        "同",
        "同上",
        "同　上",
        "同 上",
        "上に同じ",
        "同前",
        "ditto",
    ]
)
_LEFT = frozenset(["同左", "左に同じ"])
_MARKS = _ABOVE | _LEFT
_NOTHING_THERE = Faulty(
    Text(
        "is a ditto mark, but there is no such value where it points; write it out",
        "「〃」や「同上」「同左」が指す先に該当する値がありません。値を書いてください",
    )
)


class Dittos:
    """同左 repeats only a column of the same kind, so that an id does not become a name."""

    def __init__(self, kinds: Mapping[int, object]) -> None:
        self._kinds = kinds
        self.above = Row(0, [])
        """The last row that was a record, or would have been."""

    def resolved(self, row: Row) -> Row:
        if _MARKS.isdisjoint(row.cells):
            return row
        cells = list(row.cells)
        for at, cell in enumerate(cells):
            if cell in _ABOVE:
                cells[at] = _repeating(self.above.at(at))
            elif cell in _LEFT:
                alike = at - 1 in self._kinds and self._kinds[at - 1] == self._kinds.get(at)
                cells[at] = _repeating(cells[at - 1] if alike else "")
        return row._replace(cells=cells)


def _repeating(cell: Cell) -> Cell:
    while isinstance(cell, Merged | Struck):
        cell = cell.cell
    return Ditto(_NOTHING_THERE if cell == "" else cell)
