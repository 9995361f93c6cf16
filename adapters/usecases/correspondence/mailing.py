"""Mails each document once to the account that chose e-mail."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field

from adapters import views
from adapters.batching import batches
from adapters.files.documents.press import typeset
from adapters.files.documents.wording import THANKS
from adapters.files.smtp import Mail, Server
from adapters.store import codec, mail
from adapters.store.log import PARTITION_SIZE
from adapters.store.mail import Mailable
from adapters.usecases.billing.printing import copy_of
from adapters.usecases.contracts.deliveries import refusal_text, unsent
from adapters.usecases.office import Office
from adapters.usecases.writing.committing import bring_up_to_date
from adapters.usecases.writing.numbering import refuse_in_a_backup
from domain.problems import Problem
from domain.records.notices import DocumentMailed, MailRefused
from domain.reference import Reference
from domain.text import Language, Text


@dataclass(slots=True)
class Sent:
    mailed: list[views.Json] = field(default_factory=list)
    refused: int = 0
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        warnings = [views.problem(warning, language) for warning in self.warnings]
        return {"sent": len(self.mailed), "refused": self.refused, "mailed": self.mailed, "warnings": warnings}


def send(office: Office, *, dry_run: bool = False) -> Sent:
    """Mails what waits. What was refused before is tried again."""
    sent = Sent()
    if dry_run:
        sent.mailed += (_row(document, to) for document, to in _waiting(office))
        return sent
    with closing(Server()) as server, office.progress(Text("Mailing", "メール送信"), None) as advance:
        bring_up_to_date(office)
        with office.store.reading() as log:
            refuse_in_a_backup(log)
            reference, refused = log.reference(), mail.refused(log)
        for document, to in _waiting(office):
            _send_one(office, server, document, _mail(document, to, reference, sent), refused, sent)
            advance(1)
    return sent


def _send_one(
    office: Office, server: Server, document: Mailable, message: Mail, refused: dict[str, MailRefused], sent: Sent
) -> None:
    """Sends one document.

    It holds the write lock, so that two who send at once cannot both send it. A kill can repeat only this one.
    """
    account, to = document.account or "", message.to
    office.store.give_way()
    with office.writing() as writer:
        if document.number in mail.mailed(writer, [account]) or mail.addresses(writer, [account], office.today) != {
            account: to
        }:
            return
        about = DocumentMailed(account=account, number=document.number, date=office.today, to=to)
        if not (answer := server.send(message)):
            writer.append([(codec.mail_stream(account), about)], {})
            sent.mailed.append(_row(document, to))
            return
        refusal, known = MailRefused(**about.model_dump(exclude={"type"}), answer=answer), refused.get(about.number)
        if not known or known.to != to:
            writer.append([(codec.UNDELIVERED_STREAM, refusal)], {})
        sent.refused += 1
        sent.warnings.append(Problem(refusal_text(refusal)))


def _waiting(office: Office) -> Iterator[tuple[Mailable, str]]:
    with office.store.reading() as log:
        every = log.accounts()
    for accounts in batches(every, PARTITION_SIZE):
        with office.store.reading() as log:
            found = list(unsent(log, mail.addresses(log, accounts, office.today)))
        yield from found


def _row(document: Mailable, to: str) -> views.Json:
    return {"number": document.number, "account": document.account, "to": to}


def _mail(document: Mailable, to: str, reference: Reference, sent: Sent) -> Mail:
    copy = copy_of(document, reference)
    page, printed = copy.page, typeset(copy)
    sent.warnings += printed.warnings
    lines = [
        f"{page['addressee']} {page['honorific']}",
        "",
        f"{THANKS}「{page['title']}」（{document.number}）を PDF でお送りします。",
        "",
        page["issuer"],
        *page["issuer_details"],
    ]
    subject = f"【{page['issuer']}】{page['title']}（{document.number}）"
    key = f"{document.number}.{document.date:%Y%m%d}"
    return Mail(to, page["issuer"], subject, "\n".join(lines), key, printed.file_name, printed.content)
