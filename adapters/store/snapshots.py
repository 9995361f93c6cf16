"""Storing snapshots, and loading contracts from those that still hold. Losing them costs only time."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Column, Connection, Row, literal, select

from adapters.store import codec, schema
from adapters.store.log import Log, batches
from adapters.store.sealing import rules_digest, seal
from domain.contract.aggregate import Contract
from domain.contract.boundary import Boundary
from domain.events import Event
from domain.months import month_of
from domain.records.base import Frozen, Record
from domain.records.documents import DocumentIssued
from domain.reference import Reference
from projections.snapshot import reaches_back_to

_s, _e = schema.snapshots.c, schema.events.c


class Snapshot(Frozen):
    boundary: Boundary
    reference: int
    """How many events the reference data had."""
    events: tuple[int, ...]
    """The positions of the events up to the boundary's versions that still matter."""


def snapshot_row(contract: Contract, reference: Reference, position: int) -> dict[str, Any]:
    boundary = contract.boundary
    assert boundary
    positions = tuple(event.position for event in (*contract.events, *contract.issued))
    state = Snapshot(boundary=boundary, reference=len(reference.events), events=positions).model_dump_json().encode()
    starts = _unbroken_from(contract.events, boundary.version), _unbroken_from(contract.issued, boundary.documents)
    columns = (contract.id, rules_digest(), position, *starts, state)
    return dict(zip(_s.keys(), (*columns, seal(*columns)), strict=True))


def is_sound(row: Row[Any]) -> bool:
    return bool(row.seal == seal(*row[:-1]))


def stored(connection: Connection, ids: Sequence[str]) -> list[Row[Any]]:
    return [
        row
        for some in batches(ids)
        for row in connection.execute(select(schema.snapshots).where(_s.contract.in_(some)))
    ]


def resumed(
    log: Log,
    ids: Sequence[str],
    position: int,
    reference: Reference,
    incoming: Mapping[str, Sequence[Record]] | None = None,
) -> list[Contract]:
    """In the order of `ids`, each from its snapshot if all since, and the `incoming` records, leave that true."""
    found = _resumable(log, ids, position, reference, incoming or {}) if log.format() > 1 else {}
    found |= {one.id: one for one in log.contracts([name for name in ids if name not in found], position)}
    return [found[name] for name in ids]


def _resumable(
    log: Log, ids: Sequence[str], position: int, reference: Reference, incoming: Mapping[str, Sequence[Record]]
) -> dict[str, Contract]:
    rows = [
        row
        for row in stored(log.connection, ids)
        if is_sound(row) and row.rules == rules_digest() and row.position <= position
    ]
    if not rows:
        return {}
    states = {row.contract: Snapshot.model_validate_json(row.state) for row in rows}
    prices = [*(event.record for event in reference.events), *reference.supposed]
    reach = {count: reaches_back_to(prices[count:]) for count in {state.reference for state in states.values()}}
    events = _later(log, list(states), codec.contract_stream(""), _s.facts_from, position)
    events += _later(log, list(states), codec.document_stream(""), _s.documents_from, position)
    lasting = {at for state in states.values() for at in state.events} - {event.position for event in events}
    events += (event for some in batches(lasting) for event in log.events_at(some))
    streams: dict[str, list[Event]] = defaultdict(list)
    for event in sorted(events, key=lambda event: event.position):
        streams[event.stream].append(event)

    found = {}
    for name, state in states.items():
        boundary, month = state.boundary, reach[state.reference]
        own, issued = streams[codec.contract_stream(name)], streams[codec.document_stream(name)]
        news = [*_since(own, boundary.version), *_since(issued, boundary.documents), *incoming.get(name, ())]
        if month is not None and month <= month_of(boundary.until):
            continue
        numbers = [event.record.number for event in issued if isinstance(event.record, DocumentIssued)]
        if all(boundary.admits(record, numbers) for record in news):
            found[name] = Contract(name, own, issued=issued, boundary=boundary)
    # A run may have replaced a snapshot between the queries, and the events would then begin elsewhere.
    unchanged = {(row.contract, row.seal) for row in stored(log.connection, list(found))}
    return {row.contract: found[row.contract] for row in rows if (row.contract, row.seal) in unchanged}


def _unbroken_from(events: Sequence[Event], version: int) -> int:
    """After which version all of a stream's events are among these."""
    kept = {event.version for event in events}
    while version in kept:
        version -= 1
    return version


def _since(events: Sequence[Event], version: int) -> list[Record]:
    return [event.record for event in events if event.version > version]


def _later(log: Log, ids: Sequence[str], prefix: str, seen: Column[int], position: int) -> list[Event]:
    follows = (_e.originator_id == literal(prefix) + _s.contract) & (_e.originator_version > seen)
    query = select(_e.state).join_from(schema.snapshots, schema.events, follows).where(_e.id + 0 <= position)
    return [
        e
        for some in batches(ids)
        for e in codec.decode(log.connection.scalars(query.where(_s.contract.in_(some))).all())
    ]
