"""From a file to its one table: the right sheet or delimiter, the header, and the rows under it."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path, PurePath

from adapters.files.sheets.grids.delimited import delimited_grids
from adapters.files.sheets.grids.grid import (
    HEADER_WITHIN,
    LARGEST_FILE,
    Cell,
    Grid,
    Merged,
    Row,
    column_letters,
    text_of,
)
from adapters.files.sheets.grids.headers import Header, Recognise, find_header, likeliest_header
from adapters.files.source import check_size, file_errors
from adapters.files.text import decoded
from adapters.files.typed import UNITS, folded
from domain.problems import Place, Problem, Refused
from domain.records.parsing import quoted
from domain.records.sheets import IGNORE
from domain.text import Text

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Find = Callable[[Grid], Header | None]
MOST_NAMED = 10
"""Rows, in a warning about many."""

_NO_FIELD = Text("no field has this heading", "該当する項目がない")
_REMARK = re.compile(r"[#※*].*|以上|以下余白|注[0-9]?[:)].*")
_DATE = re.compile(r"[0-9]{1,4}[-/.年][0-9]{1,2}[-/.月][0-9]{1,2}日?|[0-9]{8}")
_HEAD, _TAIL = re.compile(r"[¥\\]?[1-9][0-9]{0,2}"), re.compile(r"[0-9]{3}(\.[0-9]+)?(円|m3)?")


@dataclass(slots=True)
class Table:
    name: str
    grid: Grid
    header: Row
    lines: list[Row]
    """The header's one or two rows."""
    above: list[Row]
    warnings: list[Problem]
    headings: list[str]
    """What each column is read as: its heading, or the meaning that it was given."""
    captions: list[Row] = field(default_factory=list)
    """The remarks under the header, so far."""
    _warned: set[object] = field(default_factory=set)

    def body(self) -> Iterator[Row]:
        """Gives every row under the header."""
        return islice(self.grid.rows(), len(self.above) + len(self.lines), None)

    def explain(self, meaning: Callable[[str], str | None]) -> None:
        self.headings = [meaning(text) or text for text in self.header.texts()]

    def titles(self) -> list[str]:
        """Returns all that names the table: the file, the sheet, and what stands above the header."""
        above = (text for row in self.above for text in row.texts())
        return [text for text in (*above, self.grid.title, PurePath(self.name.partition("[")[0]).stem) if text]

    def rows(self) -> Iterator[Row]:
        """Gives the rows under the header, without repeated headers and titles, a row of units, or lone remarks."""
        repeats = [_filled(row) for row in (*self.lines, *self.above) if not _is_data(row)] + [_filled(self.lines[0])]
        for row in self.body():
            filled = _filled(row)
            if filled in repeats or all(_is_unit(cell) for cell in filled):
                continue
            if len(filled) == 1 and isinstance(filled[0], str) and _REMARK.fullmatch(folded(filled[0])):
                self.warn(row, "skipped: a remark", "注記の行のため飛ばしました")
                self.captions.append(row)
                continue
            if row.hidden:
                en, ja = "hidden rows are read too; this is the first", "非表示の行も読み込みます（この行が最初です）"
                self.warn(row, en, ja, once="hidden")
            if row.amended:
                self.warn(row, "the text that is struck out is not read", "取り消し線のある文字は読み込みません")
            yield row

    def check_width(self, row: Row, numbers: Collection[int]) -> None:
        """Refuses a text row that runs past its header, as when a number in one of these columns has a bare comma."""
        if not self.grid.delimiter:
            return
        width = len(self.header.cells)
        beyond = any(row.cells[width:])
        for column in numbers if self.grid.delimiter == "," else ():
            if len(row.cells) > width or self.header.at(column + 1) == "":
                head, tail = (folded(text_of(row.at(at))) for at in (column, column + 1))
                beyond = beyond or bool(_HEAD.fullmatch(head) and _TAIL.fullmatch(tail))
        if beyond:
            raise Refused.because(
                'has more cells than the header; a value with a comma needs quotation marks, as in "1,234"',
                '見出しより列が多い行です。カンマを含む値は "1,234" のように引用符で囲んでください',
            )

    def note_unread(self, row: Row, read: Collection[int]) -> None:
        """Warns once of each column that has a value and is not read."""
        for column, cell in enumerate(row.cells):
            if cell != "" and column not in read:
                name, told = self.column_name(column), self.headings[column : column + 1] == [IGNORE]
                why = Text("the office said so", "「読まない」の指定がある") if told else _NO_FIELD
                en, ja = f"column {name} is not read: {why.en}", f"列 {name} は{why.ja}ため読み込みません"
                self.warn(row, en, ja, once=("unread", column))

    def warn_of_all(self, numbers: Sequence[int], what: Text) -> None:
        """Gives one warning for the skipped rows with these numbers."""
        if numbers:
            rows = ", ".join(map(str, numbers[:MOST_NAMED])) + ", …" * (len(numbers) > MOST_NAMED)
            count = f"{len(numbers):,} rows" if len(numbers) > 1 else "1 row"
            en, ja = f"skipped {count} {what.en}: {rows}", f"{what.ja} {len(numbers):,} 行を飛ばしました: {rows} 行目"
            self.warn(Row(numbers[0], []), en, ja)

    def warn(self, row: Row, en: str, ja: str, *, once: object = None) -> None:
        """Adds a warning. Of the warnings with the same `once`, only the first is kept."""
        if once is None or once not in self._warned:
            self._warned.add(once)
            self.warnings.append(Problem(Text(en, ja), place=Place(self.name, row.number)))

    def column_name(self, column: int) -> str:
        letters, heading = column_letters(column), self.header.at(column)
        return f"{letters} {quoted(heading)}" if heading and isinstance(heading, str) else letters

    def refusal(self, en: str, ja: str) -> Refused:
        return Refused.because(en, ja, place=Place(self.name, self.header.number))


def open_table(
    path: Path,
    name: str,
    recognise: Recognise,
    warnings: list[Problem],
    *,
    sheet: str | None,
    encoding: str | None,
    guessing: bool = False,
) -> Table:
    """Finds the table in a file.

    When `guessing`, a file without known headings gives the table that it most likely has.
    """
    grids, workbook = _grids(path, name, encoding)
    if sheet is not None and not workbook:
        raise Refused.because("has no sheets: it is a text file", "テキストのためシートはありません", place=Place(name))
    finders: list[Find] = [lambda grid: find_header(grid, recognise), *[likeliest_header] * guessing]
    for find in finders:
        if workbook:
            table = _the_sheet(grids, name, find, warnings, sheet)
        else:
            table = _best_delimited(grids, name, find, warnings)
        if table:
            for row in filter(_is_data, table.above):
                table.warn(row, "not read: it stands above the header", "見出しより上の行のため読み込みません")
            return table
    raise Refused.because(
        f"has no header in its first {HEADER_WITHIN} rows: known column names, parted by commas, tabs or semicolons. "
        "The templates show those of records, and another heading can be given a meaning (--column HEADING=FIELD); "
        "a load meter's file has date, time and flow",
        f"先頭の {HEADER_WITHIN} 行に見出しの行がありません。記録の列名はひな形で確認できます。"
        "ほかの見出しには列の意味 (--column 見出し=項目) を指定できます。"
        "負荷計測器のファイルの列は 日付、時刻、使用量 です",
        place=Place(name),
    )


def every_row(path: Path, name: str, encoding: str | None) -> Iterator[Row]:
    """Gives the rows of all sheets, or a text's as commas cut them, whatever they are about."""
    grids, workbook = _grids(path, name, encoding)
    return (row for grid in (grids if workbook else grids[:1]) for row in grid.rows())


def _grids(path: Path, name: str, encoding: str | None) -> tuple[Sequence[Grid], bool]:
    """Returns the file's grids, and whether they are a workbook's sheets."""
    if not (content := _content(path, name)).startswith(ZIP):
        return delimited_grids(decoded(content, name, encoding), name), False
    from adapters.files.sheets.grids.workbook import workbook_grids

    return workbook_grids(content, name), True


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != "" and not isinstance(cell, Merged)] or row.cells


def _is_data(row: Row) -> bool:
    """Tells whether a row has a date and another figure, and no label such as 作成日."""
    texts = [folded(text) for text in row.texts() if text]
    figures = [text for text in texts if text[-1:].isdigit() or _DATE.fullmatch(text)]
    labelled = any(text.rstrip(":").endswith(("日", "日付", "期間")) for text in texts if text not in figures)
    return len(texts) > 2 and len(figures) > 1 and not labelled and any(map(_DATE.fullmatch, texts))


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and folded(cell).strip("()[]") in ("-", *UNITS)


def _content(path: Path, name: str) -> bytes:
    check_size(path, name, LARGEST_FILE, "MB")
    with file_errors(name):
        content = path.read_bytes()
    if content.startswith(OLD_EXCEL):
        raise Refused.because(
            "is an old Excel file (.xls) or has a password; save it as .xlsx without one, or as CSV",
            "古い Excel 形式 (.xls) かパスワード付きです。パスワードなしの .xlsx か CSV で保存してください",
            place=Place(name),
        )
    return content


def _table(name: str, grid: Grid, header: Header, warnings: list[Problem]) -> Table:
    return Table(name, grid, header.row, header.lines, header.above, warnings, header.row.texts())


def _best_delimited(grids: Sequence[Grid], name: str, find: Find, warnings: list[Problem]) -> Table | None:
    found, refusals = [], []
    for grid in grids:
        try:
            found.append((grid, find(grid)))
        except Refused as refusal:  # With the wrong delimiter, quotation marks seem to be out of place.
            refusals.append(refusal)
    if not found:
        raise refusals[0]
    headed = [(grid, header) for grid, header in found if header]
    return _table(name, *max(headed, key=lambda one: one[1].known), warnings) if headed else None


def _the_sheet(
    grids: Sequence[Grid], name: str, find: Find, warnings: list[Problem], sheet: str | None
) -> Table | None:
    if sheet is not None:
        titles = ", ".join(quoted(grid.title) for grid in grids)
        if not (grids := [grid for grid in grids if grid.title == sheet]):
            en, ja = f"has no such sheet; there are {titles}", f"このシートはありません（あるのは {titles}）"
            raise Refused.because(en, ja, place=Place(name))
    tables = []
    for grid in grids:
        if (sheet or not grid.hidden) and (header := find(grid)):
            tables.append(_table(name, grid, header, warnings))
        elif next(grid.rows(), None):
            why = Text("is hidden", "非表示の") if grid.hidden else Text("has no known header", "見出しがない")
            title = quoted(grid.title)
            message = Text(f"sheet {title} is not read: it {why.en}", f"シート {title} は{why.ja}ため読み込みません")
            warnings.append(Problem(message, place=Place(name)))
    filled = [table for table in tables if any(table.body())]
    if len(filled) > 1:
        titles = ", ".join(quoted(table.grid.title) for table in filled)
        raise Refused.because(
            f"has tables on several sheets ({titles}); name the one to read (--sheet), or save it on its own",
            f"複数のシートに表があります（{titles}）。シート名 (--sheet) を指定するか、シートごとに保存してください",
            place=Place(name),
        )
    return next(iter(filled or tables), None)
