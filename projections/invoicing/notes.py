"""Drafts a credit or debit note where the facts now give another amount than was invoiced, with the reason."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from domain.contract.aggregate import Contract
from domain.events import Event, about
from domain.records.billing.documents import Cause, DocumentIssued, DocumentLine
from domain.records.payments import Voided
from projections.invoicing.attribution import amount_at, attribute
from projections.invoicing.drafts import Drafter, line_for
from projections.invoicing.issued import Issued, from_another_supplier, key_of, owed
from projections.results import Bill, Charge
from projections.statement import Statement


def withdrawals(contract: Contract, statement: Statement, issued: Issued, drafter: Drafter) -> Iterator[DocumentIssued]:
    """Credits in full each invoice of the wrong supplier, and leaves its items to be invoiced anew."""
    wrong = {item: invoice for item, invoice in issued.invoice_of.items() if from_another_supplier(invoice, statement)}
    for lines in differences(Statement(contract.id, statement.account), issued) if wrong else ():
        if invoice := wrong.get(lines[0].item):
            voids = (e for e in contract.events if e.position > invoice.position and isinstance(e.record, Voided))
            yield (note := drafter.note(invoice, lines, issued, [_cause(void) for void in voids], None, None))
            issued.add(note)
    for item in wrong:
        del issued.invoice_of[item]


def notes(
    contract: Contract, statement: Statement, issued: Issued, drafter: Drafter, *, before: date
) -> Iterator[DocumentIssued]:
    """Gives the notes for the items that are dated before that day."""
    for every in differences(statement, issued):
        if lines := [line for line in every if line.date < before]:
            invoice, items = issued.invoice_of[lines[0].item], {line.item for line in lines}
            bill = next((bill for bill in statement.bills if bill.item in items), None)
            causes = _causes(contract, issued, items, drafter)
            yield (note := drafter.note(invoice, lines, issued, causes, statement.timeline, bill))
            issued.add(note)


def differences(statement: Statement, issued: Issued) -> list[list[DocumentLine]]:
    """Returns, for each invoice, the lines of its credit note and of its debit note.

    A blocked item stays as it was billed.
    """
    now = owed(statement)
    changed = [
        key
        for key in {**issued.billed, **now}
        if key.item in issued.invoice_of and now.get(key, 0) != issued.billed[key]
    ]
    if not changed:
        return []
    items: list[Bill | Charge] = [*statement.bills, *statement.charges]
    lines = issued.lines | {key_of(line): line for line in map(line_for, items)}
    standing, first_blocked = (
        {item.item for item in items},
        min((blocked.date for blocked in statement.blocked), default=date.max),
    )
    found: dict[tuple[str, bool], list[DocumentLine]] = defaultdict(list)
    for key in changed:
        if key.item in standing or lines[key].date < first_blocked:
            difference = now.get(key, 0) - issued.billed[key]
            line = lines[key].model_copy(update={"amount": difference})
            found[issued.invoice_of[key.item].number, difference > 0].append(line)
    return list(found.values())


def _causes(contract: Contract, issued: Issued, items: set[str], drafter: Drafter) -> list[Cause]:
    """Returns the events that changed the amounts.

    `recalculation` says that this release's rules give another figure from the same facts.
    """
    reference, latest = drafter.reference, {item: issued.latest[item] for item in items}
    parts = attribute(contract, reference, items, since=min(document.position for document in latest.values()))
    causes = [_cause(event) for part in parts for event in part.events]
    mended = any(
        document.software != drafter.software
        and amount_at(contract, reference, [item], document.position)
        != sum(amount for key, amount in issued.billed.items() if key.item == item)
        for item, document in latest.items()
    )
    return [Cause(position=0, type="recalculation", about=drafter.software)] * (mended or not causes) + causes


def _cause(event: Event) -> Cause:
    return Cause(position=event.position, type=event.record.type, about=about(event.record))
