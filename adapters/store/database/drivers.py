"""How a connection to each kind of database is set up."""

import os
import shutil
import sqlite3
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePath
from tempfile import mkdtemp
from threading import Lock
from typing import Any
from urllib.parse import quote
from uuid import uuid4

from sqlalchemy import URL, Connection, Engine, NullPool, QueuePool, create_engine, event, exc

from adapters import windows
from domain.problems import Refused

# A server that has vanished shows within a minute, where the system's defaults take hours. The URL may say otherwise.
_PATIENCE = {"connect_timeout": "10", "keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "3"}

# Every query here has its index. But an import outgrows the statistics, and its lock keeps them from being renewed,
# so the planner would scan the whole log for each partition, or compile or fork for a query of milliseconds.
_PLANS = ("enable_seqscan = off", "jit = off", "max_parallel_workers_per_gather = 0")


LONGEST_WAL = 16 * 2**20
"""Bytes."""
_TRIES = 50


def file_uri(path: PurePath) -> str:
    """Returns the URI of an absolute path.

    `as_uri` makes a share's server the URI's host, and SQLite refuses any host.
    """
    if not windows.running():
        return path.as_uri()
    name = windows.short_form(path)
    return "file://" + quote(name if name.startswith("/") else f"/{name}", safe="/:")


def sqlite(path: Path, *, read_only: bool, create: bool, timeout: float) -> Engine:
    uri, in_use = file_uri(path.resolve()), _wal(path).exists()
    if (remote := windows.on_network(path)) and (in_use or not read_only):
        raise Refused.because(
            f"{path} is on a network drive, where SQLite's write-ahead log does not work and a ledger can be "
            "corrupted; keep it on a local disk and share it with `yakkan serve`, or use PostgreSQL",
            f"{path} はネットワーク上にあります。SQLite の先行書き込みログが働かず、台帳が壊れるおそれがあります。"
            "ローカルディスクに置いて `yakkan serve` で共有するか、PostgreSQL を使ってください",
        )
    if create and not path.exists():
        with suppress(OSError):  # Opening it as a database says what is wrong.
            path.resolve().touch(0o600, exist_ok=False)  # SQLite gives its other files the same mode.
    # A reader of a write-ahead log needs side files, which it cannot make there.
    aside = (
        _ReadingAside(path.resolve())
        if remote or (read_only and not os.access(path.resolve().parent, os.W_OK))
        else None
    )

    def connect(name: str) -> sqlite3.Connection:
        # No implicit transactions: a writer begins its own, and a reader pins a position instead.
        return sqlite3.connect(name, timeout, isolation_level=None, check_same_thread=False, uri=True)

    def open_connection() -> sqlite3.Connection:
        connection = aside.open(connect) if aside else connect(uri + ("?mode=rwc" if create else "?mode=rw"))
        connection.execute("PRAGMA wal_autocheckpoint = 0")  # `begin_writing` says why.
        connection.execute(f"PRAGMA journal_size_limit = {LONGEST_WAL}")
        connection.execute("PRAGMA synchronous = FULL")
        if create:  # Only a new file takes it. The usual 4 KiB hold two invoices, and leave a third unused.
            connection.execute("PRAGMA page_size = 16384")
        if read_only:
            connection.execute("PRAGMA query_only = ON")
        return connection

    pool: dict[str, Any] = {"poolclass": NullPool} if aside else {"poolclass": QueuePool, "max_overflow": -1}
    return create_engine(
        "sqlite://", creator=open_connection, execution_options={"ledger_file": path.resolve()}, **pool
    )


class _ReadingAside:
    """Reads a ledger through its owner's side files while there are any, and otherwise from a private copy.

    To open the file itself as `immutable` would mix old and new pages once its owner began to write.
    """

    def __init__(self, path: Path) -> None:
        self._path, self._copies, self._guard = path, dict[tuple[int, int], Path](), Lock()
        self._folder = Path(mkdtemp(prefix="yakkan-"))
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)

    def open(self, connect: Callable[[str], sqlite3.Connection]) -> sqlite3.Connection:
        for _ in range(_TRIES):
            if copy := self._copy():
                return connect(f"{file_uri(copy)}?immutable=1")
            # Once it has read, its lock keeps the side files there. The owner may close just before.
            connection = connect(f"{file_uri(self._path)}?mode=ro")
            with suppress(sqlite3.OperationalError):
                if _wal(self._path).exists() and connection.execute("PRAGMA schema_version").fetchall():
                    return connection
            connection.close()
            time.sleep(0.02)
        raise sqlite3.OperationalError("its write-ahead log cannot be read")

    def _copy(self) -> Path | None:
        """Returns a copy of the file as it is now, or None if someone has it open."""
        with self._guard:
            if (stamp := self._stamp()) and stamp not in self._copies:
                for stale in self._copies.values():
                    with suppress(OSError):  # Windows keeps a file that is being read.
                        stale.unlink()
                try:
                    copy = shutil.copyfile(self._path, self._folder / uuid4().hex)
                except OSError as error:
                    raise sqlite3.OperationalError(f"no temporary copy can be made: {error.strerror}") from error
                self._copies = {stamp if self._stamp() == stamp else (0, 0): copy}
            return self._copies.get(stamp) if stamp else None

    def _stamp(self) -> tuple[int, int] | None:
        in_use, found = _wal(self._path).exists(), self._path.stat()
        return None if in_use else (found.st_mtime_ns, found.st_size)


def begin_writing(connection: Connection, path: Path) -> None:
    """Takes the write lock, after moving a long write-ahead log into the database.

    In SQLite 3.7.0 to 3.51.2, a checkpoint can lose a commit that starts the log again at the same instant: see "The
    WAL-Reset Bug" in https://sqlite.org/wal.html. SQLite's own checkpoints run once the lock is given up. So they are
    off, and ours runs while the lock keeps every commit out. The last connection to close has the file to itself.
    """
    connection.exec_driver_sql("BEGIN IMMEDIATE")
    if _wal(path).exists() and _wal(path).stat().st_size > LONGEST_WAL:
        with connection.engine.connect() as other:  # A connection cannot checkpoint inside its own transaction.
            other.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").all()
        connection.exec_driver_sql("ROLLBACK")  # Only a transaction that begins afterwards starts the log again.
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def _wal(path: Path) -> Path:
    return path.with_name(path.name + "-wal")


def use_wal(connection: Connection, timeout: float) -> None:
    """Lets readers go on during a write. SQLite does not wait its turn for this change, so the waiting is here."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL").all()
            return
        except exc.OperationalError as error:
            if "locked" not in str(error.orig) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def postgresql(url: URL, *, read_only: bool, timeout: float) -> Engine:
    try:
        engine = create_engine(
            url.set(drivername="postgresql+psycopg", query={**_PATIENCE, **url.query, "client_encoding": "utf8"}),
            isolation_level="READ COMMITTED",  # Whatever the server's default: a writer must see the one before it.
            pool_pre_ping=True,
            max_overflow=-1,
        )
    except ImportError:
        raise Refused.because(
            "PostgreSQL needs the postgresql extra: pip install '.[postgresql]'",
            "PostgreSQL には追加パッケージが必要です: pip install '.[postgresql]'",
        ) from None
    settings = [f"lock_timeout = {max(int(timeout * 1000), 1)}", "timezone = 'UTC'", *_PLANS]
    if read_only:
        settings.append("default_transaction_read_only = on")

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute("; ".join(f"SET {setting}" for setting in settings))
        connection.commit()

    return engine
