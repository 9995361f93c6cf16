"""Finds the statutory papers in the log, and what became of the documents that go by e-mail."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import cast

from adapters.store import codec
from adapters.store.log import Log
from domain.events import Event
from domain.records.accounts import payer_on
from domain.records.billing.documents import CoveringIssued, DocumentIssued, as_numbered
from domain.records.notices import Mailing, MailRefused, NoticeIssued, RevisionAnnounced
from projections.notices import still_holds

Mailable = DocumentIssued | CoveringIssued | NoticeIssued
REVISIONS_STREAM = "revisions"


def notices_of(log: Log, contracts: Iterable[str]) -> list[NoticeIssued]:
    """Returns those that still hold. One whose subject was voided or corrected must not go out."""
    names = [codec.notice_stream(contract) for contract in contracts]
    found = log.streams(names)
    every = [cast(NoticeIssued, event.record) for name in names for event in found[name]]
    reference, concerned = log.reference(), log.contracts([*{one.contract for one in every}])
    timelines = {contract.id: contract.best_timeline(reference) for contract in concerned}
    return [one for one in every if still_holds(one, timelines[one.contract], reference)]


def notice(log: Log, number: str) -> NoticeIssued | None:
    """Returns the paper of that number, which holds its position."""
    events = log.events_numbered(number := as_numbered(number), "N")
    return next((e.record for e in events if isinstance(e.record, NoticeIssued) and e.record.number == number), None)


def announced(log: Log) -> set[str | None]:
    """Returns the digests of the editions."""
    return {cast(RevisionAnnounced, event.record).digest for event in log.streams([REVISIONS_STREAM])[REVISIONS_STREAM]}


def mailed(log: Log, accounts: Collection[str]) -> dict[str, Event]:
    """Returns the events by their documents' numbers."""
    streams = log.streams([codec.mail_stream(account) for account in accounts]).values()
    return {cast(Mailing, event.record).number: event for events in streams for event in events}


def refused(log: Log) -> dict[str, MailRefused]:
    """Returns each document's latest refusal, whatever came of it since."""
    events = log.streams([codec.UNDELIVERED_STREAM])[codec.UNDELIVERED_STREAM]
    return {refusal.number: refusal for refusal in (cast(MailRefused, event.record) for event in events)}


def addresses(log: Log, accounts: Collection[str], today: date) -> dict[str, str]:
    """Returns the address of each that wants e-mail today."""
    payers = (payer_on(records, today) for records in log.payers(accounts).values())
    return {payer.account: payer.email for payer in payers if payer and payer.delivery == "email" and payer.email}


def on_paper(log: Log, documents: Iterable[Mailable], today: date) -> list[Mailable]:
    """Returns those that go by post.

    One that was meant for e-mail goes on paper after all, if its account went back to that before it was sent.
    """
    every = list(documents)
    accounts = {record.account or "" for record in every if record.by_mail}
    still = addresses(log, accounts, today)
    sent = mailed(log, accounts - still.keys())
    return [record for record in every if not (record.by_mail and (record.account in still or record.number in sent))]
