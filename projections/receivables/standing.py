"""Where a debt or a document stands on a day: whether it is chased, and its status."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Literal, NamedTuple

from domain.contract import mandates
from domain.money import Yen
from domain.months import DAY
from domain.records.banking import BankAccount, BankAccountEnded, DebitRequested
from domain.records.billing.documents import DocumentIssued
from domain.records.consequences import PayerFollowed
from projections.receivables.account import Account
from projections.receivables.debts import Debt

DocumentStatus = Literal["open", "overdue", "paid", "credited", "written_off", "replaced"]
Debit = Literal["requested", "to_request"]


class Standing(NamedTuple):
    open: Yen
    status: DocumentStatus
    overdue: Yen = 0
    """It is less than `open` where a part is deferred, or a credit note is still to be issued."""


def past_due(account: Account, today: date) -> list[Debt]:
    """Returns the invoiced debts that are past their due date.

    A credit note that is still to be issued has already come off.
    """
    return [debt for debt in account.open_debts if debt.asked and account.payable(debt) < today]


def overdue(account: Account, today: date) -> list[Debt]:
    """Returns what may be chased."""
    priced = (debt for debt in past_due(account, today) if not account.is_unpriced(debt.item))
    return [debt for debt in priced if not awaited_debit(account, debt, today)]


def awaited_debit(account: Account, debt: Debt, today: date) -> Debit | None:
    """Tells whether the supplier is to collect it, and has not yet heard from the bank or not yet tried."""
    facts, first_number = account.facts, account.demands.first_number
    if not debt.number:
        return None
    for request in reversed(facts.of(DebitRequested)):
        if any(first_number(invoice.number) == debt.number for invoice in request.invoices):
            return None if mandates.answer_to(request, facts) else "requested"
    return "to_request" if has_a_mandate(account, debt, today) else None


def has_a_mandate(account: Account, debt: Debt, today: date) -> bool:
    facts = account.facts
    usable = [mandate for mandate in mandates.accounts_on(facts, today) if not mandates.lasting_failure(facts, mandate)]
    pricing = account.entries.pricing
    covered = usable and (not pricing or pricing.timeline.same_payer(usable[0].date, account.demands.day_of(debt)))
    return bool(covered)


def unpaid_spans(account: Account, debt: Debt) -> Iterator[tuple[date, date, Debit | None]]:
    """Gives the spans of days after its due date, each with the debit that it awaits then. With none it is overdue."""
    if debt.asked and not account.is_unpriced(debt.item):
        late = account.payable(debt) + DAY
        changes = {
            fact.date for kind in (BankAccount, BankAccountEnded, PayerFollowed) for fact in account.facts.of(kind)
        }
        for since, before in pairwise([late, *sorted(day for day in changes if day > late), date.max]):
            yield since, before, awaited_debit(account, debt, since)


class Lasting(NamedTuple):
    """Where a document stands on any day."""

    open: Yen
    status: DocumentStatus
    overdue: tuple[tuple[date, date, Yen], ...] = ()
    """So much from the first day, until before the second."""

    def on(self, today: date) -> Standing:
        late = sum(yen for since, before, yen in self.overdue if since <= today < before)
        return Standing(self.open, "overdue" if late else self.status, late)


def usual_standing(document: DocumentIssued) -> Lasting:
    return Lasting(0, "credited" if document.cancels or document.amount < 0 else "paid")


def lasting_standings(account: Account) -> dict[str, Lasting]:
    """Returns how each of the contract's documents stands, by its number."""
    replaced = {document.replaces for document in account.documents}
    return {
        invoice.number: Lasting(0, "replaced") if invoice.number in replaced else _lasting(account, invoice)
        for invoice in account.invoices
    }


def standings(account: Account, today: date) -> dict[str, Standing]:
    return {number: lasting.on(today) for number, lasting in lasting_standings(account).items()}


def _lasting(account: Account, document: DocumentIssued) -> Lasting:
    if document.cancels or document.amount < 0:
        return usual_standing(document)
    debts = account.books.debts_of(document.number)
    if unpaid := [debt for debt in debts if debt.open]:
        owed = (debt for debt in account.open_debts if debt.number == unpaid[0].number)
        late = (
            (since, before, debt.open)
            for debt in owed
            for since, before, debit in unpaid_spans(account, debt)
            if not debit
        )
        return Lasting(sum(debt.open for debt in unpaid), "open", tuple(late))
    if any(debt.lost for debt in debts):
        return Lasting(0, "written_off")
    return Lasting(0, "paid" if not document.amount or any(debt.paid for debt in debts) else "credited")


def unpaid_numbers(account: Account) -> set[str]:
    """Returns the numbers of the documents on which something is open, with any that replaced them."""
    asked = {debt.number for debt in account.books.open_debts}
    return {document.number for document in account.documents if account.demands.first_number(document.number) in asked}
