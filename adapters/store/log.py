"""Reading the log over one connection. A reader passes the position that it has pinned."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from sqlalchemy import Connection, bindparam, func, select

from adapters.store import codec, schema
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.problems import NotFound, Refused
from domain.records.documents import DocumentIssued
from domain.reference import Reference
from domain.text import Text

PAGE = 200
"""Contracts that are in memory together."""

_e = schema.events.c
_STREAMS = (
    select(_e.state)
    .where(_e.originator_id.in_(bindparam("streams", expanding=True)), _e.id + 0 <= bindparam("position"))
    .order_by(_e.originator_id, _e.originator_version)
)  # `id + 0` keeps the planner on the index of streams.


class Head(NamedTuple):
    position: int
    hash: str
    recorded_at: str


class Row(NamedTuple):
    """An event as it is stored."""

    id: int
    originator_id: str
    originator_version: int
    topic: str
    state: bytes


class Log:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def head(self) -> Head:
        ledger = schema.ledger.c
        rows = self.connection.execute(select(ledger.position, ledger.hash, ledger.recorded_at)).all()
        if [tuple(map(type, row)) for row in rows] != [(int, str, str)]:
            raise Refused.because(
                "the ledger's head was altered; restore a backup",
                "台帳の末尾の情報が改変されています。バックアップから復元してください",
            )
        return Head(*rows[0])

    def streams(self, names: Sequence[str], position: int) -> dict[str, list[Event]]:
        states = self.connection.scalars(_STREAMS, {"streams": names, "position": position}).all()
        found: dict[str, list[Event]] = defaultdict(list)
        for event in codec.decode(states):
            found[event.stream].append(event)
        return found

    def versions(self, names: Sequence[str]) -> dict[str, int]:
        """Each stream's latest version. One that does not exist is left out."""
        query = select(_e.originator_id, func.max(_e.originator_version)).where(_e.originator_id.in_(names))
        return dict(self.connection.execute(query.group_by(_e.originator_id)).tuples().all())

    def reference(self, position: int) -> Reference:
        states = self.connection.scalars(_STREAMS, {"streams": [codec.REFERENCE_STREAM], "position": position})
        return _reference(tuple(states))

    def contracts(self, ids: Sequence[str], position: int) -> list[Contract]:
        """In the order of `ids`. One that was unknown then has no events."""
        found = self.streams([codec.contract_stream(contract) for contract in ids], position)
        return [Contract(contract, found[codec.contract_stream(contract)]) for contract in ids]

    def contract(self, contract: str, position: int) -> Contract:
        (found,) = self.contracts([contract], position)
        if not found.events:
            then = (
                Text("", "")
                if position == self.head().position
                else Text(f" at position {position}", f"位置 {position} の時点で")
            )
            raise NotFound.because(
                f"there is no contract {contract}{then.en}", f"{then.ja}契約 {contract} はありません", field="contract"
            )
        return found

    def document_events(self, ids: Sequence[str], position: int) -> list[list[Event]]:
        found = self.streams([codec.document_stream(contract) for contract in ids], position)
        return [found[codec.document_stream(contract)] for contract in ids]

    def documents(self, ids: Sequence[str], position: int) -> list[list[DocumentIssued]]:
        """For each contract, its invoices and notes in the order of issue."""
        return [[cast(DocumentIssued, e.record) for e in events] for events in self.document_events(ids, position)]

    def document(self, number: str) -> DocumentIssued:
        position = self.connection.scalar(select(schema.documents.c.event).where(schema.documents.c.number == number))
        if position is None:
            raise NotFound.because(f"there is no invoice {number}", f"請求書 {number} はありません", field="number")
        return self.documents_at([position])[0]

    def documents_at(self, positions: Sequence[int]) -> list[DocumentIssued]:
        """The positions come from a read table."""
        found = [event.record for event in self.events_at(positions) if isinstance(event.record, DocumentIssued)]
        if len(found) < len(positions):
            raise Refused.because(
                "the list of invoices is damaged; run `yakkan rebuild`",
                "請求書の一覧が壊れています。`yakkan rebuild` を実行してください",
            )
        return found

    def events_at(self, positions: Sequence[int]) -> list[Event]:
        return codec.decode(self.connection.scalars(select(_e.state).where(_e.id.in_(positions)).order_by(_e.id)).all())

    def rows_at(self, positions: Sequence[int]) -> list[Row]:
        return [Row(*row) for row in self.connection.execute(select(schema.events).where(_e.id.in_(positions)))]

    def rows(self, *, after: int | None = None, batch: int = 5000) -> Iterator[list[Row]]:
        """Every stored event by position, a batch at a time."""
        query = select(schema.events).order_by(_e.id).limit(batch)
        while rows := self.connection.execute(query if after is None else query.where(_e.id > after)).all():
            yield [Row(*row) for row in rows]
            after = rows[-1][0]

    def position_at(self, moment: str) -> int:
        """The last position recorded at or before a UTC time. Times never fall along the log."""
        low, high = 0, self.head().position
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self.events_at([middle])[0].recorded_at <= moment else (low, middle - 1)
        return low

    def count_contracts(self, position: int) -> int:
        known = schema.contracts.c.first_position <= position
        return self.connection.scalar(select(func.count()).where(known)) or 0

    def pages(self, position: int) -> Iterator[list[str]]:
        """The ids of all contracts known at a position, in order."""
        c, last = schema.contracts.c, ""
        query = select(c.id).where(c.first_position <= position).order_by(c.id).limit(PAGE)
        while page := list(self.connection.scalars(query.where(c.id > last))):
            yield page
            last = page[-1]


@lru_cache(maxsize=8)
def _reference(states: tuple[bytes, ...]) -> Reference:
    """Kept by its very bytes, with the prices worked out from it, since nearly every command needs the same."""
    return Reference(codec.decode(states))
