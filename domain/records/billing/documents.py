"""An issued invoice or note. It is the one record that holds amounts, because issuing them is a fact."""

import datetime as dt
from decimal import Decimal
from typing import Literal
from unicodedata import normalize

from domain.money import TaxClass
from domain.records.base import ChargeKind, Frozen, Record
from domain.records.collecting.slips import barcode
from domain.records.office_details import SlipAgent
from domain.records.reference_data import Issuer

DocumentKind = Literal["invoice", "credit_note", "debit_note"]
PartKind = Literal[
    "basic_charge", "volume_charge", "curtailment_discount", "subsidy", "rounding", "discounts", "tax_added"
]


_HYPHENS = dict.fromkeys(map(ord, "ー−‐–—―"), "-")
EARLIER = "earlier:"
"""With which the items that were taken over begin."""
_BEFORE_0_4 = ("0.1.", "0.2.", "0.3.")


def as_numbered(typed: str) -> str:
    """Returns a document's number as it is printed. A Japanese keyboard gives full width, and a long vowel for "-"."""
    return normalize("NFKC", typed).strip().upper().translate(_HYPHENS)


class Addressee(Frozen):
    name: str
    address: str | None = None
    site: str


class DocumentLine(Frozen):
    """`item` identifies the bill or charge across documents. On a note, `amount` is the difference."""

    item: str
    kind: Literal["bill", ChargeKind]
    date: dt.date
    amount: int
    tax_class: TaxClass
    tax_percent: int
    description: str | None = None


class TaxTotal(Frozen):
    tax_class: TaxClass
    tax_percent: int
    amount: int
    tax: int


class ContractedVolume(Frozen):
    """A part of a whole month's basic charge."""

    kind: Literal["day_charge", "night_charge"]
    volume: int
    rate: Decimal


class TermProgress(Frozen):
    """Where the term's gas stands after a bill, in m³."""

    end_month: str
    used: int
    planned: int
    projected: int
    needed: int


class MeterDetail(Frozen):
    number: str | None = None
    opening_index: int
    closing_index: int
    usage: int
    estimated: bool = False
    exchanged: bool = False


class ShareDetail(Frozen):
    """One edition's part of a period that a revision splits."""

    edition: dt.date
    days: int
    usage: int
    basic: Decimal
    unit_price: Decimal


class Rise(Frozen):
    """The first bill since the revision of `date` is dearer than it would have been, which is `before`."""

    date: dt.date
    before: int


class DebitReceipt(Frozen):
    date: dt.date
    amount: int


class BillDetail(Frozen):
    """What the page shows of a bill, kept so that an invoice always prints the same."""

    first_day: dt.date
    last_day: dt.date
    month: str
    opening_index: int
    closing_index: int
    usage: int
    estimated: bool = False
    meter_exchanged: bool = False
    max_flow: int | None = None
    unit_price: Decimal
    adjustment: Decimal
    subsidy_per_m3: Decimal = Decimal(0)
    parts: dict[PartKind, Decimal]
    """They add up to the bill."""
    usage_by_month: dict[str, int]
    season: tuple[int, ...] = ()
    """Its months, where the price goes by them."""
    priced_as: str | None = None
    """The name of the tariff that the season falls back to."""
    contracted: tuple[ContractedVolume, ...] = ()
    discounts: tuple[tuple[str, int], ...] = ()
    """Each one's name and yen."""
    progress: TermProgress | None = None
    meters: tuple[MeterDetail, ...] = ()
    """Each of several side by side. The indexes above are the first one's."""
    meter: str | None = None
    next_reading: dt.date | None = None
    next_unit_price: Decimal | None = None
    """For the same usage."""
    shares: tuple[ShareDetail, ...] = ()
    rise: Rise | None = None


class Cause(Frozen):
    """An event that moved a corrected amount."""

    position: int
    type: str
    about: str


class Slip(Frozen):
    agent: SlipAgent
    last_day: dt.date


class DocumentIssued(Record):
    type: Literal["document_issued"] = "document_issued"
    number: str
    serial: int
    kind: DocumentKind
    contract: str
    date: dt.date
    due: dt.date | None = None
    supplier: str
    issuer: Issuer | None = None
    tariff: str
    plan_name: str | None = None
    edition: dt.date
    software: str
    position: int
    """The log position at which its figures were computed."""
    addressee: Addressee
    lines: tuple[DocumentLine, ...]
    taxes: tuple[TaxTotal, ...]
    bill: BillDetail | None = None
    corrects: str | None = None
    causes: tuple[Cause, ...] = ()
    account: str | None = None
    """Who pays it, unless the contract is its own account."""
    combined: bool = False
    """Whether a covering statement is to list it."""
    brought_forward: int = 0
    """What earlier documents left open. Of one run's documents for a contract, only the first to be paid shows it."""
    credit_applied: int = 0
    """How much of it was already paid when it was issued."""
    payable_at_once: str | None = None
    """The clause under which a customer in default owes it now. Interest still runs from `due`."""
    replaces: str | None = None
    cancels: str | None = None
    """A reissue is two documents: one that cancels the old number, and one that replaces it."""
    first_issued: dt.date | None = None
    """Of a replacement, the date of the document that it goes back to."""
    pay: dict[str, int] | None = None
    """The yen of `to_pay` by each way. Releases before 0.4 did not say."""
    debit_on: dt.date | None = None
    slip: Slip | None = None
    receipt: DebitReceipt | None = None
    by_mail: bool = False
    """Whether its account had chosen e-mail."""

    @property
    def barcode(self) -> str | None:
        if not (self.slip and self.pay and self.serial):
            return None
        return barcode(self.slip.agent, serial=self.serial, last_day=self.slip.last_day, amount=self.pay["slip"])

    @property
    def taken_over(self) -> bool:
        """Whether it stands for an invoice of the system that billed the contract before."""
        return any(line.item.startswith(EARLIER) for line in self.lines)

    @property
    def moves_money(self) -> bool:
        return not (self.replaces or self.cancels)

    @property
    def printable(self) -> bool:
        """One without an issuer is no qualified invoice. Releases before 0.4 printed those, so theirs may be out."""
        return bool(self.issuer or self.cancels) or self.software.startswith(_BEFORE_0_4)

    @property
    def under_earlier_rules(self) -> bool:
        """Whether a rule may have been mended since. An export does not say which release issued its documents."""
        return not self.software or self.software.startswith(_BEFORE_0_4)

    @property
    def to_pay(self) -> int:
        return max(self.amount, 0) + self.brought_forward - self.credit_applied

    @property
    def amount(self) -> int:
        return sum(line.amount for line in self.lines)

    @property
    def tax(self) -> int:
        return sum(total.tax for total in self.taxes)


class CoveredDocument(Frozen):
    number: str
    kind: DocumentKind
    contract: str
    site: str
    due: dt.date | None = None
    amount: int
    tax: int
    open: int
    """What was left to pay on it."""


class CoveringIssued(Record):
    """合計請求書: a combined account's new documents on one page. They are the qualified invoices, and it is none."""

    type: Literal["covering_issued"] = "covering_issued"
    number: str
    account: str
    date: dt.date
    supplier: str
    issuer: Issuer | None = None
    name: str
    address: str | None = None
    documents: tuple[CoveredDocument, ...]
    brought_forward: int = 0
    """What the account's earlier documents left open."""
    pay: dict[str, int] | None = None
    debit_on: dt.date | None = None
    by_mail: bool = False

    @property
    def amount(self) -> int:
        return sum(document.amount for document in self.documents)

    @property
    def to_pay(self) -> int:
        return self.brought_forward + sum(document.open for document in self.documents)
