"""Describes how an import would read each column, so that a user can explain the unknown ones."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from adapters.files.sheets.grids.grid import text_of
from adapters.files.sheets.grids.opening import open_table
from adapters.files.sheets.headings.columns import BESIDE, column_for, columns_in, columns_of, is_for_information, key
from adapters.files.sheets.headings.meanings import Meanings
from adapters.files.sheets.headings.record_type import likely_types
from adapters.files.sheets.meters.month_columns import month_heading
from adapters.files.sheets.rows.names import named_type
from domain.records.sheets import IGNORE, ColumnMeaning
from domain.text import Text

MOST_ASKED = 60
_USUAL = ("meter_read", "payment_received")


class Asked(NamedTuple):
    heading: str
    example: str
    meaning: str
    """Empty for a column that has none."""


class Survey(NamedTuple):
    columns: list[Asked]
    """Those that no field has, and those that were given a meaning."""
    choices: dict[str, Text]


def survey(
    path: Path,
    name: str,
    *,
    record_type: str | None,
    sheet: str | None,
    encoding: str | None,
    meanings: Iterable[ColumnMeaning],
) -> Survey:
    known = Meanings(meanings)
    table = open_table(path, name, known.recognise, [], sheet=sheet, encoding=encoding, guessing=True)
    table.explain(known.of)
    types = [named_type(record_type)] if record_type else likely_types(table.headings, table.titles())
    read = columns_in(types[0], table.headings)
    offered = [*types, *_USUAL] if len(types) == 1 else [*_USUAL, "applied"]
    choices = {IGNORE: Text("Do not read it", "読まない")}
    for kind in offered[:1] if record_type else offered:
        for column in (*columns_of(kind), *BESIDE.get(kind, ())):
            if column.path != "carried_over" and not column.spec.model:
                choices.setdefault(column.label.ja, column.label)
    first, asked = next(table.body(), None), dict[str, Asked]()
    for at, heading in enumerate(table.header.texts()):
        meaning = known.of(heading) or ""
        if key(heading) and (meaning or not (at in read or is_for_information(heading) or month_heading(heading))):
            if meaning and meaning not in choices:
                same = next(filter(None, (column_for(kind, meaning) for kind in offered)), None)
                choices[meaning] = same.label if same else Text(meaning, meaning)
            asked.setdefault(key(heading), Asked(heading, text_of(first.at(at))[:40] if first else "", meaning))
    return Survey(list(asked.values())[:MOST_ASKED], choices)
