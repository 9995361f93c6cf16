"""What a database's failure means to the user."""

import sqlite3

from sqlalchemy import exc

from domain.problems import Refused, Unavailable
from domain.text import Text

_LOCKED = Text(
    "when the other writer has finished, or wait longer with YAKKAN_LOCK_TIMEOUT",
    "ほかの書き込みが終わってから（待つ秒数は YAKKAN_LOCK_TIMEOUT で変更できます）",
)
_FULL = Text("when the disk has room", "ディスクの空きを確保してから")
_FAILING = Text("when the disk has room and works", "ディスクの空きと状態を確認してから")
_OUT_OF_REACH = Text("when it can be reached", "接続できることを確認してから")

# By SQLite's primary result code, or PostgreSQL's SQLSTATE.
_WHEN: dict[int | str | None, Text] = {
    sqlite3.SQLITE_BUSY: _LOCKED,
    "55P03": _LOCKED,
    "40P01": _LOCKED,
    sqlite3.SQLITE_FULL: _FULL,
    "53100": _FULL,
    sqlite3.SQLITE_IOERR: _FAILING,
    "58030": _FAILING,
    sqlite3.SQLITE_CANTOPEN: _OUT_OF_REACH,
    sqlite3.SQLITE_PROTOCOL: _LOCKED,
}


def explained(error: Exception, name: str) -> Refused:
    """Turns a database's error into a refusal, which is `Unavailable` if trying again may help."""
    error = _first(error)
    original = getattr(error, "orig", None) or error
    cause = str(original).strip().partition("\n")[0]
    if isinstance(original, sqlite3.Error):
        code = getattr(original, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_NOTADB:
            return Refused.because(f"{name} is not a yakkan ledger", f"{name} は yakkan の台帳ではありません")
        when = _WHEN.get(code)
    else:
        lost = isinstance(error, exc.OperationalError) or getattr(error, "connection_invalidated", False)
        when = _WHEN.get(getattr(original, "sqlstate", None), _OUT_OF_REACH if lost else None)
    if not when:
        return Refused.because(f"{name}: the database refused ({cause})", f"{name}: データベースのエラー（{cause}）")
    return Unavailable.because(
        f"{name} is not available ({cause}); nothing is half done, so try again {when.en}",
        f"{name} を利用できません（{cause}）。途中までの書き込みはありません。{when.ja}もう一度実行してください",
    )


def _first(error: Exception) -> Exception:
    """Returns the earliest error of a chain.

    Tidying up after a failure can fail in its turn, and would hide the cause.
    """
    earlier = error.__context__
    while earlier:
        if isinstance(earlier, exc.DBAPIError):
            error = earlier
        earlier = earlier.__context__
    return error
