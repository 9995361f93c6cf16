"""From a file to its one table: the right sheet or delimiter, the header, and the rows under it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from adapters.files.sheets.grids.delimited import delimited_grids
from adapters.files.sheets.grids.grid import HEADER_WITHIN, LARGEST_FILE, Cell, Grid, Row, column_letters
from adapters.files.source import file_errors
from adapters.files.typed import UNITS, folded
from domain.problems import Place, Problem, Refused
from domain.records.parsing import quoted
from domain.text import Text

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Recognise = Callable[[str], bool]
"""Whether a text is a known heading."""

_REMARK = re.compile(r"[#※*].*|以上|以下余白|注[0-9]?[:)].*")
_DATE = re.compile(r"[0-9]{1,4}[-/.年][0-9]{1,2}[-/.月][0-9]{1,2}日?|[0-9]{8}")


@dataclass(slots=True)
class Table:
    name: str
    grid: Grid
    header: Row
    above: list[Row]
    warnings: list[Problem]
    _warned: set[object] = field(default_factory=set)

    def rows(self) -> Iterator[Row]:
        """Those under the header, less repeats of the header, a row of units and lone remarks."""
        headings = self.header.cells
        for row in islice(self.grid.rows(), len(self.above) + 1, None):
            filled = [cell for cell in row.cells if cell != ""]
            if row.cells == headings or all(_is_unit(cell) for cell in filled):
                continue
            if len(filled) == 1 and isinstance(filled[0], str) and _REMARK.fullmatch(folded(filled[0])):
                self.warn(row, "skipped: a remark", "注記の行のため飛ばしました")
                continue
            if row.hidden:
                en, ja = "hidden rows are read too; this is the first", "非表示の行も読み込みます（この行が最初です）"
                self.warn(row, en, ja, once="hidden")
            yield row

    def warn(self, row: Row, en: str, ja: str, *, once: object = None) -> None:
        """Of the warnings with the same `once`, only the first is kept."""
        if once is None or once not in self._warned:
            self._warned.add(once)
            self.warnings.append(Problem(Text(en, ja), place=Place(self.name, row.number)))

    def column_name(self, column: int) -> str:
        heading = self.header.at(column)
        return (
            f"{column_letters(column)} {quoted(heading)}"
            if heading and isinstance(heading, str)
            else column_letters(column)
        )

    def refusal(self, en: str, ja: str) -> Refused:
        return Refused.because(en, ja, place=Place(self.name, self.header.number))


def open_table(
    path: Path, name: str, recognise: Recognise, warnings: list[Problem], *, sheet: str | None, encoding: str | None
) -> Table:
    content = _content(path, name)
    if content.startswith(ZIP):
        from adapters.files.sheets.grids.workbook import workbook_grids

        table = _the_sheet(workbook_grids(content, name), name, recognise, warnings, sheet)
    elif sheet is not None:
        raise Refused.because("has no sheets: it is a text file", "テキストのためシートはありません", place=Place(name))
    else:
        table = _best_delimited(delimited_grids(content, name, encoding), name, recognise, warnings)
    for row in table.above:
        texts = [folded(text) for text in row.texts() if text]
        if len(texts) > 2 and any(map(_DATE.fullmatch, texts)):
            table.warn(row, "not read: it stands above the header", "見出しより上の行のため読み込みません")
    return table


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and folded(cell).strip("()[]") in ("-", *UNITS)


def _content(path: Path, name: str) -> bytes:
    with file_errors(name):
        if path.stat().st_size > LARGEST_FILE:
            size = LARGEST_FILE // 1_000_000
            en, ja = f"is larger than {size} MB; split it", f"{size} MB を超えています。ファイルを分けてください"
            raise Refused.because(en, ja, place=Place(name))
        content = path.read_bytes()
    if content.startswith(OLD_EXCEL):
        raise Refused.because(
            "is an old Excel file (.xls) or has a password; save it as .xlsx without one, or as CSV",
            "古い Excel 形式 (.xls) かパスワード付きです。パスワードなしの .xlsx か CSV で保存してください",
            place=Place(name),
        )
    return content


def _headed(grid: Grid, name: str, recognise: Recognise, warnings: list[Problem]) -> tuple[int, Table] | None:
    """The header is the first row with three known headings or, failing that, with two. Also gives their number."""
    rows, best = list[Row](), None
    for row in islice(grid.rows(), HEADER_WITHIN):
        known = sum(map(recognise, set(row.texts())))
        if known >= (3 if best else 2):
            best = known, Table(name, grid, row, list(rows), warnings)
        if known >= 3:
            break
        rows.append(row)
    return best


def _best_delimited(grids: Sequence[Grid], name: str, recognise: Recognise, warnings: list[Problem]) -> Table:
    found, refusals = [], []
    for grid in grids:
        try:
            found.append(_headed(grid, name, recognise, warnings))
        except Refused as refusal:  # With the wrong delimiter, quotation marks seem to be out of place.
            refusals.append(refusal)
    if headed := [one for one in found if one]:
        return max(headed, key=lambda one: one[0])[1]
    raise _no_header(name) if found else refusals[0]


def _the_sheet(
    grids: Sequence[Grid], name: str, recognise: Recognise, warnings: list[Problem], sheet: str | None
) -> Table:
    if sheet is not None:
        titles = ", ".join(quoted(grid.title) for grid in grids)
        if not (grids := [grid for grid in grids if grid.title == sheet]):
            en, ja = f"has no such sheet; there are {titles}", f"このシートはありません（あるのは {titles}）"
            raise Refused.because(en, ja, place=Place(name))
    tables = []
    for grid in grids:
        if (sheet or not grid.hidden) and (headed := _headed(grid, name, recognise, warnings)):
            tables.append(headed[1])
        elif next(grid.rows(), None):
            why = Text("is hidden", "非表示の") if grid.hidden else Text("has no known header", "見出しがない")
            title = quoted(grid.title)
            message = Text(f"sheet {title} is not read: it {why.en}", f"シート {title} は{why.ja}ため読み込みません")
            warnings.append(Problem(message, place=Place(name)))
    filled = [
        table for table in tables if len(list(islice(table.grid.rows(), len(table.above) + 2))) > len(table.above) + 1
    ]
    if len(filled) > 1:
        titles = ", ".join(quoted(table.grid.title) for table in filled)
        raise Refused.because(
            f"has tables on several sheets ({titles}); name each one to read with --sheet, or save it on its own",
            f"複数のシートに表があります（{titles}）。--sheet で指定するか、シートごとに保存してください",
            place=Place(name),
        )
    if not tables:
        raise _no_header(name)
    return (filled or tables)[0]


def _no_header(name: str) -> Refused:
    return Refused.because(
        f"has no header in its first {HEADER_WITHIN} rows: known column names, parted by commas, tabs or semicolons. "
        "`yakkan template` shows those of records; a load meter's file, for `yakkan peaks`, has date, time and flow",
        f"先頭の {HEADER_WITHIN} 行に見出しの行がありません。記録の列名は `yakkan template` のひな形で確認できます。"
        "負荷計測器のファイル（`yakkan peaks`）の列は 日付、時刻、使用量 です",
        place=Place(name),
    )
