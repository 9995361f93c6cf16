"""Lists, shows and decides the requests that wait for a second person."""

import json
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from sqlalchemy import Connection, Row, func, select

from adapters import views
from adapters.files.journal import parse_line
from adapters.store import office_tables
from adapters.store.store import Store
from adapters.usecases.approvals.batches import Batch, Filed, Typed, Undoing, find_upload
from adapters.usecases.approvals.submissions import shown
from adapters.usecases.auditing import verification
from adapters.usecases.erasing import erase
from adapters.usecases.login import canonical
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import propose
from adapters.usecases.recording.outcome import Outcome
from adapters.usecases.writing.overseeing import overseen
from adapters.views import Json
from domain.problems import Conflict, Forbidden, NotFound, Refused
from domain.records.auditing.erasure import Erased
from domain.records.auditing.oversight import RequestClosed
from domain.records.reference_data import FileImported
from domain.text import Language

Status = Literal["pending", "approved", "rejected", "withdrawn"]
_a = office_tables.approvals.c
_UNSAID: Json = {"door": "web", "login": None, "lowered": None, "undo": None, "files": (), "contracts": None}
MOST_LISTED = 1000
"""Of a request's records."""


def listed(store: Store, status: Status | None, *, offset: int = 0, limit: int = 50) -> tuple[list[Json], int]:
    """Returns a page of requests, newest first, and how many there are."""
    where = [_a.status == status] if status else []
    page = select(office_tables.approvals).where(*where).order_by(_a.id.desc()).offset(offset).limit(limit)
    return [_shown(row) for row in office_tables.rows(store, page)], count(store, status)


def every(store: Store, status: Status | None) -> list[Json]:
    """Returns all requests, oldest first. A ledger that has had no user and no request lacks the table."""
    if office_tables.approvals.name in office_tables.missing(store):
        return []
    return listed(store, status, limit=count(store, status))[0][::-1]


def count(store: Store, status: Status | None) -> int:
    query = select(func.count()).select_from(office_tables.approvals)
    return int(office_tables.rows(store, query.where(_a.status == status) if status else query)[0][0])


def find(store: Store, number: int) -> tuple[Json, Batch]:
    for row in office_tables.rows(store, select(office_tables.approvals).where(_a.id == number)):
        if row.upload:
            return _shown(row), find_upload(store, row.upload, owner=row.requested_by)
        if (asked := _shown(row))["undo"]:
            return asked, Undoing(asked["undo"]["batch"], asked["undo"]["note"])
        if asked["record"]["type"] == "erased":
            return asked, Typed([Erased.model_validate_json(row.journal)])
        records = [parse_line(line) for line in row.journal.split("\n") if line]
        files = [FileImported(**one) for one in asked["files"]]
        return asked, Filed(records, files, json.loads(row.summary).get("lines", ())) if files else Typed(records)
    raise NotFound.because(f"there is no request {number}", f"申請 {number} はありません")


def is_own(office: Office, asked: Json) -> bool:
    """Tells whether this person made the request, by name or by login.

    As with users, names that differ only in width or case are one name.
    """
    askers, deciders = (
        {canonical(name) for name in names if name}
        for names in ((asked["requested_by"], asked["login"]), (office.user, office.login))
    )
    return bool(askers & deciders)


def review(office: Office, number: int, language: Language) -> Json:
    """Returns a request with its records. One that waits has a `preview` as of now, or the `errors` that stop it."""
    asked, batch = find(office.store, number)
    given = batch.given[:MOST_LISTED] if isinstance(batch, Typed | Filed) else []
    asked |= {"records": [views.record(record) for record in given], "preview": None, "erasure": None, "errors": []}
    if asked["status"] == "pending":
        try:
            asker = _as_asker(office, asked)
            if asked["record"]["type"] == "erased":
                return asked | {"erasure": erase.preview(asker, asked["record"]["contract"])}
            with batch.handed(asker) as handed, propose(asker, handed, weigh=True) as proposal:
                asked["preview"] = shown(office, proposal, language)
        except Refused as refusal:
            asked["errors"] = [views.problem(problem, language) for problem in refusal.problems]
    return asked


def approve(office: Office, number: int, *, seen_at: int | None = None) -> Outcome:
    """Approves a request.

    The records are proposed again, and enter the log together with the decision, under both names.
    """
    asked, batch = find(office.store, number)
    if is_own(office, asked):
        raise Forbidden.because("nobody approves their own request", "自分の申請は承認できません")
    if asked["status"] != "pending":
        raise _already_decided()
    both = replace(_as_asker(office, asked), approved_by=office.user)
    decide = partial(_decide, number=number, status="approved", user=office.user, reason=None)
    if (record := asked["record"])["type"] == "erased":
        erase.erase(both, record["contract"], record["note"], last_word=decide)
        return Outcome(by_type=Counter(erased=1), position=verification.head(office).position)
    batch = replace(batch, seen_at=seen_at) if isinstance(batch, Typed) else batch
    with batch.handed(both) as handed, propose(both, handed) as proposal:
        return proposal.commit(both, decide)


def reject(office: Office, number: int, reason: str, *, is_approver: bool) -> None:
    """Rejects a request or, if it is one's own, withdraws it."""
    own = is_own(office, find(office.store, number)[0])
    if not own and not is_approver:
        raise Forbidden.because(
            "only an approver can reject another's request", "他の人の申請を却下できるのは承認者です"
        )
    if not (own or reason.strip()) or len(reason) > 2000 or "\0" in reason:
        raise Refused.because(
            "give a reason, in at most 2,000 characters", "理由を 2,000 文字以内で記入してください", field="reason"
        )
    closed = RequestClosed(request=number, outcome="withdrawn" if own else "rejected", note=reason.strip() or None)
    with overseen(office) as (connection, logged):
        _decide(connection, number, closed.outcome, office.user, closed.note)
        logged.append(closed)


def _as_asker(office: Office, asked: Json) -> Office:
    """Returns the office of whoever asked. Whether they may change settings was checked when they asked."""
    return replace(office, user=asked["requested_by"], door=asked["door"], login=asked["login"], administers=True)


def _decide(connection: Connection, number: int, status: Status, user: str, reason: str | None) -> None:
    decision = {"status": status, "decided_by": user, "decided_at": office_tables.now(), "reason": reason}
    pending = office_tables.approvals.update().where(_a.id == number, _a.status == "pending")
    if not connection.execute(pending.values(decision)).rowcount:
        raise _already_decided()


def _already_decided() -> Refused:
    return Conflict.because("this request has already been decided", "この申請は処理済みです")


def _shown(row: Row[Any]) -> Json:
    names = ("id", "status", "requested_by", "requested_at", "decided_by", "decided_at", "reason")
    summary = {key: value for key, value in json.loads(row.summary).items() if key not in ("trial", "lines")}
    return {name: getattr(row, name) for name in names} | _UNSAID | summary
