"""With `approval_limit` set, what must wait for a second person, by whichever door it comes."""

import json
from collections.abc import Iterator, Sequence
from typing import cast

from sqlalchemy import select

from adapters.store import office_tables, snapshots
from adapters.store.log import Log
from adapters.usecases.login import system_login
from adapters.usecases.office import Office
from adapters.views import Json
from domain.money import Yen
from domain.problems import AwaitsApproval
from domain.records.base import Record
from domain.records.reference_data import FuelPrices, Prices, Withdrawn
from domain.reference import Reference
from domain.text import Text
from projections.lowering import lowered
from projections.snapshot import reaches_back_to
from projections.statement import Statement, replay

LIMIT = "approval_limit"


def repricing(
    log: Log, position: int, records: Sequence[Record], before: Reference, after: Reference
) -> tuple[Yen, int]:
    """What this reference data lowers, and how many contracts' invoiced items it changes."""
    # A new month's fuel prices can only price what was blocked.
    changing = [one for one in records if isinstance(one, Prices | Withdrawn)]
    month = reaches_back_to(one for one in changing if not isinstance(one, FuelPrices) or one.corrects)
    fall = invoiced = 0
    for ids in log.pages(position) if month is not None else ():
        for contract in snapshots.resumed(log, ids, position, after):
            was, becomes = replay(contract, before), replay(contract, after)
            fall, invoiced = fall + lowered(was, becomes), invoiced + (_invoiced(was) != _invoiced(becomes))
    return fall, invoiced


def reasons(before: Reference, after: Reference, fall: Yen, repriced: int) -> Iterator[Text]:
    if (limit := before.setting(LIMIT)) is None:
        return
    if fall > limit:
        en = f"it lowers what is owed by {fall:,} yen, and the limit is {limit:,}"
        yield Text(en, f"{fall:,} 円の減額となり、上限の {limit:,} 円を超えます")
    if repriced:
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


def request(office: Office, summary: Json, **content: str) -> int:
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


def _invoiced(statement: Statement) -> dict[str, Yen]:
    items = {line.item for document in statement.account.documents for line in document.lines}
    owed = {bill.item: bill.amount for bill in statement.bills} | {one.item: one.owed for one in statement.charges}
    return {item: owed.get(item, 0) for item in items}
