"""Asks a second person to approve what must wait."""

import json
from collections.abc import Sequence
from typing import cast

from sqlalchemy import select

from adapters import views
from adapters.store import office_tables
from adapters.usecases.login import system_login
from adapters.usecases.office import Office
from adapters.usecases.recording import imports
from adapters.usecases.recording.outcome import Outcome
from adapters.usecases.recording.sources.intake import Intake
from adapters.usecases.writing.overseeing import overseen
from adapters.views import Json
from domain.problems import AwaitsApproval
from domain.records.auditing.oversight import ApprovalRequested
from domain.records.base import Record
from domain.records.reference_data import ImportUndone
from domain.text import Text


def ask(
    office: Office, outcome: Outcome, intake: Intake, undoing: ImportUndone | None, upload: str | None
) -> AwaitsApproval:
    """Stores the request, with each file's records apart: one may be imported alone while it waits."""
    files, lines = intake.files(), [[undoing.journal_line()]] if undoing else [] if upload else intake.lines()
    summary = {
        "record": views.record(outcome.effect.lowering or outcome.sample[0]),
        "count": outcome.recorded,
        "contracts": outcome.effect.sums["contracts"],
        "lowered": outcome.effect.lowered,
        "file": ", ".join(file.name for file in files) or intake.report.sources[0].name or None,
        "files": [file.model_dump(exclude_defaults=True) for file in files],
        "lines": [len(some) for some in lines[: len(files)]],
        "undo": undoing and imports.named(office, undoing),
    }
    content = {"upload": upload} if upload else {"journal": "\n".join(line for some in lines for line in some)}
    return waiting(_request(office, summary, content), outcome.needs_approval)


def ask_for(office: Office, record: Record, why: Text) -> AwaitsApproval:
    """Stores a request for one record that no import could bring."""
    summary = {"record": views.record(record), "count": 1, "contracts": 1, "lowered": 0, "file": None}
    return waiting(_request(office, summary, {"journal": record.journal_line()}), [why])


def _request(office: Office, summary: Json, content: dict[str, str]) -> int:
    """Stores a request. `content` is a `journal` or an `upload`. Asking twice makes one request."""
    a = office_tables.approvals.c
    same = select(a.id).where(a.status == "pending", a.requested_by == office.user)
    same = same.where(*(a[column] == value for column, value in content.items()))
    # A program may give any name, and whoever runs it must not approve it on the command line.
    login = system_login() if office.door == "python" else office.login
    told = json.dumps(summary | {"door": office.door, "login": login})
    row = {"status": "pending", "requested_by": office.user, "requested_at": office_tables.now(), "summary": told}
    with overseen(office) as (connection, logged):
        if earlier := connection.scalar(same):
            return int(earlier)
        number = int(
            connection.execute(office_tables.approvals.insert().values(row | content).returning(a.id)).scalar_one()
        )
        about = {"request": number, "record": summary["record"]["type"], "contract": summary["record"].get("contract")}
        logged.append(ApprovalRequested(**about, **{key: summary[key] for key in ("count", "lowered", "file")}))
        return number


def waiting(number: int, why: Sequence[Text]) -> AwaitsApproval:
    refusal = cast(
        AwaitsApproval,
        AwaitsApproval.because(
            f"nothing is recorded until an approver accepts request {number}: {'; '.join(text.en for text in why)}",
            f"申請 {number} が承認されるまで記録されません: {'。'.join(one.ja for one in why)}",
        ),
    )
    refusal.approval = number
    return refusal
