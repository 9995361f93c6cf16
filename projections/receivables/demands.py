"""What a customer was asked to pay, by this ledger's documents or by an earlier system, and how a payment names it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from unicodedata import normalize

from domain.contract.facts import Facts
from domain.records.agreement import NameChanged
from domain.records.billing.documents import DocumentIssued, as_numbered
from domain.records.consequences import PreviouslyInvoiced
from domain.records.payments import DueDeferred, PaymentReceived, WrittenOff
from projections.receivables.debts import Debt, Target
from projections.receivables.old_invoices import earlier_item
from projections.results import bill_item

Demand = DocumentIssued | PreviouslyInvoiced
SHORTEST_QUOTED = 6
_SERIAL = re.compile(r"[0-9]{6,}")


class Demands:
    """A reissue changes a document's number and nothing else, so here each goes by its first number."""

    def __init__(
        self,
        facts: Facts,
        documents: Sequence[DocumentIssued],
        opened: date = date.min,
        old: Sequence[DocumentIssued] = (),
    ) -> None:
        self.in_order: list[Demand] = [document for document in documents if document.moves_money]
        self._numbered: dict[str, Demand] = {demand.number: demand for demand in self.in_order}
        for document in documents:
            if document.replaces in self._numbered:
                self._numbered[document.number] = self._numbered[document.replaces]
        self._exported: dict[str, Demand] = {}
        self._old = {invoice.number: invoice for invoice in old}
        if earlier := facts.of(PreviouslyInvoiced):
            self._add_exported(earlier)
        self.live = [demand for demand in self.in_order if demand.date > opened]
        """Those after the opening, whose open items count the others already."""
        self._renamed = renamed.date if (renamed := facts.first(NameChanged)) else None
        self._by_serial: dict[str, list[str]] = {}
        for number in {**self._exported, **self._numbered}:
            self._by_serial.setdefault(number.rpartition("-")[2], []).append(number)
        self._invoices = {line.item: demand for demand in self.in_order if not demand.corrects for line in demand.lines}

    def first_number(self, number: str) -> str:
        found = self._numbered.get(number) or self._exported.get(number)
        return found.number if found else number

    def due_of(self, item: str) -> date | None:
        """Returns the due date that the item's invoice gave."""
        return self._invoices[item].due if item in self._invoices else None

    def day_of(self, debt: Debt) -> date:
        """Returns the day whose payer owes it: that of its document's bill, or else the document's own."""
        if not (demand := self.numbered(debt.number, date.max) if debt.number else None):
            return debt.date
        return next((line.date for line in demand.lines if line.kind == "bill"), demand.date)

    def numbered(self, number: str, day: date) -> Demand | None:
        """Returns the document that a number meant on that day.

        A ledger made from an export numbers its documents anew. Before the new one's day, the old one is meant.
        """
        number = number if number in self._numbered else as_numbered(number)
        here, exported = self._numbered.get(number), self._exported.get(number) or self._old.get(number)
        return here if here and not (exported and day < here.date) else exported

    def target(self, record: PaymentReceived | WrittenOff) -> Target:
        """Returns what a record pays.

        That goes by its `invoice`, else by its `bill`, else by the numbers in its `reference`. These may refine a
        `bill`.
        """
        named = [one for one in [record.invoice and self.numbered(record.invoice, record.date)] if one]
        bills = (bill_item(record.bill), earlier_item("bill", record.bill)) if record.bill and not named else ()
        if record.reference and not named:
            quoted = self._quoted(record.reference, record.date)
            named = [demand for demand in quoted if not bills or any(line.item in bills for line in demand.lines)]
        if bills and not named and bills[0] in self._invoices:
            named = [self._invoices[bills[0]]]
        named = named or ([] if bills else self._of_its_amount(record))
        items = [*bills, *(line.item for one in named for line in one.lines if line.amount > 0)]
        return Target(tuple([one.number for one in named]), tuple(dict.fromkeys(items)))

    def exported(self, contract: str) -> Iterator[PreviouslyInvoiced]:
        """Gives what a ledger without the documents needs, to allocate the money as this one does."""
        names = defaultdict(list)
        for number, demand in (*self._exported.items(), *self._numbered.items()):
            names[demand.number, demand.date].append(number)
        for order, record in enumerate(self.in_order):
            key = record.number, record.date
            lines = [line.model_dump(exclude={"description"}) for line in record.lines]
            named = {
                "number": record.number,
                "corrects": record.corrects,
                "aliases": [n for n in dict.fromkeys(names[key]) if n != record.number],
            }
            stated = {"contract": contract, "date": record.date, "due": record.due, "order": order, "lines": lines}
            yield PreviouslyInvoiced.model_validate(stated | named)

    def _quoted(self, reference: str, day: date) -> Iterator[Demand]:
        text = normalize("NFKC", reference).upper()
        for serial in _SERIAL.findall(text):
            for number in self._by_serial.get(serial, ()):
                if number in text and (found := self.numbered(number, day)):
                    yield found
        yield from (invoice for number, invoice in self._old.items() if quotes(text, number))

    def _add_exported(self, earlier: Sequence[PreviouslyInvoiced]) -> None:
        for one in sorted(earlier, key=lambda one: (one.order, one.number), reverse=True):
            self._exported = dict.fromkeys([one.number, *one.aliases], one) | self._exported
            self.in_order.insert(0, one)

    def _of_its_amount(self, record: PaymentReceived | WrittenOff) -> list[Demand]:
        """Returns the one payable document of the payment's exact amount.

        After a change of holder two parties pay, so the oldest debt is no safe guess where the amount tells.
        """
        if not isinstance(record, PaymentReceived) or not self._renamed or self._renamed > record.date:
            return []
        payable = (demand for demand in self.in_order if demand.due and demand.date <= record.date <= demand.due)
        found = [one for one in payable if sum(line.amount for line in one.lines) == record.amount]
        return found if len(found) == 1 else []


def quotes(text: str, number: str) -> bool:
    """Tells whether a text holds an old system's number. A short one could be anything."""
    return len(number) >= SHORTEST_QUOTED and bool(
        re.search(f"(?<![0-9]){re.escape(number)}(?![0-9])", as_numbered(text))
    )


def deferred(debt: Debt, deferrals: Sequence[DueDeferred]) -> list[Debt]:
    """Returns the debt, split by the days on which its parts are due."""
    if not deferrals:
        return [debt]
    own = [
        deferral
        for deferral in deferrals
        if deferral.date == debt.date and debt.kind == "bill" and deferral.due > debt.due
    ]
    if not own:
        return [debt]
    bottom = debt.top - debt.open
    cuts = sorted({bottom, debt.top, *(deferral.above for deferral in own if bottom < deferral.above < debt.top)})
    asked = debt.asked, debt.number, debt.invoice, debt.rate
    return [
        Debt(debt.item, debt.kind, debt.date, due, high - low, *asked, high)
        for low, high in pairwise(cuts)
        for due in [max([debt.due, *(deferral.due for deferral in own if deferral.above <= max(low, 0))])]
    ]
