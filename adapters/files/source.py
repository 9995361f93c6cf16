"""What every reader gives the importer."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from adapters import windows
from domain.problems import Place, Problem, Refused
from domain.records.base import Record
from domain.records.sheets import ColumnMeaning

Item = tuple[int, Record | Refused]
"""A line or row number, with its record or why it has none."""


@dataclass(slots=True)
class Source:
    """A reader may add to `warnings` while `items` is being read, and raises `Refused` if it cannot go on."""

    name: str
    items: Iterable[Item]
    sha256: str | None = None
    warnings: list[Problem] = field(default_factory=list)
    table: bool = False
    """It may have been through a spreadsheet, which drops the zeros of ids."""
    amends: bool = False
    """Its accounts and issuers keep the details that it does not name. A journal's state them all."""
    names: dict[int, str] = field(default_factory=dict)
    """The customer's name that a row has beside its record. Each is there by the time that its item is given."""
    meanings: Sequence[ColumnMeaning] = ()
    """Those that were stated with it, for the ledger to remember."""
    skipped: int = 0
    """How many records its maker has left out as already known."""


@contextmanager
def file_errors(path: Path | str) -> Iterator[None]:
    """Turns the system's complaint about a file into a message that names it."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        en, ja = cause, f"ファイルを扱えません（{cause}）"
        if isinstance(error, PermissionError) and windows.running():  # There an open file cannot be replaced.
            en += "; if it is open in Excel or another program, close it"
            ja += "。Excel などで開いている場合は閉じてください"
        raise Refused.because(en, ja, place=Place(str(path))) from error


@contextmanager
def on_disk(content: bytes) -> Iterator[Path]:
    """Gives a temporary file with that content, for the readers."""
    # A reader that was refused halfway may still have the file open, and Windows cannot remove it then.
    with TemporaryDirectory(prefix="yakkan-", ignore_cleanup_errors=True) as folder:
        (path := Path(folder, "upload")).write_bytes(content)
        yield path


def read_start(path: Path, size: int, name: str | None = None) -> bytes:
    """Reads at most `size` bytes. `name` is what a message calls the file."""
    with file_errors(name or path), path.open("rb") as file:
        return file.read(size)


def check_size(path: Path, name: str, largest: int, unit: Literal["MB", "GB"]) -> None:
    """Refuses a file of more than `largest` bytes, and names that limit in `unit`."""
    with file_errors(name):
        if path.stat().st_size > largest:
            size = f"{largest // (10**6 if unit == 'MB' else 10**9)} {unit}"
            en, ja = f"is larger than {size}; split it", f"{size} を超えています。ファイルを分けてください"
            raise Refused.because(en, ja, place=Place(name))


def digest(path: Path) -> str:
    with file_errors(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def records_of(source: Source, *, most: int = 10_000) -> list[tuple[Record, Place]]:
    """Returns all the records of a small source. Raises `Refused` with every line that is no record."""
    items = list(islice(source.items, most + 1))
    if len(items) > most:
        raise Refused.because(
            f"has over {most:,} records", f"記録が {most:,} 件を超えています", place=Place(source.name)
        )
    problems = [
        p.at(Place(source.name, line)) for line, item in items if isinstance(item, Refused) for p in item.problems
    ]
    if problems:
        raise Refused(*problems)
    return [(item, Place(source.name, line)) for line, item in items if isinstance(item, Record)]
