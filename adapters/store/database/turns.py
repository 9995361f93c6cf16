"""Taking turns at SQLite's write lock.

SQLite keeps no queue: a waiting writer sleeps and tries again, so a run that locks page after page can starve it.
Here each waiting writer shares a file lock, and a run lets them through first. PostgreSQL queues its writers itself.
Only the order rests on this. Where the system has no such locks, writers still exclude each other.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

if sys.platform != "win32":
    import fcntl

MOST_COURTESY = 5.0
"""Seconds for which a run stands back before each page, so that a stream of clerks cannot stop it."""
_MOST_SIGNING_IN = 0.1


@contextmanager
def waiting(ledger: Path) -> Iterator[None]:
    """Shows that this writer is waiting. The system withdraws that if the process dies."""
    with _held(ledger, shared=True, patience=_MOST_SIGNING_IN):
        yield


def give_way(ledger: Path) -> None:
    """Returns once every waiting writer has had the lock."""
    with _held(ledger, shared=False, patience=MOST_COURTESY):
        pass


@contextmanager
def _held(ledger: Path, *, shared: bool, patience: float) -> Iterator[None]:
    if sys.platform == "win32" or (handle := _open(ledger)) is None:
        yield
        return
    locked, deadline = False, time.monotonic() + patience
    try:
        while not locked and time.monotonic() < deadline:
            try:
                fcntl.flock(handle, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
                locked = True
            except BlockingIOError:
                _pause()
            except OSError:
                break
        yield
    finally:
        if locked:
            fcntl.flock(handle, fcntl.LOCK_UN)  # A forked child would otherwise keep it.
        os.close(handle)


def _open(ledger: Path) -> int | None:
    """Opens the file on which writers queue.

    It is never the ledger or its -shm, since closing either would drop SQLite's own locks. It keeps none on the -wal.
    """
    for path in (ledger.with_name(ledger.name + "-wal"), ledger.parent):
        try:
            return os.open(path, os.O_RDONLY)
        except OSError:
            continue
    return None


def _pause() -> None:
    time.sleep(0.002)
