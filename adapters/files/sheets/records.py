"""A table of records."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from adapters.files.sheets.examples import MARK, is_example
from adapters.files.sheets.grids.grid import Row, text_of
from adapters.files.sheets.grids.opening import Table, open_table
from adapters.files.sheets.headings import titles
from adapters.files.sheets.headings.aliases import is_code
from adapters.files.sheets.headings.columns import (
    TYPE,
    Column,
    column_for,
    columns_in,
    columns_of,
    is_for_information,
    places_of,
)
from adapters.files.sheets.headings.consistency import Sense
from adapters.files.sheets.headings.meanings import Meanings
from adapters.files.sheets.headings.record_type import likely_types, missing_fields
from adapters.files.sheets.meters.month_columns import by_reading
from adapters.files.sheets.rows import beside
from adapters.files.sheets.rows.dittos import Dittos
from adapters.files.sheets.rows.layout import Data, Layout
from adapters.files.sheets.rows.names import Names, named_type
from adapters.files.sheets.rows.odd_rows import Oddity, Sieve
from adapters.files.sheets.rows.remarks import Remarks
from adapters.files.sheets.rows.values import value_of
from adapters.files.source import Item, Source, digest
from adapters.files.typed import folded, in_field
from domain.problems import Problem, Refused
from domain.records.base import Record
from domain.records.catalog import RECORD_TYPES
from domain.records.parsing import parse_amendment
from domain.records.sheets import IGNORE, ColumnMeaning
from domain.tariffs.edition import Edition
from domain.text import Text

_SKIPPED: dict[Oddity | None, Text] = {
    "total": Text("skipped: a totals row", "合計の行のため飛ばしました"),
    "example": Text("skipped: an example", "記入例のため飛ばしました"),
    "struck": Text("skipped: it is struck out", "取り消し線があるため飛ばしました"),
}
_LEFT_OPEN = {
    "meter_read": (("index", "flow"), Text("with no reading", "指示数が未記入の")),
    "payment_received": (("date", "amount"), Text("with no payment", "入金日も入金額も未記入の")),
}
"""A list of customers comes back with some rows not filled in. These are the fields that such a row lacks."""
_NOT_FILLED = frozenset(["", "-", "ー", "未", "未検針", "不在", "未入金"])
_SOME_GAS = re.compile(r"[1-9].*")


def read_table(
    path: Path,
    name: str,
    *,
    record_type: str | None,
    sheet: str | None,
    encoding: str | None,
    editions: Iterable[Edition],
    meanings: Iterable[ColumnMeaning],
    stated: Sequence[ColumnMeaning],
) -> Source:
    name, warnings = name if sheet is None else f"{name}[{sheet}]", list[Problem]()
    known, record_type = Meanings([*meanings, *stated]), record_type and named_type(record_type)
    table = open_table(path, name, known.recognise, warnings, sheet=sheet, encoding=encoding)
    table.explain(known.of)
    if record_type in (None, "meter_read"):
        table = by_reading(table, [*table.titles(), *["index"] * bool(record_type)]) or table
    reader = _Reader(table, Names(editions), record_type)
    # A file is skipped if it was imported before. Another sheet of it, or its rows as another type, was not.
    sha256 = digest(path)
    if choices := [choice for choice in (sheet, reader.imposed) if choice]:
        sha256 = hashlib.sha256("\n".join([sha256, *choices]).encode()).hexdigest()
    return Source(
        name, reader.items(), sha256, warnings, table=True, amends=True, names=reader.customers, meanings=stated
    )


class _Reader:
    def __init__(self, table: Table, names: Names, stated: str | None) -> None:
        self._table, self._names, self._layouts, self._type = table, names, dict[str, Layout](), stated
        headings = table.headings
        self._type_at = next((at for at, text in enumerate(headings) if column_for("applied", text) is TYPE), None)
        self.customers: dict[int, str] = {}
        self.imposed: str | None = None
        """The stated type, if the columns would not have given it."""
        own = None
        if self._type_at is None:
            likely = likely_types(headings, table.titles())
            self.imposed = stated if likely != [stated] else None
            own = self._type = stated or self._the_one(likely)
            self._check_columns(own)
        self._columns: dict[int, Column] = {}
        for kind in [own] if own else RECORD_TYPES:
            self._columns = columns_in(kind, headings) | self._columns
        self._sense = Sense(table, own, self._columns, stated=bool(stated))
        self._remarks = Remarks(table)
        self._sieve, self._left_open = Sieve(self._columns), _LEFT_OPEN.get(own or "")
        where = partial(places_of, self._columns)
        self._keys = where("date", "month", "window_end", "type") + (where("contract") or where("invoice", "account"))
        self._needed, self._usage = where(*self._left_open[0]) if self._left_open else [], where("usage")

    def items(self) -> Iterator[Item]:
        empty = True
        for row, data in self._joined():
            if isinstance(data, Refused):
                yield row.number, data
            elif is_example(data):
                self._table.warn(row, "skipped: the template's example", "ひな形の記入例のため飛ばしました")
                continue
            else:
                yield from ((row.number, one) for one in self._records(row, data))
            empty = False
        if empty:
            self._table.warn(
                self._table.header, "there are no records under the header", "見出しの下に記録がありません"
            )

    def _records(self, row: Row, data: Data) -> list[Record | Refused]:
        if denied := self._remarks.refusal(row, data):
            return [denied]
        if name := self._remarks.name_beside(row, data):
            self.customers[row.number] = name
        try:
            parts = beside.apart(data)
        except Refused as refusal:
            return [Refused(replace(refusal.problems[0], contract=data.get("contract"), record_type=data["type"]))]
        if isinstance(first := _parsed(parts[0]), Refused):
            return [first]
        return [first, *map(_parsed, parts[1:])]

    def _rows(self) -> Iterator[Row]:
        """Gives the rows that should be records, with their ditto marks read."""
        table, captions, left_open = self._table, list[int](), list[int]()
        kinds = {at: column_for("applied", text) for at, text in enumerate(table.headings)} | self._columns
        dittos = Dittos({at: (column.spec.kind, is_code(column.spec.name)) for at, column in kinds.items() if column})
        for written in table.rows():
            oddity = self._sieve.oddity(row := dittos.resolved(written))
            if why := _SKIPPED.get(oddity):
                table.warn(row, why.en, why.ja)
            elif oddity == "caption":
                captions.append(row.number)
                self._sense.caption(row)
            elif not oddity and self._is_left_open(row):
                left_open.append(row.number)
            elif not oddity:
                self._sense.record()
                yield row
            if oddity in (None, "struck"):
                dittos.above = row
        self._sense.finish()
        table.warn_of_all(captions, Text("of headings, footers or other text", "小見出しや欄外の文字だけの"))
        if self._left_open:
            table.warn_of_all(left_open, self._left_open[1])

    def _is_left_open(self, row: Row) -> bool:
        """Tells whether a reader's row was not filled in. A usage without its index was read, and must not be lost."""
        return (
            bool(self._needed)
            and all(folded(text_of(row.at(at))) in _NOT_FILLED for at in self._needed)
            and not any(_SOME_GAS.fullmatch(folded(text_of(row.at(at)))) for at in self._usage)
        )

    def _joined(self) -> Iterator[tuple[Row, Data | Refused]]:
        """Joins the rows of one record.

        A row that only adds a member to the list of the row above becomes part of it.
        """
        held: tuple[Row, Data | Refused] | None = None
        for row in self._rows():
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
            with in_field("type"):
                record_type = value_of(TYPE, cell, self._names)
            if self._type not in (None, record_type):
                en, ja = (
                    f"is {record_type}, but the type given (--type) is {self._type}",
                    f"指定した記録種別 (--type) の {self._type} と異なります",
                )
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
                f"the columns do not tell which record this is ({names}); "
                "give the record type (--type), or add a type column",
                f"列からは記録の種別を判断できません（{names}）。"
                "記録種別 (--type) を指定するか、記録種別の列を加えてください",
            )
        return likely[0]

    def _check_columns(self, record_type: str) -> None:
        headings = self._table.headings
        missing = missing_fields(record_type, headings)
        if wanted := [column for column in columns_of(record_type) if column.path in missing]:
            en = ", ".join(f"{column.path} ({column.label.ja})" for column in wanted)
            ja = "、".join(f"{column.label.ja} ({column.path})" for column in wanted)
            others = [
                at
                for at, text in enumerate(headings)
                if text not in ("", IGNORE) and not column_for(record_type, text) and not is_for_information(text)
            ]
            if unknown := ", ".join(map(self._table.column_name, others[:10])):
                en, ja = f"{en}; not understood: {unknown}", f"{ja}。読めない見出し: {unknown}"
                if scale := next(filter(None, (titles.scale_of(headings[at]) for at in others)), None):
                    en += f". Figures in {scale} may be rounded; write them out in full"
                    ja += f"。{scale} 単位の数値は丸められているおそれがあるため、円や m³ の単位で書いてください"
                else:
                    en += ". Give a column its meaning (--column HEADING=FIELD)"
                    ja += "。列の意味 (--column 見出し=項目) を指定できます"
            raise self._table.refusal(
                f"{record_type} needs a column for {en}", f"{record_type} に必要な列がありません: {ja}"
            )


def _continues(above: Data, data: Data, listed: str) -> bool:
    """Tells whether a row continues the one above: its other cells are empty, or repeat that one's."""
    if not (isinstance(above.get(listed), list) and isinstance(data.get(listed), list)):
        return False
    return all(above.get(name) == value for name, value in data.items() if name != listed)


def _parsed(data: Data) -> Record | Refused:
    if data.get("note") in (MARK.en, MARK.ja):
        en = "is marked as the template's example, but was changed; delete the row, or clear its note"
        ja = "記入例の行が書き換えられています。行を削除するか、備考を消してください"
        return Refused(Problem(Text(en, ja), "note", contract=data.get("contract"), record_type=data["type"]))
    try:
        return parse_amendment(data)
    except Refused as refusal:
        return refusal
