"""Picks the reader for a file."""

from collections.abc import Iterable
from pathlib import Path

from adapters.files.decoding import wide_or_marked
from adapters.files.editions import read_edition
from adapters.files.journal import read_journal
from adapters.files.source import Source, file_errors
from domain.problems import Place, Refused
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
) -> Source:
    """`name` is what messages call the file, where `path` is a temporary copy. The other options are for tables.

    `editions` are the ledger's, whose names for tariffs, suppliers and plans count besides the built-in ones.
    """
    name = name or str(path)
    start, suffix = first_bytes(path, name), Path(name).suffix.lower()
    if suffix == ".toml":
        return read_edition(path, name=name)
    text = start.decode(wide_or_marked(start) or "utf-8", "replace").lstrip()
    if suffix in _JOURNALS or text.startswith("{") or not (text or suffix in _TABLES):
        return read_journal(path, name=name)
    from adapters.files.sheets.records import read_table

    return read_table(path, name, record_type=record_type, sheet=sheet, encoding=encoding, editions=editions)


def first_bytes(path: Path, name: str) -> bytes:
    """Refuses a pipe: a file is read twice, and the second time a pipe would seem empty."""
    with file_errors(name):
        if path.exists() and not path.is_file():
            raise Refused.because("is not a regular file", "通常のファイルではありません", place=Place(name))
        with path.open("rb") as file:
            return file.read(2000)
