"""What a customer disputes: one bill, or all the charges of one kind on one date."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.money import Yen
from domain.records.billing.documents import DocumentIssued
from projections.bills.takeover import charged_earlier
from projections.results import Bill, Charge
from projections.statement import Statement


@dataclass(frozen=True, slots=True)
class Subject:
    kind: str
    date: date

    @property
    def is_bill(self) -> bool:
        return self.kind == "bill"

    def charges(self, statement: Statement) -> list[Charge]:
        return [charge for charge in statement.charges if (charge.kind, charge.date) == (self.kind, self.date)]

    def items(self, statement: Statement) -> Sequence[Bill | Charge]:
        bill = statement.bill_on(self.date) or statement.earlier_bill_on(self.date) if self.is_bill else None
        return [bill] if bill else self.charges(statement)

    def billed_earlier(self, statement: Statement) -> Yen | None:
        """Returns the amount that a takeover states for it."""
        return charged_earlier(statement.account.facts, self.kind, self.date)

    def owed(self, statement: Statement) -> Yen | None:
        """Returns what the documents should add up to. It is 0 once it is gone, and None while it is blocked."""
        items = self.items(statement)
        if not items and statement.blocked and statement.blocked[0].date <= self.date:
            return None
        return sum(bill.amount if isinstance(bill, Bill) else bill.owed for bill in items)

    def figure(self, statement: Statement) -> Yen | None:
        """Returns its amount, with what is not due yet. None if there is no such item, or one cannot be computed."""
        items = self.items(statement)
        amounts = [charge.amount for charge in items if isinstance(charge, Bill) or charge.status != "waived"]
        return None if not items or None in amounts else sum(filter(None, amounts))

    def documents(self, documents: Sequence[DocumentIssued]) -> list[DocumentIssued]:
        """Returns its invoices, and the notes that correct them."""
        return [document for document in documents if document.moves_money and self._amounts(document)]

    def share(self, document: DocumentIssued) -> Yen:
        return sum(self._amounts(document))

    def _amounts(self, document: DocumentIssued) -> list[Yen]:
        return [line.amount for line in document.lines if (line.kind, line.date) == (self.kind, self.date)]
