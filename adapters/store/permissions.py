"""Who may read a copy of a ledger: nobody whom the ledger's own file shuts out."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from adapters.store.engine import sqlite_path

_OWNER = stat.S_IRUSR | stat.S_IWUSR


def create_as_private(path: Path, ledger: str) -> None:
    """Makes a new, empty file for a copy of the ledger at that location."""
    path.touch(exist_ok=False)
    usual = path.stat().st_mode  # What the umask allows. Someone may have opened this one already, so it goes.
    path.unlink()
    path.touch(_OWNER, exist_ok=False)
    _allow(path, usual, ledger)


def make_as_private(path: Path, ledger: str) -> None:
    """For a file that is there already."""
    _allow(path, path.stat().st_mode, ledger)


def _allow(path: Path, most: int, ledger: str) -> None:
    """A server's database has no mode to go by, so its copy is for its owner alone."""
    shared = 0
    if source := sqlite_path(ledger):
        original = source.stat()
        shared = original.st_mode & most & 0o066
        if shared and path.stat().st_gid != original.st_gid:
            try:
                os.chown(path, -1, original.st_gid)
            except OSError:  # In another group, it gives only what the ledger gives to everyone.
                shared &= (shared >> 3 & shared) * 0o011
    with suppress(PermissionError):  # Some file systems, such as FAT, have no modes.
        path.chmod(_OWNER | shared)
