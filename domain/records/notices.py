"""The papers that ガス事業法 asks for after a contract, a renewal or a change, and how documents were sent."""

import datetime as dt
from typing import Literal

from domain.records.base import Fact, Frozen, Line, Record
from domain.records.billing.documents import Addressee
from domain.records.reference_data import Issuer

Occasion = Literal["contract", "renewal", "amendment", "revision"]


class ShortFormsAgreed(Fact):
    """The holder consents to papers that give only what is new, or with `withdrawn` does so no longer."""

    type: Literal["short_forms_agreed"] = "short_forms_agreed"
    withdrawn: bool = False


class NoticeGiven(Fact):
    """The paper for what began on `date` was made here, or handed over in another way."""

    type: Literal["notice_given"] = "notice_given"
    occasion: Occasion
    digest: Line | None = None
    """Of what the paper said. Once that is corrected, the paper is due again."""


class TypicalBill(Frozen):
    """The mean of a customer's last so many `months`, under the prices before and after a revision."""

    months: int
    usage: int
    before: int
    after: int


class NoticeIssued(Record):
    """It prints the editions as the log had them at `position`."""

    type: Literal["notice_issued"] = "notice_issued"
    number: str
    occasion: Occasion
    contract: str
    account: str
    date: dt.date
    since: dt.date
    """The first day of what it announces."""
    supplier: str
    issuer: Issuer
    addressee: Addressee
    tariff: str
    plan: str | None = None
    position: int
    digest: str | None = None
    short: bool = False
    particulars: tuple[tuple[str, str], ...] = ()
    typical: TypicalBill | None = None
    by_mail: bool = False


class RevisionAnnounced(Record):
    """Every customer has had a notice of the edition of that `date`."""

    type: Literal["revision_announced"] = "revision_announced"
    tariff: str
    date: dt.date
    digest: str | None = None


class Mailing(Record):
    account: str
    number: str
    date: dt.date
    to: str


class DocumentMailed(Mailing):
    type: Literal["document_mailed"] = "document_mailed"


class MailRefused(Mailing):
    type: Literal["mail_refused"] = "mail_refused"
    answer: str
