"""Reads the log over one connection, as it stood at one position."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Literal, cast

from eventsourcing.persistence import Notification
from sqlalchemy import Connection, Select, func, select

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.application import Application
from adapters.store.contracts.checksums import rules_digest
from adapters.store.recorder import Head, Recorder, Span
from adapters.store.upcasting import decode
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.finding import natural
from domain.problems import NotFound, Refused
from domain.records.accounts import Payer
from domain.records.base import Record
from domain.records.billing.documents import CoveringIssued, DocumentIssued, as_numbered
from domain.reference import Reference
from domain.text import Text

PARTITION_SIZE = 200
"""Contracts that are in memory together."""

LinkKind = Literal["site", "account", "route"]
_e, _l = schema.events.c, schema.links.c
EVENTS = select(_e.topic, _e.state)


@dataclass(slots=True)
class Reads:
    """What some work has read, so that a writer can tell whether it still stands."""

    versions: dict[str, int] = field(default_factory=dict)
    links: list[tuple[LinkKind, set[str], set[str]]] = field(default_factory=list)
    """Some sites or accounts, with their contracts."""


class Log:
    """With `reads`, it notes there each stream and link that it is asked for."""

    def __init__(self, connection: Connection, position: int | None = None, reads: Reads | None = None) -> None:
        self.connection, self.reads, self.recorder = connection, reads, Recorder(connection)
        if position is not None:
            self.position = position

    @cached_property
    def position(self) -> int:
        """Unless one was given, it is the head's when it is first needed. Later events are not seen."""
        return self.head().position

    def at(self, position: int | None) -> "Log":
        """Returns the log at another position or, with None, as it is now. That one notes nothing."""
        return Log(self.connection, position)

    @cached_property
    def application(self) -> Application:
        return Application(self.recorder)

    @cached_property
    def has_shortcuts(self) -> bool:
        """Whether the openings, summaries and postings were worked out under this release's rules."""
        row = self.connection.exec_driver_sql("SELECT * FROM yakkan_ledger").mappings().first()  # Of any format.
        return bool(row and row.get("rules") == rules_digest())

    def head(self) -> Head:
        return self.recorder.head()

    def note(self, versions: Mapping[str, int]) -> None:
        if self.reads:
            self.reads.versions.update(versions)

    def moved(self, reads: Reads) -> set[str]:
        """Returns the streams that have had events since they were read. A link that changed counts as its kind."""
        later = self.recorder.select_spans([Span(name, seen + 1, seen + 1) for name, seen in reads.versions.items()])
        links = (kind for kind, keys, contracts in reads.links if self.linked(kind, keys) != contracts)
        return {*(stream for stream, *_ in later), *links}

    def spans(self, spans: Sequence[Span]) -> dict[str, list[Event]]:
        """Returns each stream's events in those spans, in order."""
        found: dict[str, list[Event]] = defaultdict(list)
        for stream, _, topic, state in self.recorder.select_spans(spans, self.position):
            found[stream].append(decode(topic, state))
        return found

    def streams(self, names: Sequence[str]) -> dict[str, list[Event]]:
        found = self.spans([Span(name) for name in dict.fromkeys(names)])
        self.note({name: found[name][-1].version if name in found else 0 for name in names})
        return found

    def events(self, query: Select[tuple[str, bytes]]) -> list[Event]:
        """Returns the events that a query selects. `query` narrows and orders `EVENTS`."""
        return [decode(topic, state) for topic, state in self.connection.execute(query)]

    def versions(self, names: Sequence[str]) -> dict[str, int]:
        """Returns each stream's latest version at a position, or 0."""
        query = select(_e.originator_id, func.max(_e.originator_version)).group_by(_e.originator_id)
        query, found = query.where(_e.id + 0 <= self.position), dict.fromkeys(names, 0)
        for some in batches(names):
            found.update(self.connection.execute(query.where(_e.originator_id.in_(some))).tuples().all())
        self.note(found)
        return found

    def last_position(self, stream: str) -> int:
        """Returns that of the stream's latest event, or 0."""
        version = self.versions([stream])[stream]
        return sum(event.position for event in self.spans([Span(stream, version, version)])[stream])

    def changed_since(self) -> set[str]:
        """Returns the contracts that have later events."""
        streams = self.connection.scalars(select(_e.originator_id).where(_e.id > self.position))
        return {name for stream in streams if (name := codec.contract_of(stream))}

    def reference(self) -> Reference:
        rows = self.recorder.select_spans([Span(codec.REFERENCE_STREAM)], self.position)
        return _reference(tuple((topic, state) for _, _, topic, state in rows))

    def contracts(self, ids: Sequence[str]) -> list[Contract]:
        """Returns the contracts in the order of `ids`. One that was unknown then has no events."""
        names = [(codec.contract_stream(contract), codec.document_stream(contract)) for contract in ids]
        found = self.streams([name for pair in names for name in pair])
        return [
            Contract(name, found[own], issued=found[issued]) for name, (own, issued) in zip(ids, names, strict=True)
        ]

    def linked(self, kind: LinkKind, keys: Collection[str]) -> set[str]:
        """Returns the contracts at these sites, or of these accounts."""
        query = select(_l.contract).where(_l.kind == kind)
        found = {name for some in batches(keys) for name in self.connection.scalars(query.where(_l.key.in_(some)))}
        if self.reads and keys:
            self.reads.links.append((kind, set(keys), set(found)))
        return found

    def accounts(self) -> list[str]:
        """Returns those that have an `account` record, in order."""
        return self.accounts_with("account")

    def accounts_with(self, record_type: str, *, after_version: int = 0) -> list[str]:
        prefix = codec.account_stream("")
        within = (_e.originator_id > prefix) & (_e.originator_id < prefix[:-1] + chr(ord(prefix[-1]) + 1))
        query = select(_e.originator_id).where(within, _e.topic == f"{record_type}.v1", _e.id + 0 <= self.position)
        query = query.where(_e.originator_version > after_version)
        streams = self.connection.scalars(query.distinct().order_by(_e.originator_id))
        return [stream.removeprefix(prefix) for stream in streams]

    def account_events(self, account: str, kind: type[Record]) -> list[Event]:
        stream = codec.account_stream(account)
        return [event for event in self.streams([stream])[stream] if isinstance(event.record, kind)]

    def payers(self, accounts: Collection[str]) -> dict[str, list[Payer]]:
        """Returns each account's records, in their order of arrival. One that has none is left out."""
        found = self.streams([codec.account_stream(account) for account in accounts]).values()
        own = ([event.record for event in events if isinstance(event.record, Payer)] for events in found)
        return {records[0].account: records for records in own if records}

    def payers_of(self, ids: Collection[str]) -> dict[str, list[Payer]]:
        """Returns the accounts of these contracts."""
        query = select(_l.key).where(_l.kind == "account")
        return self.payers(
            {key for some in batches(ids) for key in self.connection.scalars(query.where(_l.contract.in_(some)))},
        )

    def coverings(self, account: str) -> list[CoveringIssued]:
        stream = codec.covering_stream(account)
        return [cast(CoveringIssued, event.record) for event in self.streams([stream])[stream]]

    def events_numbered(self, number: str, letter: str) -> list[Event]:
        """Returns the event, if any, whose position follows that `letter` in a number such as `SENDAI-CITY-C1234`."""
        digits = number.rpartition(f"-{letter}")[2]
        return self.events_at([int(digits)]) if digits.isascii() and digits.isdigit() and len(digits) < 16 else []

    def covering(self, number: str) -> CoveringIssued | None:
        """Returns the covering statement of that number, which holds its position."""
        events = self.events_numbered(number := as_numbered(number), "C")
        return next(
            (e.record for e in events if isinstance(e.record, CoveringIssued) and e.record.number == number), None
        )

    def contract(self, contract: str) -> Contract:
        found = self.application.contract(contract).at(self.position)
        self.note(codec.versions_of(found))
        if not found.events:
            then = (
                Text("", "")
                if self.position == self.head().position
                else Text(f" at position {self.position}", f"位置 {self.position} の時点で")
            )
            raise NotFound.because(
                f"there is no contract {contract}{then.en}", f"{then.ja}契約 {contract} はありません", field="contract"
            )
        return found

    def document_events(self, ids: Sequence[str]) -> list[list[Event]]:
        found = self.streams([codec.document_stream(contract) for contract in ids])
        return [found[codec.document_stream(contract)] for contract in ids]

    def documents(self, ids: Sequence[str]) -> list[list[DocumentIssued]]:
        """Returns, for each contract, its invoices and notes in the order of issue."""
        return [[cast(DocumentIssued, e.record) for e in events] for events in self.document_events(ids)]

    def document(self, number: str) -> DocumentIssued:
        number = as_numbered(number)
        position = self.connection.scalar(select(schema.documents.c.event).where(schema.documents.c.number == number))
        if position is None:
            if self.connection.scalar(
                select(schema.old_invoices.c.number).where(schema.old_invoices.c.number == number)
            ):
                en = f"{number} is an invoice of the old system, so this ledger has no document of it"
                raise NotFound.because(
                    en, f"{number} は旧システムの請求書のため、この台帳に書類はありません", field="number"
                )
            raise NotFound.because(f"there is no invoice {number}", f"請求書 {number} はありません", field="number")
        return self.documents_at([position])[0]

    def documents_at(self, positions: Sequence[int]) -> list[DocumentIssued]:
        """Returns the documents at positions that come from a read table."""
        found = [event.record for event in self.events_at(positions) if isinstance(event.record, DocumentIssued)]
        if len(found) < len(positions):
            raise damaged_documents()
        return found

    def events_at(self, positions: Sequence[int]) -> list[Event]:
        return self.events(EVENTS.where(_e.id.in_(positions)).order_by(_e.id))

    def rows_at(self, positions: Sequence[int]) -> list[Notification]:
        return self.recorder.select_where(_e.id.in_(positions))

    def rows(self, *, after: int | None = None, batch: int = 5000) -> Iterator[Sequence[Notification]]:
        """Gives every stored event by position, a batch at a time."""
        while rows := self.recorder.select_notifications(after, batch, inclusive_of_start=False):
            yield rows
            after = rows[-1].id

    def position_at(self, moment: str) -> int:
        """Returns the last position recorded at or before a UTC time. Times never fall along the log."""
        low, high = 0, self.head().position
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self.events_at([middle])[0].recorded_at <= moment else (low, middle - 1)
        return low

    def count_contracts(self) -> int:
        known = schema.contracts.c.first_position <= self.position
        return self.connection.scalar(select(func.count()).where(known)) or 0

    def partitions(self) -> Iterator[list[str]]:
        """Gives the ids of all contracts known at a position, with 2 before 10."""
        c = schema.contracts.c
        return batches(
            sorted(self.connection.scalars(select(c.id).where(c.first_position <= self.position)), key=natural),
            PARTITION_SIZE,
        )


def damaged_documents() -> Refused:
    return Refused.because(
        "the list of invoices is damaged; run `yakkan rebuild`",
        "請求書の一覧が壊れています。`yakkan rebuild` を実行してください",
    )


@lru_cache(maxsize=8)
def _reference(rows: tuple[tuple[str, bytes], ...]) -> Reference:
    """Builds the reference data.

    It is cached by its bytes, with the prices worked out from it, since nearly every command needs the same.
    """
    return Reference([decode(topic, state) for topic, state in rows])
