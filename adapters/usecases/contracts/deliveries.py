"""How an account's documents went out, and the work that correspondence leaves."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import chain

from sqlalchemy import select

from adapters.store import mail, schema
from adapters.store.log import Log
from adapters.store.mail import Mailable
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.records.billing.documents import CoveringIssued
from domain.records.notices import MailRefused
from domain.text import Text
from projections.notices import of_revision
from projections.worklist import Task, Todo


def unsent(log: Log, addresses: Mapping[str, str]) -> Iterator[tuple[Mailable, str]]:
    """Gives what waits to be mailed to those accounts, each with its address."""
    contracts, mailed = sorted(log.linked("account", addresses)), mail.mailed(log, addresses)
    issued = [*chain(*log.documents(contracts))]
    void = {one.replaces for one in issued} - mailed.keys()  # Nobody needs it, nor the note that cancels it.
    void |= {one.number for one in issued if not one.printable or (one.cancels and one.cancels in void)}
    documents: list[Mailable] = [*issued, *chain(*map(log.coverings, addresses)), *mail.notices_of(log, contracts)]
    for document in documents:
        if (
            document.by_mail
            and document.number not in mailed
            and document.number not in void
            and document.account in addresses
        ):
            yield document, addresses[document.account or ""]


def of_account(log: Log, account: str, contracts: Sequence[Contract], today: date) -> list[Json]:
    """Returns how each of an account's documents went out.

    `state` is `paper`, `mailed`, `waiting` or `refused`. The ledger does not know when paper was posted.
    """
    issued = [one for contract in contracts for one in contract.documents() if (one.account or one.contract) == account]
    mailed, refused = mail.mailed(log, [account]), mail.refused(log)
    notices = [one for one in mail.notices_of(log, [contract.id for contract in contracts]) if one.account == account]
    outdated = filter(
        None, (mail.notice(log, one) for one in mailed.keys() - {notice.number for notice in notices} if "-N" in one)
    )
    every: list[Mailable] = [*issued, *log.coverings(account), *notices, *outdated]
    states = {one.number: "paper" for one in mail.on_paper(log, every, today)} | dict.fromkeys(mailed, "mailed")
    for document, _ in unsent(log, mail.addresses(log, [account], today)):
        states[document.number] = "refused" if document.number in refused else "waiting"
    return [
        {
            **one.model_dump(mode="json", include={"number", "type", "date"}),
            "kind": vars(one).get("kind") or vars(one).get("occasion"),
            "state": states[one.number],
            "to": vars(mailed[one.number].record)["to"] if one.number in mailed else None,
            "sent_at": mailed[one.number].recorded_at if one.number in mailed else None,
        }
        for one in sorted(every, key=lambda one: one.date)
        if one.number in states
    ]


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
        if is_new and of_revision(edition).digest not in announced and _has_customers(log, tariff, edition.date):
            en = f"the revision of {edition.name.en} as of {edition.date} has not been announced"
            ja = f"{edition.name.ja}の {edition.date} の改定を、まだお客さまに通知していません"
            yield Todo("", "", Task("notice", edition.date, Text(en, ja)))


def _undelivered(log: Log, today: date) -> Iterator[Todo]:
    refused = mail.refused(log)
    addresses = mail.addresses(log, {one.account for one in refused.values()}, today)
    mailed = mail.mailed(log, addresses)
    waiting = {one.account for one in refused.values() if one.number not in mailed}
    for document, _ in unsent(log, {name: to for name, to in addresses.items() if name in waiting}):
        if refusal := refused.get(document.number):
            name = document.name if isinstance(document, CoveringIssued) else document.addressee.name
            yield Todo(
                vars(document).get("contract", ""), name, Task("undelivered", refusal.date, refusal_text(refusal))
            )


def _has_customers(log: Log, tariff: str, day: date) -> bool:
    c = schema.contracts.c
    running = select(c.id).where(c.tariff == tariff, c.starts < day, c.ends.is_(None) | (c.ends >= day))
    return log.connection.scalar(running.limit(1)) is not None
