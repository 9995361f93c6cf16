"""Sessions for browsers and tokens for programs. Checking one writes nothing."""

import secrets
from datetime import timedelta
from hashlib import sha256

from sqlalchemy import ColumnElement, Table, select

from adapters.store import office_tables
from adapters.store.store import Store
from adapters.usecases.office import Office
from adapters.usecases.writing.overseeing import overseen
from adapters.views import Json
from adapters.web.access import users
from adapters.web.access.users import User
from domain.problems import NotFound, Refused
from domain.records.auditing.oversight import TokenChanged
from domain.records.parsing import quoted

SESSION_LIFE = timedelta(hours=12)
_s, _t = office_tables.sessions.c, office_tables.tokens.c


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def open_session(store: Store, user: User) -> str:
    secret = new_secret()
    with office_tables.changing(store) as connection:
        connection.execute(office_tables.sessions.delete().where(_s.created_at < office_tables.ago(SESSION_LIFE)))
        connection.execute(
            office_tables.sessions.insert().values(
                digest=_digest(secret), owner=user.name, created_at=office_tables.now()
            )
        )
    return secret


def close_session(store: Store, secret: str) -> None:
    with office_tables.changing(store) as connection:
        connection.execute(office_tables.sessions.delete().where(_s.digest == _digest(secret)))


def session_user(store: Store, secret: str) -> User | None:
    return _owner(store, office_tables.sessions, secret, _s.created_at >= office_tables.ago(SESSION_LIFE))


def token_user(store: Store, secret: str) -> User | None:
    return _owner(store, office_tables.tokens, secret)


def create_token(office: Office, owner: str, label: str) -> Json:
    """Makes a token. The result has the `token`, which nothing can show again."""
    if len(label) > 100 or not label.replace("\u3000", " ").isprintable():
        raise Refused.because("must be one line of at most 100 characters", "1行 100 文字までです", field="label")
    secret = f"yakkan_{new_secret()}"
    with overseen(office) as (connection, logged):
        user = users.find(connection, owner)
        if user.disabled:
            raise Refused.because(f"{user.name} is disabled", f"{user.name} は無効になっています", field="name")
        row = {"id": secrets.token_hex(6), "label": label, "created_at": office_tables.now()}
        connection.execute(office_tables.tokens.insert().values(digest=_digest(secret), owner=user.name, **row))
        logged.append(TokenChanged(user=user.name, change="added", token=row["id"], note=label or None))
    return {**row, "user": user.name, "token": secret}


def tokens(store: Store, owner: str | None = None) -> list[Json]:
    query = select(_t.id, _t.label, _t.created_at, _t.owner.label("user")).order_by(_t.created_at)
    return [row._asdict() for row in office_tables.rows(store, query.where(_t.owner == owner) if owner else query)]


def revoke_token(office: Office, token: str, *, owner: str | None = None) -> None:
    """Revokes a token. With `owner`, only one of that user's."""
    if not any(row["id"] == token for row in tokens(office.store, owner)):
        raise NotFound.because(f"there is no token {quoted(token)}", f"トークン {quoted(token)} はありません")
    with overseen(office) as (connection, logged):
        owners = connection.scalars(office_tables.tokens.delete().where(_t.id == token).returning(_t.owner)).all()
        logged += [TokenChanged(user=name, change="revoked", token=token) for name in owners]


def _owner(store: Store, table: Table, secret: str, *conditions: ColumnElement[bool]) -> User | None:
    u = office_tables.users.c
    query = select(office_tables.users).where(u.name == table.c.owner, table.c.digest == _digest(secret), ~u.disabled)
    return next(map(User.of, office_tables.rows(store, query.where(*conditions))), None)


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()
