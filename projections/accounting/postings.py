"""What has moved a customer's balance in the books: the documents as they were issued, and the money.

`account` goes by what the facts say is owed, invoiced or not. Banks and accountants go by what was asked for.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.contract.facts import Facts
from domain.money import Yen
from domain.records.agreement import EarlierItem, TakenOver
from domain.records.base import Fact
from domain.records.documents import DocumentIssued
from domain.records.payments import PaymentReceived, PaymentReturned, Refunded, WrittenOff
from projections.receivables.account import standing_payments

Source = EarlierItem | DocumentIssued | PaymentReceived | PaymentReturned | Refunded | WrittenOff


@dataclass(frozen=True, slots=True)
class Posting:
    """A positive `amount` raises what the customer owes."""

    source: Source
    amount: Yen

    @property
    def date(self) -> date:
        return self.source.date


def postings(facts: Facts, documents: Sequence[DocumentIssued]) -> list[Posting]:
    """By date. A return that fits no payment moves nothing, as in the account."""
    unmatched = standing_payments(facts)[1]
    found = [
        *(Posting(item, item.unpaid) for taken in facts.of(TakenOver) for item in taken.earlier if item.unpaid),
        *(Posting(document, document.amount) for document in documents),
        *(Posting(payment, -payment.amount) for payment in sorted(facts.of(PaymentReceived), key=Fact.journal_line)),
        *(
            Posting(back, back.amount)
            for back in sorted(facts.of(PaymentReturned), key=Fact.journal_line)
            if back not in unmatched
        ),
        *(Posting(refund, refund.amount) for refund in sorted(facts.of(Refunded), key=Fact.journal_line)),
        *(Posting(loss, -loss.amount) for loss in sorted(facts.of(WrittenOff), key=Fact.journal_line)),
    ]
    return sorted(found, key=lambda posting: posting.date)
