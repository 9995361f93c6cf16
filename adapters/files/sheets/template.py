"""An empty sheet for one record type, with labels and an example."""

import io
from collections.abc import Iterator
from itertools import chain
from typing import Any

from adapters.files.sheet_output import Cell, Sheet, SheetFormat, sheet_bytes
from adapters.files.sheets.examples import MARK, example
from adapters.files.sheets.headings.columns import BESIDE, TYPE, Column, columns_of
from adapters.files.sheets.headings.record_type import likely_types, missing_fields
from adapters.files.sheets.headings.titles import is_a_guess
from adapters.files.sheets.rows.names import Names, named_type
from domain.problems import Refused
from domain.records.fields import is_asked
from domain.text import Language, Text

_YES, _NO, _REQUIRED = Text("yes", "はい"), Text("no", "いいえ"), Text(" (required)", "（必須）")
_FORMATS = {"date": "yyyy/mm/dd", "integer": "#,##0", "decimal": "General"}
"""All else is formatted as text, so that Excel leaves an id's zeros and digits alone."""
_LONGEST_LIST, _LAST_ROW = 255, 1_048_576
"""Excel's limits."""


def template(record_type: str, form: SheetFormat, language: Language) -> bytes:
    record_type, names = named_type(record_type), Names()
    if record_type == "edition":
        raise Refused.because(
            "an edition is a TOML file, not a table; see `yakkan tariffs`",
            "約款の版は表ではなく TOML ファイルです。`yakkan tariffs` を参照してください",
            field="type",
        )
    columns = _columns(record_type, language)
    data = example(record_type) | {"note": MARK(language)}
    rows = _example_rows(columns, data, names, language)
    title = str(_shown(record_type, TYPE, names, language))
    content = sheet_bytes(Sheet(title, [_heading(record_type, column, language) for column in columns], rows), form)
    return content if form == "csv" else _ready_for_typing(content, columns, names, language)


def _columns(record_type: str, language: Language) -> list[Column]:
    """Parts rather than wholes. The type has a column only if the others would not give it away."""
    every = columns_of(record_type)
    wholes = {column.path.rpartition(".")[0] for column in every}
    columns = [
        column for column in every if column.path not in wholes and column.path != "override" and is_asked(column.spec)
    ]
    columns += BESIDE["applied"] if record_type == "applied" else ()
    headings = [_heading(record_type, column, language) for column in columns]
    evident = likely_types(headings) == [record_type] and not is_a_guess(record_type, [], headings)
    return columns if evident else [TYPE, *columns]


def _heading(record_type: str, column: Column, language: Language) -> str:
    """Returns a column's heading. A contract is not marked as required where an invoice's number will do."""
    required = column is TYPE or column.path in missing_fields(record_type, ["invoice"])
    return column.label(language) + (_REQUIRED(language) if required else "")


def _example_rows(
    columns: list[Column], data: dict[str, Any], names: Names, language: Language
) -> Iterator[list[Cell]]:
    """Gives the example, with a row for each member of its list if it has one."""
    listed = next((column.field for column in columns if column.parent and column.parent.many), "")
    for member in data.get(listed, [{}]):
        row = []
        for column in columns:
            holder = member if column.field == listed else data.get(column.field, {}) if column.parent else data
            value = holder.get(column.spec.name)
            row.append(_shown(value[column.month - 1] if value and column.month else value, column, names, language))
        yield row


def _shown(value: Any, column: Column, names: Names, language: Language) -> Cell:
    if isinstance(value, list):
        return "、".join(str(_shown(member, column, names, language)) for member in value)
    if isinstance(value, bool):
        return (_YES if value else _NO)(language)
    label = dict(names.options(column.spec)).get(value)
    shown: Cell = label(language) if label else value
    return shown


def _ready_for_typing(content: bytes, columns: list[Column], names: Names, language: Language) -> bytes:
    """Formats whole columns, offers fixed values in lists, and greys the example."""
    from openpyxl import load_workbook  # Slow to load.
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    book, file = load_workbook(io.BytesIO(content)), io.BytesIO()
    tab = book.worksheets[0]
    tab.auto_filter.ref = None
    for number, column in enumerate(columns, 1):
        letter, spec = get_column_letter(number), column.spec
        number_format = tab.column_dimensions[letter].number_format = _FORMATS.get(spec.kind, "@")
        for cell in chain.from_iterable(tab.iter_rows(min_row=2, min_col=number, max_col=number)):
            cell.font, cell.number_format = Font(color="808080", italic=True), number_format
        labels = [_YES, _NO] if spec.kind == "flag" else [label for _, label in names.options(spec)]
        texts = list(dict.fromkeys(label(language) for label in labels))
        if texts and len(offered := ",".join(texts)) <= _LONGEST_LIST and not set('",') & set("".join(texts)):
            choices = DataValidation(type="list", formula1=f'"{offered}"', allow_blank=True)
            choices.add(f"{letter}2:{letter}{_LAST_ROW}")
            tab.add_data_validation(choices)
    book.save(file)
    return file.getvalue()
