"""What has moved a customer's balance in the books: the documents as they were issued, and the money."""

from dataclasses import dataclass
from datetime import date

from domain.contract.takeover import OldBalance, OldItem, old_credits, old_items
from domain.money import Yen
from domain.records.billing.documents import DocumentIssued
from domain.records.consequences import CreditMoved, CreditReceived, CreditSent
from domain.records.payments import PaymentReceived, PaymentReturned, Refunded
from projections.invoicing.exported import exported
from projections.receivables.account import Account
from projections.receivables.debts import Loss
from projections.receivables.money import standing_payments

Money = PaymentReceived | PaymentReturned | Refunded | CreditMoved
Brought = OldItem | OldBalance
Source = Brought | DocumentIssued | Money | Loss


@dataclass(frozen=True, slots=True)
class Posting:
    """A positive `amount` raises what the customer owes."""

    source: Source
    amount: Yen

    @property
    def date(self) -> date:
        return self.source.date


def postings(account: Account) -> list[Posting]:
    """Returns the documents and the money, by date.

    A return that fits no payment moves nothing, and a write-off only what the account let it take.
    """
    facts, pricing = account.entries.facts, account.entries.pricing
    documents = [*exported(pricing.timeline if pricing else None), *account.documents]
    unmatched = standing_payments(facts)[1]
    came: list[Money] = [*facts.of(PaymentReceived), *facts.of(CreditReceived)]
    went: list[Money] = [
        *(returned for returned in facts.of(PaymentReturned) if returned not in unmatched),
        *facts.of(Refunded),
        *facts.of(CreditSent),
    ]
    found = [
        *(Posting(item, item.unpaid) for item in old_items(facts) if item.unpaid),
        *(Posting(record, -record.credit) for record in old_credits(facts)),
        *(Posting(document, document.amount) for document in documents if document.moves_money),
        *(Posting(money, -money.amount) for money in sorted(came, key=_order)),
        *(Posting(money, money.amount) for money in sorted(went, key=_order)),
        *(Posting(loss, loss.amount if loss.recovery else -loss.amount) for loss in account.books.allocation.losses),
    ]
    return sorted(found, key=lambda posting: posting.date)


def _order(money: Money) -> tuple[object, ...]:
    return money.type, money.amount, money.reference or ""
