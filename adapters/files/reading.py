"""Picks the reader for a file."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from adapters.files.editions import read_edition
from adapters.files.journal import read_journal
from adapters.files.source import Source, file_errors, read_start
from domain.problems import Place, Refused
from domain.records.sheets import ColumnMeaning
from domain.tariffs.edition import Edition

_JOURNALS = (".jsonl", ".ndjson", ".json")
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


def read_file(
    path: Path,
    *,
    name: str | None = None,
    record_type: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    editions: Iterable[Edition] = (),
    meanings: Iterable[ColumnMeaning] = (),
    columns: Mapping[str, str | None] | None = None,
) -> Source:
    """Opens a file of records.

    `name` is what messages call the file, where `path` is a temporary copy. The other options are for tables.
    `editions` are the ledger's, whose names for tariffs, suppliers and plans count besides the built-in ones.
    `meanings` are those that it remembers for headings, and `columns` gives new ones.
    """
    name = name or str(path)
    if not is_table(path, name):
        return (read_edition if Path(name).suffix.lower() == ".toml" else read_journal)(path, name=name)
    from adapters.files.sheets.headings.meanings import stated_meanings
    from adapters.files.sheets.records import read_table

    return read_table(
        path,
        name,
        record_type=record_type,
        sheet=sheet,
        encoding=encoding,
        editions=editions,
        meanings=meanings,
        stated=stated_meanings(columns or {}),
    )


def is_table(path: Path, name: str) -> bool:
    start, suffix = first_bytes(path, name), Path(name).suffix.lower()
    text = start.decode(json.detect_encoding(start), "replace").lstrip()
    return suffix not in (".toml", *_JOURNALS) and not text.startswith("{") and bool(text or suffix in _TABLES)


def first_bytes(path: Path, name: str) -> bytes:
    """Refuses a pipe: a file is read twice, and the second time a pipe would seem empty."""
    with file_errors(name):
        if path.exists() and not path.is_file():
            raise Refused.because("is not a regular file", "通常のファイルではありません", place=Place(name))
    return read_start(path, 2000, name)
