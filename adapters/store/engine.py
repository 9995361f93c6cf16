"""Connecting to a database, making a ledger in it, and refusing one that is not ours."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from sqlalchemy import Connection, Engine, QueuePool, create_engine, exc, inspect, make_url, select

from adapters.store import schema
from adapters.store.codec import GENESIS
from domain.problems import NotFound, Problem, Refused, Unavailable
from domain.text import Text

Mode = Literal["read", "write", "create"]


def lock_timeout() -> float:
    """Seconds that a writer waits for another."""
    try:
        return float(os.environ.get("YAKKAN_LOCK_TIMEOUT", "60"))
    except ValueError:
        raise Refused.because(
            "must be a number of seconds", "秒数を指定してください", field="YAKKAN_LOCK_TIMEOUT"
        ) from None


def sqlite_path(location: str) -> Path | None:
    """None for a server's URL."""
    if "://" not in location:
        return Path(location)
    return Path(location.removeprefix("sqlite:///")) if location.startswith("sqlite:///") else None


def shown(location: str) -> str:
    """The location without its password."""
    if sqlite_path(location):
        return location
    try:
        return make_url(location).set(query={}).render_as_string(hide_password=True)
    except (exc.ArgumentError, ValueError):
        return location.partition("://")[0] + "://…"


def connect(location: str, mode: Mode) -> Engine:
    path = sqlite_path(location)
    engine = _sqlite(path, mode) if path else _postgresql(location, mode)
    try:
        with translated(location), engine.connect() as connection:
            _check_or_create(connection, shown(location), mode)
    except BaseException:
        engine.dispose()
        raise
    return engine


def lock(connection: Connection) -> None:
    """Makes this the one writer until it commits. Positions are given under the lock, so they commit in order."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {max(int(lock_timeout() * 1000), 1)}")
        connection.exec_driver_sql("LOCK TABLE events IN EXCLUSIVE MODE")


@contextmanager
def translated(location: str) -> Iterator[None]:
    """Turns the database's failures into messages."""
    try:
        yield
    except (exc.DBAPIError, sqlite3.Error) as error:
        name, cause = shown(location), str(getattr(error, "orig", error)).strip().partition("\n")[0]
        if "not a database" in cause:
            raise _not_a_ledger(name) from error
        if isinstance(error, exc.OperationalError | exc.InterfaceError | sqlite3.OperationalError):
            en = f"{name} is not available ({cause}); nothing is half done, so try again"
            ja = f"{name} を利用できません（{cause}）。途中までの書き込みはありません。もう一度実行してください"
            raise Unavailable(Problem(Text(en, ja))) from error
        raise Refused.because(
            f"{name}: the database refused ({cause})", f"{name}: データベースのエラー（{cause}）"
        ) from error


def _sqlite(path: Path, mode: Mode) -> Engine:
    if not path.is_file() and (mode != "create" or path.exists() or not path.parent.is_dir()):
        raise NotFound.because(
            f"there is no ledger at {path}; check --db, or start one with `yakkan import`",
            f"{path} に台帳がありません。--db を確認するか、`yakkan import` で作成してください",
        )
    uri, timeout = path.resolve().as_uri(), lock_timeout()
    if mode == "read" and not os.access(path.resolve().parent, os.W_OK):
        # A WAL reader needs side files. Where it cannot make them and no writer has, the file alone is the ledger.
        uri += "?mode=ro" if path.with_name(path.name + "-wal").exists() else "?immutable=1"
    else:
        uri += "?mode=rwc" if mode == "create" else "?mode=rw"

    def open_connection() -> sqlite3.Connection:
        # No implicit transactions: a writer begins its own, and a reader pins a position instead.
        connection = sqlite3.connect(uri, timeout, isolation_level=None, check_same_thread=False, uri=True)
        connection.execute("PRAGMA synchronous = FULL")
        if mode == "read":
            connection.execute("PRAGMA query_only = ON")
        return connection

    return create_engine("sqlite://", creator=open_connection, poolclass=QueuePool, max_overflow=-1)


def _postgresql(location: str, mode: Mode) -> Engine:
    try:
        url = make_url(location)
    except (exc.ArgumentError, ValueError):
        url = None
    if not url or url.get_backend_name() not in ("postgresql", "postgres"):
        name = shown(location)
        raise Refused.because(
            f"{name} is neither a file nor a postgresql:// URL", f"{name} はファイルでも postgresql:// でもありません"
        )
    try:
        options = {"postgresql_readonly": True} if mode == "read" else {}
        return create_engine(
            url.set(drivername="postgresql+psycopg"), pool_pre_ping=True, max_overflow=40, execution_options=options
        )
    except ImportError:
        raise Refused.because(
            "PostgreSQL needs the postgresql extra: pip install '.[postgresql]'",
            "PostgreSQL には追加パッケージが必要です: pip install '.[postgresql]'",
        ) from None


def _check_or_create(connection: Connection, name: str, mode: Mode) -> None:
    tables = inspect(connection).get_table_names()
    if not tables and mode == "create":
        _create(connection)
    elif schema.ledger.name not in tables:
        raise _not_a_ledger(name)
    found = connection.scalar(select(schema.ledger.c.format))
    if not isinstance(found, int):
        raise _not_a_ledger(name)
    if found > schema.FORMAT:
        raise Refused.because(
            f"{name} has format version {found}, newer than the {schema.FORMAT} that this yakkan reads; upgrade it",
            f"{name} の形式は {found} で、この yakkan が読める {schema.FORMAT} より新しいものです。更新してください",
        )


def _create(connection: Connection) -> None:
    """In one transaction, which a second creator waits for."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql("SELECT pg_advisory_xact_lock(hashtext('yakkan'))")
    if not inspect(connection).has_table(schema.ledger.name):
        schema.metadata.create_all(connection)
        for guard in schema.GUARDS[connection.dialect.name]:
            connection.exec_driver_sql(guard)
        connection.execute(
            schema.ledger.insert().values(format=schema.FORMAT, position=0, hash=GENESIS, recorded_at="")
        )
    connection.commit()


def _not_a_ledger(name: str) -> Refused:
    return Refused.because(f"{name} is not a yakkan ledger", f"{name} は yakkan の台帳ではありません")
