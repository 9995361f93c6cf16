"""With `approval_limit` set, tells what must wait for a second person, by whichever door it comes, and asks."""

import json
from collections.abc import Iterator, Sequence
from typing import cast

from sqlalchemy import select

from adapters import views
from adapters.store import office_tables
from adapters.usecases.login import system_login
from adapters.usecases.office import Office
from adapters.usecases.recording import imports
from adapters.usecases.recording.effects import Effect
from adapters.usecases.recording.intake import Intake
from adapters.usecases.recording.outcome import Outcome
from adapters.views import Json
from domain.problems import AwaitsApproval
from domain.records.reference_data import ImportUndone
from domain.reference import Reference
from domain.text import Text

LIMIT = "approval_limit"


def is_set(reference: Reference) -> bool:
    return reference.setting(LIMIT) is not None


def reasons(before: Reference, after: Reference, effect: Effect) -> Iterator[Text]:
    if (limit := before.setting(LIMIT)) is None:
        return
    if (fall := effect.lowered) > limit:
        en = f"it lowers what is owed by {fall:,} yen, and the limit is {limit:,}"
        yield Text(en, f"{fall:,} 円の減額となり、上限の {limit:,} 円を超えます")
    if repriced := effect.repriced:
        en = f"it changes prices already billed to {repriced:,} contracts"
        yield Text(en, f"請求済みの料金が {repriced:,} 件の契約で変わります")
    for supplier, issuers in before.issuers.items():
        for day in sorted({*issuers, *after.issuers.get(supplier, ())}):
            old, new = before.issuer_on(supplier, day) or next(iter(issuers.values())), after.issuer_on(supplier, day)
            if (paid_to := new.pay_to if new else None) != old.pay_to:
                en = f"it changes the account that customers pay into from {old.pay_to or '-'} to {paid_to or '-'}"
                yield Text(en, f"振込先が「{old.pay_to or 'なし'}」から「{paid_to or 'なし'}」に変わります")
                break
    for supplier, collector in before.collectors.items():
        now = after.collectors[supplier].destination if supplier in after.collectors else None
        if now != (was := collector.destination):
            en = f"it changes the account that {supplier}'s debits go to from {was} to {now or '-'}"
            yield Text(en, f"口座振替（{supplier}）の入金先が「{was}」から「{now or 'なし'}」に変わります")
    if (new_limit := after.setting(LIMIT)) is None or new_limit > limit:
        yield Text("it raises or removes the approval limit", "承認の上限を引き上げるか、解除します")


def ask(
    office: Office, outcome: Outcome, intake: Intake, undoing: ImportUndone | None, upload: str | None, *, guarded: bool
) -> AwaitsApproval:
    """Stores the request, with each file's records apart: one may be imported alone while it waits."""
    files, lines = intake.files(), [[undoing.journal_line()]] if undoing else [] if upload else intake.lines()
    by_type = guarded and intake.guarded
    summary = {
        "record": views.record(intake.guarded[0] if by_type else outcome.sample[0]),
        "count": intake.guarded_count if by_type else outcome.recorded,
        "contracts": outcome.effect.sums["contracts"],
        "lowered": outcome.effect.lowered,
        "file": ", ".join(one.name for one in files) or intake.report.sources[0].name or None,
        "files": [one.model_dump(exclude_defaults=True) for one in files],
        "lines": [len(some) for some in lines[: len(files)]],
        "undo": undoing and imports.named(office, undoing),
    }
    content = {"upload": upload} if upload else {"journal": "\n".join(line for some in lines for line in some)}
    return waiting(_request(office, summary, content), outcome.needs_approval)


def _request(office: Office, summary: Json, content: dict[str, str]) -> int:
    """`content` is a `journal` or an `upload`. Asking twice makes one request."""
    office_tables.prepare(office.store)
    a = office_tables.approvals.c
    same = select(a.id).where(a.status == "pending", a.requested_by == office.user)
    same = same.where(*(a[column] == value for column, value in content.items()))
    # A program may give any name, and whoever runs it must not approve it on the command line.
    login = system_login() if office.door == "python" else office.login
    told = json.dumps(summary | {"door": office.door, "login": login})
    row = {"status": "pending", "requested_by": office.user, "requested_at": office_tables.now(), "summary": told}
    with office_tables.changing(office.store) as connection:
        insert = office_tables.approvals.insert().values(row | content).returning(a.id)
        return int(connection.scalar(same) or connection.execute(insert).scalar_one())


def waiting(number: int, why: Sequence[Text]) -> AwaitsApproval:
    refusal = cast(
        AwaitsApproval,
        AwaitsApproval.because(
            f"nothing is recorded until an approver accepts request {number}: {'; '.join(one.en for one in why)}",
            f"申請 {number} が承認されるまで記録されません: {'。'.join(one.ja for one in why)}",
        ),
    )
    refusal.approval = number
    return refusal
