"""Named users and their roles. A user is disabled and never removed, so a name on an event means one person."""

import secrets
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection, Row, select

from adapters.store import office_tables
from adapters.store.store import Store
from adapters.usecases.login import canonical
from adapters.usecases.office import Office
from adapters.usecases.writing.overseeing import overseen
from domain.problems import Conflict, NotFound, Refused
from domain.records.auditing.oversight import TokenChanged, UserChanged
from domain.records.labels import VALUE_LABELS
from domain.records.parsing import quoted
from domain.text import Text

Role = Literal["viewer", "clerk", "approver", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
"""Each may do all that those before it may."""
ROLE_LABELS: dict[str, Text] = {role: VALUE_LABELS[role] for role in ROLES}
SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 256
HASHER = PasswordHasher()
_u = office_tables.users.c


@dataclass(frozen=True, slots=True)
class User:
    name: str
    role: Role
    disabled: bool = False

    @classmethod
    def of(cls, row: Row[Any]) -> "User":
        return cls(row.name, row.role, row.disabled)

    def may(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def random_password() -> str:
    return secrets.token_urlsafe(15)


def everyone(store: Store) -> list[User]:
    return [User.of(row) for row in office_tables.rows(store, select(office_tables.users).order_by(_u.name))]


def add(office: Office, name: str, role: str, password: str) -> User:
    name = canonical(name)
    if not _is_a_name(name):
        en, ja = "must be 1 to 64 letters, digits or . _ - @", "文字、数字、. _ - @ で 1〜64 文字にしてください"
        raise Refused.because(en, ja, field="name")
    user, hashed = User(name, _role(role)), _hash(password)
    with overseen(office) as (connection, logged):
        if connection.scalar(select(_u.name).where(_u.name == name)):
            raise Conflict.because(f"{name} already exists", f"{name} は登録済みです", field="name")
        connection.execute(
            office_tables.users.insert().values(name=name, role=role, password_hash=hashed, disabled=False)
        )
        logged.append(UserChanged(user=name, change="added", role=role))
    return user


def change(
    office: Office, name: str, *, role: str | None = None, password: str | None = None, disabled: bool | None = None
) -> User:
    """Changes a user. A new password ends the user's sessions. Disabling also revokes their tokens."""
    hashed = None if password is None else _hash(password)
    values = {"role": None if role is None else _role(role), "password_hash": hashed, "disabled": disabled}
    with overseen(office) as (connection, logged):
        name = (before := find(connection, name)).name
        if given := {column: value for column, value in values.items() if value is not None}:
            connection.execute(office_tables.users.update().where(_u.name == name).values(given))
        if hashed or disabled:
            connection.execute(office_tables.sessions.delete().where(office_tables.sessions.c.owner == name))
        if disabled:
            tokens = office_tables.tokens
            revoked = connection.scalars(tokens.delete().where(tokens.c.owner == name).returning(tokens.c.id)).all()
            logged += [TokenChanged(user=name, change="revoked", token=token) for token in revoked]
        after = find(connection, name)
        changes = {
            "role_set": after.role != before.role,
            "password_set": bool(hashed),
            "disabled" if after.disabled else "enabled": after.disabled != before.disabled,
        }
        made = (change for change, happened in changes.items() if happened)
        logged += [UserChanged.model_validate({"user": name, "change": one, "role": after.role}) for one in made]
        return after


def find(connection: Connection, name: str) -> User:
    if row := _row(connection, name):
        return User.of(row)
    raise NotFound.because(f"there is no user {quoted(name)}", f"利用者 {quoted(name)} はいません", field="name")


def authenticate(store: Store, name: str, password: str) -> User | None:
    """Checks a password. An unknown name takes as long as a wrong password."""
    with store.reading() as log:
        row = _row(log.connection, name)
    try:
        HASHER.verify(row.password_hash if row else _decoy(), _encoded(password))
    except VerificationError:
        return None
    return User.of(row) if row and not row.disabled else None


def _row(connection: Connection, name: str) -> Row[Any] | None:
    name = canonical(name)
    return connection.execute(select(office_tables.users).where(_u.name == name)).first() if _is_a_name(name) else None


def _is_a_name(name: str) -> bool:
    return 0 < len(name) <= 64 and all(letter.isalnum() or letter in "._-@" for letter in name)


def _role(role: str) -> Role:
    if role in ROLES:
        return role
    names = ", ".join(ROLES)
    raise Refused.because(f"must be one of {names}", f"{names} のいずれかにしてください", field="role")


def _hash(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        low, high = SHORTEST_PASSWORD, LONGEST_PASSWORD
        en, ja = f"must have {low} to {high} characters", f"{low}〜{high} 文字にしてください"
        raise Refused.because(en, ja, field="password")
    return HASHER.hash(_encoded(password))


def _encoded(password: str) -> bytes:
    """Normalises a password. An input method left on full width must not lock anyone out."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return HASHER.hash(random_password())
