"""How an account's documents went out, and the work that correspondence leaves."""

from collections.abc import Iterator, Sequence
from datetime import date

from sqlalchemy import select

from adapters.store import mail, schema
from adapters.store.log import Log
from adapters.store.mail import Mailable
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.records.documents import CoveringIssued, DocumentIssued
from domain.records.notices import MailRefused, NoticeIssued
from domain.text import Text
from projections.worklist import Task, Todo


def of_account(log: Log, account: str, contracts: Sequence[Contract], today: date) -> list[Json]:
    """`state` is `paper`, `mailed`, `waiting` or `refused`. The ledger does not know when paper was posted."""
    issued = [one for contract in contracts for one in contract.documents() if (one.account or one.contract) == account]
    notices = [one for one in mail.notices_of(log, [one.id for one in contracts]) if one.account == account]
    every: list[Mailable] = [*issued, *log.coverings(account), *notices]
    mailed, refused, void = mail.mailed(log, [account]), mail.refused(log), {one.replaces for one in issued}
    void |= {one.number for one in issued if one.cancels and one.cancels not in mailed}
    paper, rows = {one.number for one in mail.on_paper(log, every, today)}, []
    for one in sorted(every, key=lambda one: one.date):
        event, number = mailed.get(one.number), one.number
        state = "mailed" if event else "paper" if number in paper else "refused" if number in refused else "waiting"
        kind = one.kind if isinstance(one, DocumentIssued) else one.occasion if isinstance(one, NoticeIssued) else None
        sent = {"to": event and vars(event.record)["to"], "sent_at": event and event.recorded_at}
        if state in ("mailed", "paper") or number not in void:
            rows.append(
                {"number": number, "type": one.type, "kind": kind, "date": str(one.date), "state": state, **sent}
            )
    return rows


def refusal_text(one: MailRefused) -> Text:
    return Text(
        f"{one.number} did not reach {one.to} ({one.answer}); mend account {one.account}'s address, or choose paper",
        f"{one.number} を {one.to} に送れません（{one.answer}）。"
        f"請求先 {one.account} のアドレスを直すか、郵送にしてください",
    )


def tasks(log: Log, today: date) -> Iterator[Todo]:
    yield from _undelivered(log, today)
    reference, announced = log.reference(), mail.announced(log)
    for tariff, editions in reference.editions.items():
        edition = reference.edition_near(tariff, date.max)
        is_new = len(editions) > 1 and edition.date >= reference.notices_since(edition.supplier)
        if is_new and (tariff, edition.date) not in announced and _has_customers(log, tariff, edition.date):
            en = f"the revision of {edition.name.en} as of {edition.date} has not been announced"
            ja = f"{edition.name.ja}の {edition.date} の改定を、まだお客さまに通知していません"
            yield Todo("", "", Task("notice", edition.date, Text(en, ja)))


def _undelivered(log: Log, today: date) -> Iterator[Todo]:
    refused = mail.refused(log).values()
    addresses = mail.addresses(log, {one.account for one in refused}, today)
    mailed = mail.mailed(log, addresses)
    for one in (x for x in refused if x.account in addresses and x.number not in mailed):
        document = log.covering(one.number) or mail.notice(log, one.number) or log.document(one.number)
        contract, name = (
            ("", document.name)
            if isinstance(document, CoveringIssued)
            else (document.contract, document.addressee.name)
        )
        if not (contract and any(other.replaces == one.number for other in log.documents([contract])[0])):
            yield Todo(contract, name, Task("undelivered", one.date, refusal_text(one)))


def _has_customers(log: Log, tariff: str, day: date) -> bool:
    c = schema.contracts.c
    running = select(c.id).where(c.tariff == tariff, c.starts < day, c.ends.is_(None) | (c.ends >= day))
    return log.connection.scalar(running.limit(1)) is not None
