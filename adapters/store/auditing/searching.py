"""Finding events by what their rows hold, without decoding the rest."""

import json
from dataclasses import dataclass
from unicodedata import normalize

from sqlalchemy import ColumnElement, Text, cast, func, literal, or_

from adapters.store import codec, schema
from adapters.store.contracts.directory import contracts_called
from adapters.store.log import EVENTS, Log
from domain.events import Event

_PEOPLE = ("recorded_by", "approved_by", "login")
_WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
_e = schema.events.c


@dataclass(frozen=True, slots=True)
class Search:
    """The events after one position, through another. What is None does not narrow it. Case and width do not matter."""

    after: int
    through: int
    user: str | None = None
    record_type: str | None = None
    contract: str | None = None


def find(log: Log, search: Search, *, limit: int, newest_first: bool = False) -> list[Event]:
    position = _e.id + 0 if search.contract else _e.id  # `id + 0` keeps the planner on the index of streams.
    query = EVENTS.where(position > search.after, position <= search.through)
    if search.contract:
        ids = contracts_called(log, search.contract)
        query = query.where(_e.originator_id.in_({stream for name in ids for stream in codec.streams_of(name)}))
    if search.record_type:
        query = query.where(_e.topic.startswith(f"{search.record_type}.v", autoescape=True))
    if search.user:
        query = query.where(_by(log, search.user))
    query = query.order_by(position.desc() if newest_first else position).limit(limit)
    return log.events(query)


def _by(log: Log, user: str) -> ColumnElement[bool]:
    """Matches the events that this user recorded or approved.

    A note cannot pass for the member: within a JSON string, its quotes would be escaped.
    """
    on_sqlite, narrow = log.connection.dialect.name == "sqlite", normalize("NFKC", user).strip()
    text = func.lower(cast(_e.state, Text) if on_sqlite else func.convert_from(_e.state, "UTF8"), type_=schema.Sought)
    wide = (one.translate(_WIDE) for one in (narrow, narrow.lower(), narrow.upper(), narrow.title()))
    names = {json.dumps(one, ensure_ascii=False) for one in (user, narrow, *wide)}
    place = func.instr if on_sqlite else func.strpos
    members = (f',"{member}":{name}' for member in _PEOPLE for name in names)
    return or_(*(place(text, func.lower(literal(member, schema.Sought))) > 0 for member in members))
