"""What every reader gives the importer."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from domain.problems import Place, Problem, Refused
from domain.records.base import Record

Item = tuple[int, Record | Refused]
"""A line or row number, with its record or why it has none."""


@dataclass(slots=True)
class Source:
    """A reader may add to `warnings` while `items` is being read, and raises `Refused` if it cannot go on."""

    name: str
    items: Iterable[Item]
    sha256: str | None = None
    warnings: list[Problem] = field(default_factory=list)


@contextmanager
def file_errors(path: Path | str) -> Iterator[None]:
    """Turns the system's complaint about a file into a message that names it."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        raise Refused.because(cause, f"ファイルを扱えません（{cause}）", place=Place(str(path))) from error


def digest(path: Path) -> str:
    with file_errors(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
