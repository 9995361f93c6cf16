"""What a contract's documents have billed so far, and whether the facts still bear it out."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from domain.money import Rate, Yen, contained_tax
from domain.records.billing.documents import DocumentIssued, DocumentLine, TaxTotal
from projections.statement import Statement


class Key(NamedTuple):
    """An item at one tax rate. If an edition changes the rate, the old is credited and the new debited."""

    item: str
    rate: Rate


def key_of(line: DocumentLine) -> Key:
    return Key(line.item, (line.tax_class, line.tax_percent))


def owed(statement: Statement) -> dict[Key, Yen]:
    """Returns every bill, and every charge that is due."""
    amounts = {Key(bill.item, ("taxable", bill.edition.tax.percent)): bill.amount for bill in statement.bills}
    for charge in statement.charges:
        if charge.owed:
            percent = charge.edition.tax.percent if charge.tax_class == "taxable" else 0
            amounts[Key(charge.item, (charge.tax_class, percent))] = charge.owed
    return amounts


def from_another_supplier(document: DocumentIssued, statement: Statement) -> bool:
    """Tells whether a void has left the document under the wrong supplier.

    A void can leave it so. Its number is of the wrong series then, and no reissue mends that.
    """
    return bool(statement.timeline and document.supplier != statement.timeline.edition.supplier)


class Issued:
    def __init__(self, documents: Iterable[DocumentIssued] = ()) -> None:
        self.invoice_of: dict[str, DocumentIssued] = {}
        """For each item, the invoice that billed it, or what replaced that."""
        self.latest: dict[str, DocumentIssued] = {}
        self.lines: dict[Key, DocumentLine] = {}
        self.billed: Counter[Key] = Counter()
        self._totals: dict[str, Counter[Rate]] = defaultdict(Counter)
        for document in documents:
            self.add(document)

    def add(self, document: DocumentIssued) -> None:
        if document.replaces:
            self._totals[document.number] = self._totals[document.replaces]
            items = [item for item, invoice in self.invoice_of.items() if invoice.number == document.replaces]
            self.invoice_of |= dict.fromkeys(items, document)
        for line in document.lines if document.moves_money else ():
            key = key_of(line)
            if not document.corrects:
                # Formats 2 and 3 invoiced an export's items again, which asked for nothing more.
                self.invoice_of[line.item], self.billed[key] = document, 0
            self.latest[line.item], self.lines[key] = document, line
            self.billed[key] += line.amount
            self._totals[document.corrects or document.number][key.rate] += line.amount

    def taxes(self, lines: Iterable[DocumentLine], corrects: str | None = None) -> tuple[TaxTotal, ...]:
        """Returns the tax, rounded once for each rate.

        A note's tax is what it changes in its invoice's, so that they add up.
        """
        sums = Counter[Rate]()
        for line in lines:
            sums[key_of(line).rate] += line.amount
        totals = []
        for (tax_class, percent), amount in sorted(sums.items(), reverse=True):
            before = self._totals[corrects][tax_class, percent] if corrects else 0
            tax = contained_tax(before + amount, percent) - contained_tax(before, percent)
            totals.append(TaxTotal(tax_class=tax_class, tax_percent=percent, amount=amount, tax=tax))
        return tuple(totals)


@dataclass(frozen=True, slots=True)
class Discrepancy:
    """Today's code arrives at another figure than the document did, from the same facts."""

    number: str
    item: str
    issued: Yen
    computed: Yen


def discrepancies(document: DocumentIssued, before: Issued, statement: Statement) -> Iterator[Discrepancy]:
    """Finds where a document differs from what its facts give.

    `statement` is the replay at the document's position, and `before` holds the documents before it.
    """
    if not document.moves_money:
        return
    amounts = {} if from_another_supplier(document, statement) else owed(statement)
    for line in document.lines:
        key = key_of(line)
        if (issued := line.amount + (before.billed[key] if document.corrects else 0)) != amounts.get(key, 0):
            yield Discrepancy(document.number, line.item, issued, amounts.get(key, 0))
    if (tax := sum(total.tax for total in before.taxes(document.lines, document.corrects))) != document.tax:
        yield Discrepancy(document.number, "tax", document.tax, tax)
