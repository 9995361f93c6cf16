"""Which invoices are still unpaid on a day, and for how long they have been."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from domain.contract.facts import Facts
from domain.holidays import due_date
from domain.money import Yen
from domain.records.agreement import Applied, TakenOver
from domain.records.documents import DocumentIssued
from domain.records.payments import PaymentReceived, Refunded, WrittenOff
from domain.reference import Reference
from projections.receivables.account import standing_payments

AGES = (0, 30, 60, 90)
"""The last day overdue of each band but the oldest."""


@dataclass(slots=True)
class OpenItem:
    """Without a `document`, it was taken over from another system, or refunded beyond the credit."""

    due: date
    amount: Yen
    bill: date | None = None
    document: DocumentIssued | None = None


class OpenInvoices:
    """Money goes to the bill or invoice that it names, and what is left to whatever fell due first."""

    def __init__(
        self, facts: Facts, documents: Sequence[DocumentIssued], reference: Reference, day: date = date.max
    ) -> None:
        self._items = _taken_over(facts, reference, day)
        issued = [document for document in documents if document.date <= day]
        self._items += [OpenItem(d.due or d.date, d.amount, _bill_of(d), d) for d in issued if d.amount > 0]
        self._items.sort(key=lambda item: item.due)
        self.credit: Yen = 0
        """Paid or credited beyond all that was invoiced."""

        for note in (document for document in issued if document.amount < 0):
            self._pay(
                -note.amount, [item for item in self._items if note.corrects and _invoice_of(item) == note.corrects]
            )
        facts = Facts(fact for fact in facts if fact.date <= day)
        credits: list[PaymentReceived | WrittenOff] = [*standing_payments(facts)[0], *facts.of(WrittenOff)]
        for credit in sorted(credits, key=lambda credit: (credit.date, credit.journal_line())):
            self._pay(credit.amount, self._named(credit.bill, (credit.reference or "").partition(" ")[0]))
        for refund in facts.of(Refunded):
            covered = min(refund.amount, self.credit)
            self.credit -= covered
            self._items.append(OpenItem(refund.date, refund.amount - covered))
        self._spend_credit()

    @property
    def items(self) -> list[OpenItem]:
        return [item for item in self._items if item.amount]

    @property
    def balance(self) -> Yen:
        return sum(item.amount for item in self._items) - self.credit

    def suppose_paid(self, amount: Yen, bill: date | None, number: str) -> None:
        self._pay(amount, self._named(bill, number))
        self._spend_credit()

    def aged(self, day: date) -> list[Yen]:
        """Not yet due, then each band of days overdue."""
        bands = [0] * (len(AGES) + 1)
        for item in self._items:
            bands[bisect_left(AGES, (day - item.due).days)] += item.amount
        return bands

    def _named(self, bill: date | None, number: str) -> list[OpenItem]:
        """A number only decides among a bill's documents: a ledger rebuilt from an export may number them anew."""
        numbered = [item for item in self._items if item.document and item.document.number == number]
        if not bill:
            return numbered
        return [item for item in [*numbered, *self._items] if item.bill == bill]

    def _pay(self, amount: Yen, items: Iterable[OpenItem]) -> None:
        for item in items:
            part = min(amount, item.amount)
            item.amount, amount = item.amount - part, amount - part
        self.credit += amount

    def _spend_credit(self) -> None:
        credit, self.credit = self.credit, 0
        self._pay(credit, self._items)


def _taken_over(facts: Facts, reference: Reference, day: date) -> list[OpenItem]:
    application, takeover = facts.first(Applied), facts.first(TakenOver)
    if not application or not takeover:
        return []
    return [
        OpenItem(
            item.due or due_date(item.date, reference.edition_near(application.tariff, item.date).due.days),
            item.unpaid,
            item.date if item.kind == "bill" else None,
        )
        for item in takeover.earlier
        if item.date <= day
    ]


def _bill_of(document: DocumentIssued) -> date | None:
    return next((line.date for line in document.lines if line.kind == "bill"), None)


def _invoice_of(item: OpenItem) -> str | None:
    return (item.document.corrects or item.document.number) if item.document else None
