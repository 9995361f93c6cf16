"""What the monthly run owes one contract: invoices for what is new, and notes for what has changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.plausibility import doubt
from domain.events import Event, about
from domain.holidays import due_date
from domain.months import Month, month_of
from domain.records.documents import Cause, DocumentIssued, DocumentLine
from domain.records.payments import BillReleased, DueDeferred, Voided
from domain.reference import Reference
from domain.text import Text
from projections.invoicing.attribution import attribute
from projections.invoicing.checkpoints import Checkpoint, checkpoint_of
from projections.invoicing.drafts import Drafter, line_for
from projections.invoicing.issued import Issued, Key, key_of, misaddressed, owed
from projections.results import Bill, Blocked, Charge
from projections.statement import Statement, replay


@dataclass(frozen=True, slots=True)
class RunOptions:
    through: Month
    today: date
    software: str
    release_held: bool = False


@dataclass(frozen=True, slots=True)
class Held:
    date: date
    amount: int
    reason: Text


@dataclass(slots=True)
class Billing:
    """`facts` go into the contract's stream before the documents, whose figures already allow for them."""

    facts: list[DueDeferred | BillReleased] = field(default_factory=list)
    documents: list[DocumentIssued] = field(default_factory=list)
    held: list[Held] = field(default_factory=list)
    blocked: list[Blocked] = field(default_factory=list)
    checkpoint: Checkpoint | None = None
    """Where the next run may start from, once these documents are issued."""


def plan_billing(
    contract: Contract, documents: Sequence[DocumentIssued], reference: Reference, options: RunOptions
) -> Billing:
    statement, issued, billing = replay(contract, reference), Issued(documents), Billing()
    billing.blocked = [b for b in statement.blocked if b.date <= options.today and month_of(b.date) <= options.through]
    drafter = Drafter(reference, options.today, options.software)
    billing.documents += _withdrawals(contract, statement, issued, drafter)
    bills = _new_bills(statement, issued, options, billing)
    billing.facts += _deferrals(statement, issued, bills, options.today)
    if any(isinstance(fact, DueDeferred) for fact in billing.facts):
        statement = replay(contract.supposing(billing.facts), reference)

    for lines in _differences(statement, issued):
        invoice, items = issued.invoice_of[lines[0].item], {line.item for line in lines}
        causes = _causes(contract, reference, items, min(issued.latest[item].position for item in items), options)
        bill = next((bill for bill in statement.bills if bill.item in items), None)
        billing.documents.append(drafter.note(invoice, lines, issued, causes, statement.timeline, bill))
        issued.add(billing.documents[-1])

    if timeline := statement.timeline:
        charges = _new_charges(statement, issued, options, billing)
        for bill in bills:
            added = [c for c in charges if bill is bills[-1] or (c.arose or c.date) <= bill.date]
            charges = [charge for charge in charges if charge not in added]
            billing.documents.append(drafter.invoice(timeline, bill, added))
        if charges:
            billing.documents.append(drafter.invoice(timeline, None, charges))
    invoiced = {line.item for one in billing.documents if not one.corrects for line in one.lines} | set(
        issued.invoice_of
    )
    if all(key.item in invoiced for key in owed(statement)):
        billing.checkpoint = checkpoint_of(statement, reference)
    return billing


def _withdrawals(contract: Contract, statement: Statement, issued: Issued, drafter: Drafter) -> list[DocumentIssued]:
    """Credits each misaddressed invoice in full, and leaves its items to be invoiced anew."""
    wrong = {item: invoice for item, invoice in issued.invoice_of.items() if misaddressed(invoice, statement)}
    notes = []
    for lines in _differences(Statement(contract.id), issued) if wrong else ():
        if invoice := wrong.get(lines[0].item):
            voids = (e for e in contract.events if e.position > invoice.position and isinstance(e.record, Voided))
            notes.append(drafter.note(invoice, lines, issued, [_cause(void) for void in voids], None, None))
            issued.add(notes[-1])
    for item in wrong:
        del issued.invoice_of[item]
    return notes


def _new_bills(statement: Statement, issued: Issued, options: RunOptions, billing: Billing) -> list[Bill]:
    """Those that may go out. The others go to `billing.held`."""
    timeline, bills = statement.timeline, []
    for bill in statement.bills:
        month = month_of(bill.date) if bill.period.cut_short else bill.period.cycle
        if not timeline or bill.item in issued.invoice_of or month > options.through or bill.date > options.today:
            continue
        reason = doubt(timeline, next(at for at, period in enumerate(timeline.periods) if period is bill.period))
        if reason and not any(release.date == bill.date for release in timeline.facts.of(BillReleased)):
            if not options.release_held:
                billing.held.append(Held(bill.date, bill.amount, reason))
                continue
            billing.facts.append(BillReleased(contract=statement.contract, date=bill.date, note=reason.en))
        bills.append(bill)
    return bills


def _new_charges(statement: Statement, issued: Issued, options: RunOptions, billing: Billing) -> list[Charge]:
    """A charge from a held bill's day on may rest on that bill, and waits with it."""
    return [
        charge
        for charge in statement.charges
        if charge.owed
        and charge.item not in issued.invoice_of
        and month_of(charge.date) <= options.through
        and charge.date <= options.today
        and not (billing.held and charge.date >= billing.held[0].date)
    ]


def _deferrals(statement: Statement, issued: Issued, new: list[Bill], today: date) -> Iterator[DueDeferred]:
    """Nobody is late with money that they had not been asked for."""
    fresh = {bill.date for bill in new}
    for bill in statement.bills:
        key = Key(bill.item, ("taxable", bill.edition.tax.percent))
        if bill.date in fresh and bill.due < today:
            asked = 0
        elif bill.item in issued.invoice_of and bill.amount > issued.billed[key]:
            asked = _already_asked(statement, issued, bill, key)
        else:
            continue
        if asked < bill.amount and (due := due_date(today, bill.edition.due.days)) > bill.due:
            yield DueDeferred(contract=statement.contract, date=bill.date, due=due, above=asked)


def _already_asked(statement: Statement, issued: Issued, bill: Bill, key: Key) -> int:
    """What was paid late before a credit note stays late when a debit note takes that credit back."""
    assert statement.account
    receivable = next(item for item in statement.account.receivables if (item.kind, item.date) == ("bill", bill.date))
    stays_late = receivable.last_paid_late and receivable.last_paid_late <= issued.latest[bill.item].date
    return issued.most_billed[key] if stays_late else issued.billed[key]


def _differences(statement: Statement, issued: Issued) -> list[list[DocumentLine]]:
    """For each invoice, the lines of its credit note and of its debit note. A blocked item stays as it was billed."""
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
        statement.blocked[0].date if statement.blocked else date.max,
    )
    notes: dict[tuple[str, bool], list[DocumentLine]] = defaultdict(list)
    for key in changed:
        if key.item in standing or lines[key].date < first_blocked:
            difference = now.get(key, 0) - issued.billed[key]
            line = lines[key].model_copy(update={"amount": difference})
            notes[issued.invoice_of[key.item].number, difference > 0].append(line)
    return list(notes.values())


def _causes(contract: Contract, reference: Reference, items: set[str], since: int, options: RunOptions) -> list[Cause]:
    events = [event for part in attribute(contract, reference, items, since=since) for event in part.events]
    return [_cause(event) for event in events] or [Cause(position=0, type="recalculation", about=options.software)]


def _cause(event: Event) -> Cause:
    return Cause(position=event.position, type=event.record.type, about=about(event.record))
