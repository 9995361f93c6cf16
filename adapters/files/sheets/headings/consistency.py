"""Checks that a sheet's title and captions agree with the record type chosen for it."""

import re
from collections.abc import Iterable, Mapping

from adapters.files.sheets.grids.grid import Row
from adapters.files.sheets.grids.opening import Table
from adapters.files.sheets.headings import titles
from adapters.files.sheets.headings.columns import Column, column_for
from adapters.files.sheets.headings.record_type import required_headings
from adapters.files.typed import folded
from domain.problems import Place, Problem, Refused
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import quoted
from domain.text import Text

_OWN_UNIT = re.compile(r"[(\[:](?:円|m3|m3/h|yen)[)\]]")


class Sense:
    """`record_type` is None for a table whose rows tell their own. A `stated` one outranks a title."""

    def __init__(self, table: Table, record_type: str | None, columns: Mapping[int, Column], *, stated: bool) -> None:
        self._table, self._type, self._columns, self._stated = table, record_type, columns, stated
        self._written = table.header.texts()
        self._required = required_headings(record_type, table.headings, self._written) if record_type else []
        self._sections: list[Row] = []
        self._check_headings()
        self._check_scale(table.header, table.titles())
        self._check_purpose(table.header, table.titles())
        headings = [*self._required, *table.headings]
        if record_type and not stated and titles.is_a_guess(record_type, table.titles(), headings):
            raise table.refusal(
                f"these may be {record_type} records, but neither a heading nor a title says so; "
                "give the record type (--type)",
                f"「{RECORD_LABELS[record_type].ja}」の表かどうか、見出しからも表題からも判断できません。"
                "記録種別 (--type) を指定してください",
            )

    def caption(self, row: Row) -> None:
        self._check_scale(row, row.texts())
        self._sections.append(row)

    def record(self) -> None:
        """Takes note of a record's row. A caption with a record under it was a section's heading."""
        while self._sections:
            row = self._sections.pop()
            self._check_purpose(row, row.texts())

    def finish(self) -> None:
        for row in self._table.captions:
            self._check_scale(row, [text for text in row.texts() if re.search("単位|金額|数値|unit|in ", text.lower())])

    def _check_headings(self) -> None:
        """Checks the headings for a scale such as 千円.

        A scaled column is not read. Neither is it dropped, unless another has the field in full.
        """
        paths = {column.path for column in self._columns.values()}
        for at, text in enumerate(self._written):
            column = self._columns.get(at)
            if not column and self._type and self._table.headings[at] == text and titles.scale_of(text):
                column = column_for(self._type, titles.without_scale(text))
                column = column if column and column.path not in paths else None
            if column and column.is_figure and titles.scale_of(text):
                raise self._refusal(self._table.header, titles.scaled(text, self._table.column_name(at)), column.path)

    def _check_scale(self, row: Row, texts: Iterable[str]) -> None:
        for text in filter(titles.scale_of, texts):
            for at, column in self._columns.items():
                if titles.scale_of(text, column) and not _OWN_UNIT.search(folded(self._written[at])):
                    raise self._refusal(row, titles.scaled(text, self._table.column_name(at)), column.path)

    def _check_purpose(self, row: Row, texts: list[str]) -> None:
        told = {column.path for column in self._columns.values()} & {"estimated", "reading_kind"}
        if self._type == "meter_read" and not told and (title := titles.says_estimated(texts)):
            said = Text(
                f"{quoted(title)} speaks of estimates, but no column 検針区分 says which rows are",
                f"{quoted(title)} とありますが、どの行が推定かを示す「検針区分」の列がありません",
            )
        elif self._type and (title := titles.objection(self._type, texts, self._required)):
            said = Text(
                f"{quoted(title)} says that these rows are not {self._type} records",
                f"{quoted(title)} とあり、「{RECORD_LABELS[self._type].ja}」の表ではないようです",
            )
        else:
            return
        if not self._stated:
            en = f"{said.en}; give the record type (--type)"
            ja = f"{said.ja}。取り込むには記録種別 (--type) を指定してください"
            raise self._refusal(row, Text(en, ja))
        self._table.warn(row, f"{said.en}; they are read as stated", f"{said.ja}。指定の種別で読みます", once=title)

    def _refusal(self, row: Row, message: Text, field: str | None = None) -> Refused:
        return Refused(Problem(message, field, place=Place(self._table.name, row.number)))
