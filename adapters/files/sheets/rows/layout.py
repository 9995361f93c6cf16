"""Maps a table's columns to one record type's fields, and reads a row by that map."""

from dataclasses import replace
from typing import Any

from adapters.files.sheets.grids.grid import Cell, Row
from adapters.files.sheets.grids.opening import Table
from adapters.files.sheets.headings.columns import TYPE, Column, columns_in, is_for_information
from adapters.files.sheets.rows.names import Names
from adapters.files.sheets.rows.values import may_have_lost_zeros, value_of
from adapters.files.typed import check_marks, unreadable
from domain.problems import Problem, Refused
from domain.text import Text

Data = dict[str, Any]

_PRINTED = ("customer", "customer_kana", "name", "kana", "address", "holder", "pay_to", "payer_names")
_TWICE = Text("is given in two columns", "同じ項目の列が2つあります")


class Layout:
    def __init__(self, table: Table, record_type: str, names: Names) -> None:
        self._table, self._type, self._names = table, record_type, names
        found = columns_in(record_type, table.headings)
        self._read = {*found, *(at for at, heading in enumerate(table.headings) if is_for_information(heading))}
        tariff_first = sorted(found.items(), key=lambda pair: pair[1].spec.name != "tariff")
        self._columns = {at: column for at, column in tariff_first if column is not TYPE}
        self._numbers = [at for at, column in self._columns.items() if column.is_figure]
        self.listed = next((c.field for c in self._columns.values() if c.parent and c.parent.many), None)
        """The list, such as a rate table's blocks, that takes a row for each member."""

    def data(self, row: Row) -> Data:
        """Returns the row as a journal's line would have it. Raises `Refused` with every cell that cannot be read."""
        self._table.check_width(row, self._numbers)
        self._table.note_unread(row, self._read)
        values: dict[str, tuple[Column, Any]] = {}
        problems = []
        for at, column in self._columns.items():
            if (cell := row.at(at)) == "":
                continue
            try:
                tariff = values.get(f"{column.field}.tariff" if column.parent else "tariff")
                value = value_of(column, cell, self._names, tariff and tariff[1])
                if column.path == "note" and "note" in values:  # 備考 beside メモ: neither need be lost.
                    value = f"{values.pop('note')[1]}\n{value}"
                if value is not None and values.setdefault(column.path, (column, value))[1] != value:
                    raise Refused(Problem(_TWICE))
                self._check(row, at, column, cell)
            except Refused as refusal:
                problems += [self._in_column(found, at) for found in refusal.problems]
        data: Data = {"type": self._type}
        problems += _assemble(data, list(values.values()))
        if problems:
            raise Refused(*(replace(p, contract=data.get("contract"), record_type=self._type) for p in problems))
        return data

    def _in_column(self, problem: Problem, at: int) -> Problem:
        name, message = self._table.column_name(at), problem.message
        return Problem(Text(f"{message.en}, in column {name}", f"列 {name}: {message.ja}"), self._columns[at].path)

    def _check(self, row: Row, at: int, column: Column, cell: Cell) -> None:
        """Refuses a value that may not be the one that was written."""
        if not isinstance(cell, str):
            if may_have_lost_zeros(column, cell):
                name = self._table.column_name(at)
                en = f"column {name} holds ids as numbers, so any leading zeros are lost"
                self._table.warn(
                    row, en, f"列 {name} は数値のため、先頭の 0 があれば失われています", once=("zeros", at)
                )
        elif column.spec.kind == "decimal":
            check_marks(cell, self._table.grid.delimiter)
        elif column.spec.name in _PRINTED and "?" in cell:
            en = "has a ?, which stands for a character lost in saving; save it as UTF-8, or write ？ if it is meant"
            raise unreadable(
                cell, en, "? は保存時に失われた文字です。UTF-8 で保存するか、意図した記号なら ？ と書いてください"
            )


def _assemble(data: Data, values: list[tuple[Column, Any]]) -> list[Problem]:
    """Puts each value in its place in `data`."""
    problems, years = [], dict[str, tuple[list[Any], str]]()
    paths = {column.path for column, _ in values}
    for column, value in values:
        if (column.parent and column.field in paths) or (column.month and column.path.rpartition(".")[0] in paths):
            problems.append(Problem(_TWICE, column.path))
            continue
        target = data
        if column.parent:
            target = data.setdefault(column.field, [{}])[0] if column.parent.many else data.setdefault(column.field, {})
        if column.month:
            year = target.setdefault(column.spec.name, [None] * 12)
            year[column.month - 1] = value
            years[column.field] = year, column.path.rpartition(".")[0]
        else:
            target[column.spec.name] = value
    for year, path in years.values():
        if blank := ", ".join(str(month) for month, figure in enumerate(year, 1) if figure is None):
            problems.append(Problem(Text(f"has no figure for month {blank}", f"{blank} 月の値がありません"), path))
    return problems
