"""Finding events by what their rows hold, without decoding the rest."""

import json
from dataclasses import dataclass

from sqlalchemy import ColumnElement, LargeBinary, func, literal, or_

from adapters.store import codec, schema
from adapters.store.log import EVENTS, Log
from domain.events import Event

_PEOPLE = ("recorded_by", "approved_by", "login")
_e = schema.events.c


@dataclass(frozen=True, slots=True)
class Search:
    """The events after one position, through another. What is None does not narrow it."""

    after: int
    through: int
    user: str | None = None
    record_type: str | None = None
    contract: str | None = None


def find(log: Log, search: Search, *, limit: int, newest_first: bool = False) -> list[Event]:
    position = _e.id + 0 if search.contract else _e.id  # `id + 0` keeps the planner on the index of streams.
    query = EVENTS.where(position > search.after, position <= search.through)
    if search.contract:
        streams = codec.contract_stream(search.contract), codec.document_stream(search.contract)
        query = query.where(_e.originator_id.in_(streams))
    if search.record_type:
        query = query.where(_e.topic.startswith(f"{search.record_type}.v", autoescape=True))
    if search.user:
        query = query.where(_by(log, search.user))
    query = query.order_by(position.desc() if newest_first else position).limit(limit)
    return log.events(query)


def _by(log: Log, user: str) -> ColumnElement[bool]:
    """A note cannot pass for the member: within a JSON string, its quotes would be escaped."""
    place = func.instr if log.connection.dialect.name == "sqlite" else func.pg_catalog.position

    def holds(text: str) -> ColumnElement[bool]:
        return place(_e.state, literal(text.encode(errors="surrogatepass"), LargeBinary)) > 0

    name = json.dumps(user, ensure_ascii=False)
    # The first test is the quick one, and few events pass it in vain.
    return holds(name[1:]) & or_(*(holds(f',"{member}":{name}') for member in _PEOPLE))
