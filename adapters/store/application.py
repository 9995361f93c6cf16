"""The `eventsourcing` application, through which single commands load and save a contract."""

import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, cast

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import ApplicationRecorder, JSONTranscoder, Mapper, PersistenceError, StoredEvent
from eventsourcing.utils import Environment, EnvType
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.models import EventRecord  # type: ignore[attr-defined]
from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder
from sqlalchemy import BigInteger, Column, Connection, LargeBinary, Text
from sqlalchemy.orm import Session, sessionmaker

from adapters.store import codec, schema
from adapters.store.log import Row
from adapters.store.writer import Writer
from domain.contract.aggregate import Contract
from domain.events import Author, Event, event_name


def _position(context: Any) -> int:
    """An event's hash covers its position, so the row takes its id from the event and not from a sequence."""
    return int(json.loads(context.get_current_parameters()["state"])["position"])


class _EventRow(EventRecord):  # type: ignore[misc]
    """`schema.events`, as the library's recorder maps it."""

    __abstract__ = True
    id = Column(BigInteger, primary_key=True, autoincrement=False, default=_position)
    originator_id = Column(Text, nullable=False)
    originator_version = Column(BigInteger, nullable=False)
    topic = Column(Text, nullable=False)
    state = Column(LargeBinary, nullable=False)


class _Datastore(SQLAlchemyDatastore):
    base_stored_event_record_cls = _EventRow


class _Mapper(Mapper[str]):
    """Plain JSON under a versioned name, where the library's own would store a module path."""

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        event = cast(Event, domain_event)
        author = codec.authorship(event.recorded_at, event.author)
        content = codec.body(event.position, event.stream, event.version, author, event.record.journal_line())
        return StoredEvent(event.stream, event.version, event_name(event.record), codec.sealed(content, event.hash))

    def to_domain_event(self, stored_event: StoredEvent) -> DomainEventProtocol[str]:
        return codec.decode([stored_event.state])[0]


class Contracts(Application[str]):
    """Bound to one connection, so that it reads and writes inside that connection's transaction."""

    def __init__(self, connection: Connection) -> None:
        # A session that ends, as each of the library's reads does, must leave the transaction alone.
        self.sessions = sessionmaker(connection, join_transaction_mode="create_savepoint")
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        return Environment(name, {})  # The process's variables must not redirect the store.

    def construct_mapper(self) -> Mapper[str]:
        return _Mapper(JSONTranscoder())

    def construct_recorder(self) -> ApplicationRecorder:
        return SQLAlchemyApplicationRecorder(
            _Datastore(session_maker=self.sessions), events_table_name=schema.events.name
        )

    def get(self, contract: str) -> Contract:
        try:
            return cast(
                Contract,
                self.repository.get(codec.contract_stream(contract), projector_func=cast(Any, Contract.evolve)),
            )
        except AggregateNotFoundError:
            return Contract(contract)
        except PersistenceError as wrapped:  # The store explains SQLAlchemy's errors, which the library wraps.
            raise (wrapped.__cause__ or wrapped) from None


class CommandWriter(Writer):
    """The same rules and the same bytes as the bulk writer, by way of the application and its repository."""

    def __init__(self, connection: Connection, *, now: datetime, author: Author) -> None:
        super().__init__(connection, now=now, author=author)
        self._application = Contracts(connection)

    def contracts(self, ids: Sequence[str], position: int) -> list[Contract]:
        found = (self._application.get(contract).at(position) for contract in ids)
        return [
            replace(one, issued=issued) for one, issued in zip(found, self.document_events(ids, position), strict=True)
        ]

    def _insert(self, rows: list[Row]) -> None:
        session: Session
        with self._application.sessions.begin() as session:
            self._application.save(*codec.decode([row.state for row in rows]), session=session)
