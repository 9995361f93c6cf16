"""Takes a former customer out of the server's tables: its uploads, its requests and its kept answers."""

import json
from collections.abc import Iterator
from datetime import date
from hashlib import sha256
from typing import Any

from sqlalchemy import Row, inspect, select

from adapters.store import office_tables, schema
from adapters.store.log import EVENTS, Log
from adapters.usecases.erasing.traces import Traces
from adapters.views import Json
from domain.erasure import Eraser
from domain.records.reference_data import FileImported

_a, _u, _r = office_tables.approvals.c, office_tables.uploads.c, office_tables.replies.c
_IMPORTS = (schema.events.c.originator_id > "file:") & (schema.events.c.originator_id < "file;")


def waiting_requests(log: Log, found: Traces) -> list[int]:
    """Returns those that would record something about it."""
    if not inspect(log.connection).has_table(office_tables.approvals.name):
        return []
    pending = log.connection.execute(select(office_tables.approvals).where(_a.status == "pending"))
    asked = ((row.id, _records(row)) for row in pending)
    return [
        n for n, records in asked if any(_is_its(record, found) and record["type"] != "erased" for record in records)
    ]


def erase_from(log: Log, found: Traces, kept_since: date) -> None:
    connection, eraser = log.connection, found.eraser
    for upload in list(_uploads(log, found, kept_since)):
        connection.execute(office_tables.approvals.update().where(_a.upload == upload).values(upload=None, journal=""))
        connection.execute(office_tables.uploads.delete().where(_u.id == upload))
    for row in connection.execute(select(office_tables.approvals)).all():
        summary, records = json.loads(row.summary), _records(row)
        own = Eraser([record for record in records if _is_its(record, found)], found.contract.id, ())
        summary["record"], *lines = (own.erased(record) if _is_its(record, found) else record for record in records)
        new = {"summary": json.dumps(_unmentioned(summary, eraser)), "reason": _unmentioned(row.reason, eraser)}
        new |= {"journal": "\n".join(map(json.dumps, lines))} if lines != records[1:] else {}
        if any(value != getattr(row, column) for column, value in new.items()):
            connection.execute(office_tables.approvals.update().where(_a.id == row.id).values(new))
    for owner, key, body in connection.execute(select(_r.owner, _r.key, _r.body)).all():
        if body and (text := body.decode(errors="replace")) != (clean := eraser.unmentioned(text)):
            same = (_r.owner == owner) & (_r.key == key)
            connection.execute(office_tables.replies.update().where(same).values(body=clean.encode()))


def _uploads(log: Log, found: Traces, kept_since: date) -> Iterator[str]:
    """Gives the uploads to delete.

    A workbook cannot be searched, so every upload goes that is past keeping or brought one of its events.
    """
    positions = [row.id for row, _ in found.changed]
    imports = ((event.position, event.record) for event in log.events(EVENTS.where(_IMPORTS)))
    brought = {
        file.sha256
        for last, file in imports
        if isinstance(file, FileImported) and any((file.first or 0) <= at <= last for at in positions)
    }
    words = [word.encode(form, "replace") for word in found.eraser.words for form in ("utf-8", "cp932")]
    awaited = select(_a.upload).where(_a.status == "pending", _a.upload.is_not(None))
    for upload in log.connection.scalars(select(_u.id).where(_u.id.not_in(awaited))).all():
        day, content = log.connection.execute(select(_u.created_at, _u.content).where(_u.id == upload)).one()
        if day < str(kept_since) or sha256(content).hexdigest() in brought or any(word in content for word in words):
            yield upload


def _records(request: Row[Any]) -> list[Json]:
    """Returns the record that its summary shows, and then those of its journal."""
    return [json.loads(request.summary)["record"], *map(json.loads, filter(None, (request.journal or "").split("\n")))]


def _is_its(record: Json, found: Traces) -> bool:
    if "contract" in record:
        return bool(record["contract"] == found.contract.id)
    return record.get("account") in found.accounts or record.get("transfer") in found.credits


def _unmentioned(part: Any, eraser: Eraser, key: str = "note") -> Any:
    if isinstance(part, dict):
        return {name: _unmentioned(value, eraser, name) for name, value in part.items()}
    if isinstance(part, list):
        return [_unmentioned(member, eraser, key) for member in part]
    return eraser.unmentioned(part) if isinstance(part, str) and key in ("note", "file", "name") else part
