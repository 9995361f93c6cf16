"""Storing checkpoints, and resuming from those that still hold. They are a cache: losing them costs only time."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple, cast

from pydantic import ValidationError
from sqlalchemy import Column, literal, select

import domain
import projections
from adapters.store import codec, schema
from adapters.store.log import Log
from adapters.store.writer import Writer
from adapters.version import VERSION
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.records.documents import DocumentIssued
from domain.reference import Reference
from projections.invoicing.checkpoints import Checkpoint, repriced_from

_k, _e = schema.checkpoints.c, schema.events.c
Versions = tuple[int, int]
"""Of a contract's stream of facts, and of its stream of documents."""


class Resumed(NamedTuple):
    contract: Contract
    documents: list[DocumentIssued]
    versions: Versions


def store(writer: Writer, resting: Sequence[tuple[str, Versions, Checkpoint]], reference_version: int) -> None:
    shared = {"rules": rules_digest(), "reference": reference_version, "position": writer.position}
    rows = [
        {"contract": contract, "facts": facts, "documents": documents, "state": checkpoint.stored(), **shared}
        for contract, (facts, documents), checkpoint in resting
    ]
    if rows:
        writer.connection.execute(schema.checkpoints.delete().where(_k.contract.in_([row["contract"] for row in rows])))
        writer.connection.execute(schema.checkpoints.insert(), rows)


def resume(log: Log, ids: Sequence[str], position: int, reference: Reference) -> dict[str, Resumed]:
    """Those of the contracts that need not be replayed from their start."""
    # The checkpoints are read before and after the events, since another run may replace one meanwhile.
    ours = _k.contract.in_(ids) & (_k.rules == rules_digest()) & (_k.position <= position)
    rows = log.connection.execute(select(schema.checkpoints).where(ours)).all()
    if not rows:
        return {}
    facts = _later(log, ids, codec.contract_stream(""), _k.facts, position)
    documents = _later(log, ids, codec.document_stream(""), _k.documents, position)
    unchanged = {tuple(row) for row in log.connection.execute(select(_k.contract, _k.position).where(ours))}

    repriced = {n: repriced_from(e.record for e in reference.events[n:]) for n in {row.reference for row in rows}}
    resumed = {}
    for row in rows:
        since, issued = [event.record for event in facts[row.contract]], documents[row.contract]
        checkpoint = _parsed(row.state) if (row.contract, row.position) in unchanged else None
        if checkpoint and checkpoint.holds(since, repriced[row.reference]):
            resumed[row.contract] = Resumed(
                Contract(row.contract, supposed=[*checkpoint.records, *since]),
                [cast(DocumentIssued, event.record) for event in issued],
                (row.facts + len(since), row.documents + len(issued)),
            )
    return resumed


@cache
def rules_digest() -> str:
    """Any change to the rules' source voids every checkpoint, so that the next run corrects what it changes."""
    digest = sha256(VERSION.encode())
    for package in (domain, projections):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _later(log: Log, ids: Sequence[str], prefix: str, seen: Column[int], position: int) -> dict[str, list[Event]]:
    follows = (_e.originator_id == literal(prefix) + _k.contract) & (_e.originator_version > seen)
    query = select(_e.state).join_from(schema.checkpoints, schema.events, follows)
    states = log.connection.scalars(query.where(_k.contract.in_(ids), _e.id + 0 <= position)).all()
    found: dict[str, list[Event]] = defaultdict(list)
    for event in sorted(codec.decode(states), key=lambda event: event.position):
        found[event.stream.removeprefix(prefix)].append(event)
    return found


def _parsed(state: bytes) -> Checkpoint | None:
    try:
        return Checkpoint.model_validate_json(state)
    except ValidationError:
        return None
