"""Writes a file whole or not at all, for its owner alone."""

import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from adapters.files.source import file_errors
from domain.problems import Place, Refused


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives an empty file, which takes the place of `path` only if all goes well. A database is never replaced."""
    with file_errors(path):
        if path.exists() and not path.is_file():
            raise Refused.because("is not a regular file", "通常のファイルではありません", place=Place(str(path)))
        if _is_database(path) or _is_database(path.with_name(re.sub("-(wal|shm|journal)$", "", path.name))):
            raise Refused.because(
                "is a database; choose another name", "データベースです。別の名前にしてください", place=Place(str(path))
            )
        target = Path(os.path.realpath(path))  # Through a link, not in its place.
        (draft := target.with_name(f".{secrets.token_hex(6)}.partial")).touch(0o600, exist_ok=False)
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def make_folder(folder: Path) -> None:
    with file_errors(folder):
        folder.mkdir(0o700, parents=True, exist_ok=True)


def keep_filled_in(path: Path) -> None:
    """Refuses to write a sheet for filling in where there is one already."""
    with file_errors(path):
        if path.is_file() and path.stat().st_size and not _is_database(path):
            en = "already exists, and may have been filled in; choose another name, or remove it"
            ja = "すでにあり、記入済みかもしれません。別の名前にするか、削除してください"
            raise Refused.because(en, ja, place=Place(str(path)))


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"
