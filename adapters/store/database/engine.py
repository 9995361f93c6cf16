"""Connecting to a database, making a ledger in it, and refusing one that is not ours."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from sqlalchemy import URL, Connection, Engine, exc, inspect, make_url, select

from adapters.store import schema
from adapters.store.codec import GENESIS
from adapters.store.contracts.checksums import rules_digest
from adapters.store.database import drivers, turns
from adapters.store.database.failures import explained
from domain.problems import NotFound, Refused

Mode = Literal["read", "write", "create"]

# A mistyped URL, or libpq's `host=… password=…`, must not become the name of a file.
_MEANT_FOR_A_SERVER = re.compile(r"://|^postgres(ql)?(\+\w+)?:|\bpassword\s*=", re.IGNORECASE)
_NO_SECRET = ("host", "port", "dbname", "user", "service", "sslmode")
_DAY = 86_400


def lock_timeout() -> float:
    """Seconds that a writer waits for another."""
    with suppress(ValueError):
        if 0 <= (seconds := float(os.environ.get("YAKKAN_LOCK_TIMEOUT", "60"))) <= _DAY:
            return seconds
    raise Refused.because(
        f"must be a number of seconds, from 0 to {_DAY:,}",
        f"0 から {_DAY:,} までの秒数を指定してください",
        field="YAKKAN_LOCK_TIMEOUT",
    )


def sqlite_path(location: str) -> Path | None:
    """Returns the file's path, or None for a server's URL."""
    name = location.removeprefix("sqlite:///")
    return None if _MEANT_FOR_A_SERVER.search(name) else Path(name)


def shown(location: str) -> str:
    """Returns the location without its password."""
    if sqlite_path(location):
        return location
    if not (url := _url(location)):
        return "…"
    query = "&".join(f"{key}={value}" for key, value in url.query.items() if key in _NO_SECRET)
    return url.set(query={}).render_as_string(hide_password=True) + (f"?{query}" if query else "")


def connect(location: str, mode: Mode) -> tuple[Engine, bool, int]:
    """Returns the engine, whether this call started the ledger, and the ledger's format."""
    engine = engine_for(location, mode)
    try:
        with translated(location), engine.connect() as connection:
            started, found = _check_or_create(connection, shown(location), mode)
    except BaseException:
        engine.dispose()
        raise
    return engine, started, found


def engine_for(location: str, mode: Mode) -> Engine:
    """Returns an engine for a database that may hold anything, or nothing."""
    if path := sqlite_path(location):
        if not path.is_file() and mode != "create":
            raise _no_ledger(str(path))
        if not path.is_file() and (path.exists() or not path.parent.is_dir()):
            raise NotFound.because(
                f"there is no ledger at {path}, and none can be made: name a file in a folder that exists",
                f"{path} に台帳はなく、作成もできません。存在するフォルダーの中のファイルを指定してください",
            )
        return drivers.sqlite(path, read_only=mode == "read", create=mode == "create", timeout=lock_timeout())
    if (url := _url(location)) and url.get_backend_name() in ("postgresql", "postgres"):
        with translated(location):
            return drivers.postgresql(url, read_only=mode == "read", timeout=lock_timeout())
    raise Refused.because(
        "the database is neither a file nor a postgresql://USER:PASSWORD@HOST:PORT/NAME URL; write @ within it as %40",
        "データベースはファイル名か postgresql://USER:PASSWORD@HOST:PORT/NAME で指定します（値の @ は %40）",
    )


def lock(connection: Connection) -> None:
    """Makes this the one writer until it commits. Positions are given under the lock, so they commit in order."""
    if connection.dialect.name == "sqlite":
        with turns.waiting(path := connection.get_execution_options()["ledger_file"]):
            drivers.begin_writing(connection, path)
        return
    if connection.get_execution_options().get("isolation_level") == "AUTOCOMMIT":  # It was a reader's.
        connection.exec_driver_sql("BEGIN ISOLATION LEVEL READ COMMITTED")
    # A table's lock would take the right to change events, and wait for ANALYZE. This one queues writers all the same.
    connection.exec_driver_sql("SELECT pg_advisory_xact_lock(hashtext('yakkan'))")


def lock_for_creation(connection: Connection) -> None:
    """Begins the transaction that makes a ledger, which a second creator waits for."""
    on_a_server = connection.dialect.name != "sqlite"
    if on_a_server and (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
        raise Refused.because(
            f"the database's encoding is {encoding}, which cannot hold every name; create it with ENCODING 'UTF8'",
            f"データベースの文字コードが {encoding} で、保存できない氏名があります。ENCODING 'UTF8' で作成してください",
        )
    lock(connection)


@contextmanager
def translated(location: str) -> Iterator[None]:
    """Turns the database's failures into messages."""
    try:
        yield
    except (exc.SQLAlchemyError, sqlite3.Error) as error:
        raise explained(error, shown(location)) from error


def _url(location: str) -> URL | None:
    """Parses a URL.

    Returns None also if a second @ leaves it unclear where the password ends, since its tail would be shown as the
    host.
    """
    with suppress(exc.ArgumentError, ValueError):
        url = make_url(location)
        if location.count("@") <= (url.username or "").count("@") + 1:
            return url
    return None


def _check_or_create(connection: Connection, name: str, mode: Mode) -> tuple[bool, int]:
    started = False
    if not inspect(connection).get_table_names():
        if mode != "create":
            raise _no_ledger(name)
        started = _create(connection)
    found = connection.scalar(select(schema.ledger.c.format)) if _has_ledger(connection) else None
    if not isinstance(found, int):
        raise Refused.because(f"{name} is not a yakkan ledger", f"{name} は yakkan の台帳ではありません")
    if found > schema.FORMAT:
        raise Refused.because(
            f"{name} has format version {found}, newer than the {schema.FORMAT} that this yakkan reads; upgrade it",
            f"{name} の形式は {found} で、この yakkan が読める {schema.FORMAT} より新しいものです。更新してください",
        )
    return started, found


def _create(connection: Connection) -> bool:
    """Creates the tables. Returns False if another creator came first."""
    if connection.dialect.name == "sqlite":
        drivers.use_wal(connection, lock_timeout())
    lock_for_creation(connection)
    if first := not _has_ledger(connection):
        schema.metadata.create_all(connection)
        schema.guard(connection)
        head = {"position": 0, "hash": GENESIS, "recorded_at": ""}
        connection.execute(schema.ledger.insert().values(format=schema.FORMAT, rules=rules_digest(), **head))
    connection.commit()
    return first


def _has_ledger(connection: Connection) -> bool:
    return inspect(connection).has_table(schema.ledger.name)


def _no_ledger(name: str) -> Refused:
    return NotFound.because(
        f"there is no ledger at {name}; check --db, or start one with `yakkan import`",
        f"{name} に台帳がありません。--db を確認するか、`yakkan import` で作成してください",
    )
