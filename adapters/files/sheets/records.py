"""A table of records."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from adapters.files.sheets import odd_rows
from adapters.files.sheets.columns import TYPE, column_for, columns_of, is_heading
from adapters.files.sheets.examples import MARK, is_example
from adapters.files.sheets.grids.grid import Row
from adapters.files.sheets.grids.opening import Table, open_table
from adapters.files.sheets.layout import Data, Layout
from adapters.files.sheets.names import Names, named_type
from adapters.files.sheets.record_type import likely_types, missing_fields
from adapters.files.sheets.values import value_of
from adapters.files.source import Item, Source, digest
from domain.problems import Problem, Refused
from domain.records.base import Record
from domain.records.parsing import parse_record
from domain.tariffs.edition import Edition
from domain.text import Text


def read_table(
    path: Path,
    name: str,
    *,
    record_type: str | None,
    sheet: str | None,
    encoding: str | None,
    editions: Iterable[Edition],
) -> Source:
    name, warnings = name if sheet is None else f"{name}[{sheet}]", list[Problem]()
    table = open_table(path, name, is_heading, warnings, sheet=sheet, encoding=encoding)
    reader = _Reader(table, Names(editions), record_type)
    # A file is skipped if it was imported before. Another sheet of it, or its rows as another type, was not.
    sha256 = digest(path)
    if choices := [choice for choice in (sheet, reader.imposed) if choice]:
        sha256 = hashlib.sha256("\n".join([sha256, *choices]).encode()).hexdigest()
    return Source(name, reader.items(), sha256, warnings)


class _Reader:
    def __init__(self, table: Table, names: Names, stated: str | None) -> None:
        self._table, self._names, self._layouts = table, names, dict[str, Layout]()
        headings = table.header.texts()
        self._type_at = next((at for at, text in enumerate(headings) if column_for("applied", text) is TYPE), None)
        self._type = stated and named_type(stated)
        self.imposed: str | None = None
        """The stated type, if the columns would not have given it."""
        if self._type_at is None:
            likely = likely_types(headings, [table.grid.title, *(text for row in table.above for text in row.texts())])
            self.imposed = self._type if likely != [self._type] else None
            self._type = self._checked(self._type or self._the_one(likely), headings)
        columns = [column_for(self._type or "applied", heading) for heading in headings]
        by_contract = any(column and column.path == "contract" for column in columns)
        keys = ("date", "month", "window_end", *(["contract"] if by_contract else ["invoice", "account"]))
        self._keys = [at for at, column in enumerate(columns) if column and column.path in keys]
        self._keys += [] if self._type_at is None else [self._type_at]

    def items(self) -> Iterator[Item]:
        empty = True
        for row, data in self._joined():
            if isinstance(data, Refused):
                yield row.number, data
            elif is_example(data):
                self._table.warn(row, "skipped: the template's example", "ひな形の記入例のため飛ばしました")
                continue
            else:
                yield row.number, _parsed(data)
            empty = False
        if empty:
            self._table.warn(
                self._table.header, "there are no records under the header", "見出しの下に記録がありません"
            )

    def _joined(self) -> Iterator[tuple[Row, Data | Refused]]:
        """A row that only adds a member to the list of the row above becomes part of it."""
        held: tuple[Row, Data | Refused] | None = None
        for row in self._table.rows():
            if odd_rows.is_total(row, self._keys):
                self._table.warn(row, "skipped: a totals row", "合計の行のため飛ばしました")
                continue
            above = held[1] if held and not isinstance(held[1], Refused) else {}
            try:
                layout = self._layout(row, above)
                data = layout.data(row)
            except Refused as refusal:
                yield from filter(None, [held])
                held = row, refusal
                continue
            if layout.listed and _continues(above, data, layout.listed):
                above[layout.listed] += data[layout.listed]
            else:
                yield from filter(None, [held])
                held = row, data
        yield from filter(None, [held])

    def _layout(self, row: Row, above: Data) -> Layout:
        record_type = self._type
        if self._type_at is not None and (cell := row.at(self._type_at)) != "":
            try:
                record_type = value_of(TYPE, cell, self._names)
            except Refused as refusal:
                raise Refused(replace(refusal.problems[0], field="type")) from None
            if self._type not in (None, record_type):
                en, ja = f"is {record_type}, but --type says {self._type}", f"--type の {self._type} と異なります"
                raise Refused.because(en, ja, field="type")
        elif not record_type and above and all(row.at(at) == "" for at in self._keys):
            record_type = above["type"]
        if not record_type:
            raise Refused.because("is required", "必須の項目です", field="type")
        if record_type not in self._layouts:
            self._layouts[record_type] = Layout(self._table, record_type, self._names)
        return self._layouts[record_type]

    def _the_one(self, likely: list[str]) -> str:
        if len(likely) > 1:
            names = ", ".join(likely[:6]) + ", …" * (len(likely) > 6)
            raise self._table.refusal(
                f"the columns do not tell which record this is ({names}); give --type, or add a type column",
                f"列からは記録の種別を判断できません（{names}）。--type で指定するか、記録種別の列を加えてください",
            )
        return likely[0]

    def _checked(self, record_type: str, headings: list[str]) -> str:
        missing = missing_fields(record_type, headings)
        if wanted := [column for column in columns_of(record_type) if column.path in missing]:
            en = ", ".join(f"{column.path} ({column.label.ja})" for column in wanted)
            ja = "、".join(f"{column.label.ja} ({column.path})" for column in wanted)
            others = [at for at, text in enumerate(headings) if text and not column_for(record_type, text)]
            if unknown := ", ".join(map(self._table.column_name, others[:10])):
                en, ja = f"{en}; not understood: {unknown}", f"{ja}。読めない見出し: {unknown}"
            raise self._table.refusal(
                f"{record_type} needs a column for {en}", f"{record_type} に必要な列がありません: {ja}"
            )
        return record_type


def _continues(above: Data, data: Data, listed: str) -> bool:
    """Its other cells are empty, or repeat those above."""
    if not (isinstance(above.get(listed), list) and isinstance(data.get(listed), list)):
        return False
    return all(above.get(name) == value for name, value in data.items() if name != listed)


def _parsed(data: Data) -> Record | Refused:
    if data.get("note") in (MARK.en, MARK.ja):
        en = "is marked as the template's example, but was changed; delete the row, or clear its note"
        ja = "記入例の行が書き換えられています。行を削除するか、備考を消してください"
        return Refused(Problem(Text(en, ja), "note", contract=data.get("contract"), record_type=data["type"]))
    try:
        return parse_record(data)
    except Refused as refusal:
        return refusal
