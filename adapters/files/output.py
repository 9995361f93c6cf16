"""Writing a file whole or not at all."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from adapters.files.source import file_errors
from domain.problems import Place, Refused


@contextmanager
def replacing(path: Path, *, never_wider: bool = False) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `path` only if all goes well. A database is never replaced.

    A file that is replaced hands on its mode; with `never_wider`, only as far as the new one's own mode allows.
    """
    with file_errors(path):
        if path.exists() and not path.is_file():
            raise Refused.because("is not a regular file", "通常のファイルではありません", place=Place(str(path)))
        if _is_database(path) or _is_database(path.with_name(re.sub("-(wal|shm|journal)$", "", path.name))):
            raise Refused.because(
                "is a database; choose another name", "データベースです。別の名前にしてください", place=Place(str(path))
            )
        target = Path(os.path.realpath(path))  # Through a link, not in its place.
        draft = target.with_name(f".{secrets.token_hex(6)}.partial")
        try:
            yield draft
            if target.exists() and never_wider:
                old, new = target.stat(), draft.stat()
                draft.chmod(old.st_mode & new.st_mode & (0o777 if old.st_gid == new.st_gid else 0o707))
            elif target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"
