"""The `eventsourcing` application, through which every event is saved and a single contract is loaded."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

from eventsourcing import application
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent
from eventsourcing.utils import Environment, EnvType

from adapters.store import codec
from adapters.store.recorder import Recorder
from adapters.store.upcasting import decode
from domain.contract.aggregate import Contract
from domain.events import Author, Event, event_name
from domain.records.base import Record


class NewEvent(NamedTuple):
    originator_id: str
    originator_version: int
    record: Record


@dataclass(frozen=True, slots=True)
class _Pending:
    """Hands the library all events at once, as an aggregate does. It would otherwise check each one's type, slowly."""

    events: Sequence[NewEvent]
    id: str = ""

    def collect_events(self) -> Sequence[NewEvent]:
        return self.events


class _Mapper(Mapper[str]):
    """Stores a record as its journal line under a versioned name. The library's own would store a module path."""

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        stream, version, record = domain_event
        return StoredEvent(stream, version, event_name(record), record.journal_line().encode())

    def to_domain_event(self, stored_event: StoredEvent) -> Any:
        return decode(stored_event.topic, stored_event.state)


class Application(application.Application[str]):
    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        return Environment(name, {})  # The process's variables must not redirect the store.

    def construct_mapper(self) -> Mapper[str]:
        return _Mapper(JSONTranscoder())

    def construct_recorder(self) -> Recorder:
        return self._recorder

    def append(self, events: Sequence[NewEvent], *, author: Author, recorded_at: str) -> list[int]:
        """Saves them, and returns their positions."""
        saved = self.save(cast(Any, _Pending(events)), author=author, recorded_at=recorded_at)
        return [one.notification.id for one in saved]

    def contract(self, name: str) -> Contract:
        """Returns it with every fact and document. One that is unknown has none."""

        def evolve(_: None, facts: Iterable[Event]) -> Contract:
            return Contract(
                name, list(facts), issued=cast(list[Event], [*self.events.get(codec.document_stream(name))])
            )

        return cast(Contract, self.repository.get(codec.contract_stream(name), projector_func=cast(Any, evolve)))
