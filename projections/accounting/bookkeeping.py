"""Postings as double entries. Each has one amount for both sides, so it cannot but balance."""

import datetime as dt
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from domain.contract.mandates import is_debit
from domain.money import TaxClass, Yen, contained_tax
from domain.records.agreement import Applied
from domain.records.billing.documents import DocumentIssued, DocumentLine
from domain.records.consequences import CreditMoved
from domain.records.labels import RECORD_LABELS, VALUE_LABELS
from domain.records.payments import PaidOut, PaymentReceived, PaymentReturned, Way
from projections.accounting.postings import Brought, Money, postings
from projections.receivables.account import Account
from projections.receivables.debts import UNTAXED, Loss
from projections.receivables.money import returned_by
from projections.statement import Statement

Purpose = Literal[
    "sales", "settlements", "late_interest", "other_income", "deposits", "bank", "bad_debts", "recoveries", "transfers",
    "suspense", "fees", "taken_over", "receivable", "accrued", "debits", "cash", "slips", "cards",
]  # fmt: skip
RECEIPTS: tuple[Purpose, ...] = ("bank", "debits", "cash", "slips", "cards", "suspense", "transfers")
LOSSES: tuple[Purpose, ...] = ("bad_debts", "recoveries")
Dealing = Literal["sale", "return", "bad_debt", "recovery", "purchase"]
BY_WAY: dict[Way | None, Purpose] = {"debit": "debits", "cash": "cash", "slip": "slips", "card": "cards"}

_FORMAT_1 = "0.1.0"
"""Its documents were booked on their own dates, and may have been exported so."""
_PURPOSES: dict[str, Purpose] = {
    "bill": "sales",
    "late_surcharge": "sales",
    "estimate_made_good": "sales",
    "add_on": "other_income",
    "one_off": "other_income",
    "slip_fee": "other_income",
    "late_interest": "late_interest",
    "deposit": "deposits",
    "deposit_return": "deposits",
}


class Entry(NamedTuple):
    """A positive `amount` debits `against` and credits `purpose`; a negative one does the opposite."""

    date: dt.date
    contract: str
    supplier: str
    purpose: Purpose
    amount: Yen
    memo: str
    tax_class: TaxClass = "outside"
    tax_percent: int = 0
    tax: Yen = 0
    dealing: Dealing = "sale"
    against: Purpose = "receivable"
    """This field and those after it are at their defaults in a contract's postings."""
    arose: dt.date | None = None
    """Its true date, if that month was closed."""
    reversal: bool = False
    charted_at: int = 0
    """On a reversal, the position whose chart of accounts the entry went in under."""

    def reversed(self) -> "Entry":
        return self._replace(amount=-self.amount, tax=-self.tax, reversal=not self.reversal)


POSTED = Entry._fields.index("against")
"""How many of an entry's fields a posting has."""


def entries(statement: Statement) -> list[Entry]:
    return [entry for _, entry in entries_by_day(statement)]


def entries_by_day(statement: Statement, since: date = date.min) -> Iterator[tuple[date, Entry]]:
    """Gives the entries of the documents and the money from a day on, each with its source's day.

    A loss's tax goes by the earlier ones, so only an opening's may be left out.
    What was `taken_over` unpaid counts in a close, but is not exported: the books had it from the earlier system.
    """
    account, contract, application = statement.account, statement.contract, statement.account.facts.first(Applied)
    supplier = account.reference.edition_near(application.tariff, application.date).supplier if application else None
    losses = Counter[Hashable](
        {loss[:3]: loss.amount for loss in account.opening.items.losses} if account.opening else {}
    )
    for posting in (one for one in postings(account) if one.date >= since):
        source, found = posting.source, list[Entry]()
        if isinstance(source, DocumentIssued):
            found += _of_document(source)
        elif isinstance(source, Brought):
            found.append(Entry(source.date, contract, supplier or "", "taken_over", posting.amount, "引継ぎ"))
        elif supplier:
            record = source.write_off if isinstance(source, Loss) else source
            memo = " ".join(filter(None, [RECORD_LABELS[record.type].ja, contract, record.reference]))
            purpose = "bad_debts" if isinstance(source, Loss) else _where(source, account)
            entry = Entry(source.date, contract, supplier, purpose, posting.amount, memo)
            if isinstance(source, PaymentReceived):
                found += _of_payment(entry, source, account)
            else:
                found.append(_of_loss(entry, source, losses) if isinstance(source, Loss) else entry)
        yield from ((source.date, entry) for entry in found)


def _where(money: Money, account: Account) -> Purpose:
    """Returns the account that money goes through.

    Each way to pay has its account, and a payment that is returned leaves the one that it went into.
    """
    if isinstance(money, CreditMoved):
        return "transfers"
    paid = returned_by(money, account.entries.facts) if isinstance(money, PaymentReturned) else money
    if isinstance(paid, PaymentReceived) and is_debit(paid):
        return "debits"
    return BY_WAY.get(paid.method, "bank")


def payout_entries(payout: PaidOut, tax_percent: int) -> Iterator[Entry]:
    """Gives a payout's entries. The agent's fee is a purchase, and no return of a price."""
    memo = f"{RECORD_LABELS[payout.type].ja} {VALUE_LABELS[payout.method].ja}"
    entry = Entry(payout.date, "", payout.supplier, "bank", -payout.amount, memo, against=BY_WAY[payout.method])
    yield entry
    if fee := payout.fee:
        taxed = entry._replace(tax_class="taxable", tax_percent=tax_percent, tax=-contained_tax(fee, tax_percent))
        yield taxed._replace(purpose="fees", amount=-fee, dealing="purchase")


def figures(every: Sequence[Entry]) -> dict[str, Yen]:
    """Returns how some entries move the receivables. A close and an export of the journal both show these."""
    entries = [entry for entry in every if entry.against == "receivable"]

    def total(*purposes: Purpose) -> Yen:
        return sum(entry.amount for entry in entries if entry.purpose in purposes)

    sales = [entry for entry in entries if entry.purpose not in (*RECEIPTS, *LOSSES, "fees", "taken_over")]
    return {
        "taken_over": total("taken_over"),
        "sales": sum(sale.amount for sale in sales),
        "tax": sum(sale.tax for sale in sales),
        "receipts": -total(*RECEIPTS),
        "fees": -total("fees"),
        "write_offs": -total(*LOSSES),
    }


def _of_document(document: DocumentIssued) -> Iterator[Entry]:
    """Gives one entry for each line.

    The tax was rounded once for each rate, so a rate's largest line takes the odd yen.
    """
    for total in document.taxes:
        lines = [x for x in document.lines if (x.tax_class, x.tax_percent) == (total.tax_class, total.tax_percent)]
        taxes = [contained_tax(line.amount, line.tax_percent) for line in lines]
        taxes[max(range(len(lines)), key=lambda n: abs(lines[n].amount))] += total.tax - sum(taxes)
        for line, tax in zip(lines, taxes, strict=True):
            if line.amount:
                yield Entry(
                    booked_on(document, line),
                    document.contract,
                    document.supplier,
                    _PURPOSES.get(line.kind, "settlements"),
                    line.amount,
                    f"{document.number} {VALUE_LABELS[line.kind].ja} {document.addressee.name}",
                    line.tax_class,
                    line.tax_percent,
                    tax,
                    "return" if line.amount < 0 else "sale",
                )


def booked_on(document: DocumentIssued, line: DocumentLine) -> date:
    """Returns the day on which a line is booked.

    A sale falls on its reading (消費税法基本通達9-1-2). An overage may arise long after its peak's date.
    """
    if document.corrects or document.software == _FORMAT_1:
        return document.date
    readings = [one.date for one in document.lines if one.kind == "bill"]
    return min(max([line.date, *readings]), document.date) if readings or line.kind != "overage" else document.date


def _of_payment(entry: Entry, payment: PaymentReceived, account: Account) -> Iterator[Entry]:
    """Gives a payment's entries. A fee that the seller bears lowers the sale, at the sale's rate."""
    fee = min(payment.fee, payment.amount)
    yield entry._replace(purpose="suspense" if payment.suspense else entry.purpose, amount=entry.amount + fee)
    if fee:
        sales = [(account.past.largest_sale, account.past.sale_rate)] if account.opening and not payment.invoice else []
        named = (document for document in account.documents if payment.invoice in (None, document.number))
        sales += [(line.amount, (line.tax_class, line.tax_percent)) for document in named for line in document.lines]
        _, (tax_class, percent) = max(sales, key=lambda sale: sale[0], default=(0, UNTAXED))
        taxed = entry._replace(tax_class=tax_class, tax_percent=percent, tax=-contained_tax(fee, percent))
        yield taxed._replace(purpose="fees", amount=-fee, dealing="return")


def _of_loss(entry: Entry, loss: Loss, so_far: Counter[Hashable]) -> Entry:
    """Returns a write-off's entry.

    It takes back only the tax that was charged: at its line's rate, and rounded once for each invoice.
    """
    tax_class, percent = loss.rate
    key = loss.debt.invoice, percent, loss.recovery
    tax = contained_tax(so_far[key] + entry.amount, percent) - contained_tax(so_far[key], percent)
    so_far[key] += entry.amount
    entry = entry._replace(tax_class=tax_class, tax_percent=percent, tax=tax, dealing="bad_debt")
    if loss.recovery:
        return entry._replace(purpose="recoveries", dealing="recovery", memo=f"償却債権の回収 {entry.contract}")
    return entry
