"""Tells what must wait for a second person. It goes by the effect, and is the same on every channel."""

from collections.abc import Iterator

from sqlalchemy import inspect, select

from adapters.store import office_tables
from adapters.store.log import Log
from adapters.usecases.login import canonical, system_login
from adapters.usecases.office import Office
from adapters.usecases.recording.weighing.effects import Effect
from domain.money import Yen
from domain.reference import Reference
from domain.text import Text

LIMIT, DEFAULT_LIMIT = "approval_limit", 100_000


def asker(office: Office) -> str:
    """Returns who would be asking. Outside the server that is the login, since any name may be given there."""
    return office.user if office.door in ("web", "api") else office.login or system_login()


def default(log: Log, asking: str = "") -> Yen | None:
    """Returns the limit until one is set. There is none unless the ledger has two users, and another can approve."""
    if not inspect(log.connection).has_table(office_tables.users.name):
        return None
    u = office_tables.users.c
    roles = dict(log.connection.execute(select(u.name, u.role).where(~u.disabled)).tuples().all())
    approvers = {name for name, role in roles.items() if role in ("approver", "admin")} - {canonical(asking)}
    return DEFAULT_LIMIT if approvers and len(roles) > 1 else None


def of(reference: Reference, default: Yen | None) -> Yen | None:
    return default if (stated := reference.setting(LIMIT)) is None else stated


def in_force(office: Office) -> Yen | None:
    with office.store.reading() as log:
        return of(log.reference(), default(log))


def reasons(before: Reference, after: Reference, effect: Effect, default: Yen | None) -> Iterator[Text]:
    """Gives each reason why a change must wait."""
    if (limit := of(before, default)) is None:
        return
    if (fall := effect.lowered) > limit:
        en = f"it lowers what is owed by {fall:,} yen, and the limit is {limit:,}"
        yield Text(en, f"{fall:,} 円の減額となり、上限の {limit:,} 円を超えます")
    elif fall + (earlier := effect.sums["lowered earlier"]) > limit:
        yield Text(
            f"it lowers by {fall:,} yen what was already lowered by {earlier:,}, and the limit is {limit:,}",
            f"{fall:,} 円の減額が、同じ請求のこれまでの減額 {earlier:,} 円と合わせて上限の {limit:,} 円を超えます",
        )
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
    for supplier, agent in after.agents.items():
        if (known := before.agents.get(supplier)) and (known.prefix, known.biller) != (agent.prefix, agent.biller):
            en = f"it changes the code under which {supplier}'s slips are collected to {agent.prefix}-{agent.biller}"
            yield Text(en, f"払込票（{supplier}）の収納先が {agent.prefix}-{agent.biller} に変わります")
    if (new_limit := of(after, default)) is None or new_limit > limit:
        yield Text("it raises or removes the approval limit", "承認の上限を引き上げるか、解除します")
