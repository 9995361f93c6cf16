"""Where a debt or a document stands on a day: whether it is chased, and its status."""

from datetime import date
from typing import Literal, NamedTuple

from domain.contract import mandates
from domain.money import Yen
from domain.records.banking import DebitRequested
from domain.records.documents import DocumentIssued
from projections.receivables.account import Account
from projections.receivables.debts import Debt

DocumentStatus = Literal["open", "overdue", "paid", "credited", "written_off", "replaced"]
Debit = Literal["requested", "to_request"]


class Standing(NamedTuple):
    open: Yen
    status: DocumentStatus


def past_due(account: Account, today: date) -> list[Debt]:
    """Of what was asked for. A credit note that is still to be issued has already come off."""
    return [debt for debt in account.open_debts if debt.asked and account.payable(debt) < today]


def overdue(account: Account, today: date) -> list[Debt]:
    """What may be chased."""
    priced = (debt for debt in past_due(account, today) if not account.is_unpriced(debt.item))
    return [debt for debt in priced if not awaited_debit(account, debt, today)]


def awaited_debit(account: Account, debt: Debt, today: date) -> Debit | None:
    """Whether the supplier is to collect it, and has not yet heard from the bank or not yet tried."""
    facts, first_number = account.facts, account.demands.first_number
    if not debt.number:
        return None
    for request in reversed(facts.of(DebitRequested)):
        if any(first_number(invoice.number) == debt.number for invoice in request.invoices):
            return None if mandates.answer_to(request, facts) else "requested"
    usable = [one for one in mandates.accounts_on(facts, today) if not mandates.lasting_failure(facts, one)]
    return "to_request" if usable else None


class Lasting(NamedTuple):
    """Where a document stands on any day. It is overdue after `payable`."""

    open: Yen
    status: DocumentStatus
    payable: date | None = None

    def on(self, today: date) -> Standing:
        return Standing(self.open, "overdue" if self.payable and self.payable < today else self.status)


def usual_standing(document: DocumentIssued) -> Lasting:
    return Lasting(0, "credited" if document.cancels or document.amount < 0 else "paid")


def lasting_standings(account: Account) -> dict[str, Lasting]:
    """For each of the contract's documents, by its number."""
    replaced = {document.replaces for document in account.documents}
    return {
        one.number: Lasting(0, "replaced") if one.number in replaced else _lasting(account, one)
        for one in account.documents
    }


def standings(account: Account, today: date) -> dict[str, Standing]:
    return {number: lasting.on(today) for number, lasting in lasting_standings(account).items()}


def _lasting(account: Account, document: DocumentIssued) -> Lasting:
    if document.cancels or document.amount < 0:
        return usual_standing(document)
    debts = account.books.debts_of(document.number)
    if unpaid := [debt for debt in debts if debt.open]:
        chased = (account.payable(debt) for debt in unpaid if awaited_debit(account, debt, date.min) != "requested")
        return Lasting(sum(debt.open for debt in unpaid), "open", min(chased, default=None))
    if any(debt.lost for debt in debts):
        return Lasting(0, "written_off")
    return Lasting(0, "paid" if not document.amount or any(debt.paid for debt in debts) else "credited")


def unpaid_numbers(account: Account) -> set[str]:
    """Returns the numbers of the documents on which something is open, with any that replaced them."""
    asked = {debt.number for debt in account.books.open_debts}
    return {one.number for one in account.documents if account.demands.first_number(one.number) in asked}
