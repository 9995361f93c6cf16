"""Plans one contract's documents for the monthly run: invoices for what is new, and notes for what has changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Literal

from domain.contract.aggregate import Contract
from domain.months import EARLIEST, LATEST, Month, day_in, month_of
from domain.records.base import SETTLEMENTS
from domain.records.billing.documents import DocumentIssued
from domain.records.payments import BillReleased, Charged
from domain.reference import Reference
from domain.text import Text
from projections.invoicing import notes
from projections.invoicing.addressing import Payers
from projections.invoicing.drafts import Drafter, provisional
from projections.invoicing.exported import live_documents
from projections.invoicing.holds import doubted_bill, doubted_charge, doubted_price, doubted_usage
from projections.invoicing.issued import Issued, Key, from_another_supplier
from projections.invoicing.mended import MENDED, mended
from projections.invoicing.ways import Debited, ways
from projections.receivables.debts import Debt
from projections.receivables.standing import awaited_debit
from projections.results import Bill, Blocked, Charge
from projections.statement import Statement, with_drafts


@dataclass(frozen=True, slots=True)
class RunOptions:
    through: Month
    today: date
    software: str
    release_held: bool = False


@dataclass(frozen=True, slots=True)
class Held:
    """A bill, a charge or, with the change as its `amount`, a note."""

    date: date
    amount: int
    reason: Text


@dataclass(frozen=True, slots=True)
class Outstanding:
    """A `line` joins an invoice that is listed too."""

    kind: Literal["invoice", "line", "note", "held"]
    since: date
    amount: int
    reason: Text | None = None


@dataclass(slots=True)
class Billing:
    """`facts` go into the contract's stream before the documents, whose numbers are provisional until then."""

    facts: list[BillReleased | Charged] = field(default_factory=list)
    documents: list[DocumentIssued] = field(default_factory=list)
    held: list[Held] = field(default_factory=list)
    blocked: list[Blocked] = field(default_factory=list)


def plan_billing(
    contract: Contract,
    statement: Statement,
    reference: Reference,
    payers: Payers,
    options: RunOptions,
    debited: Debited,
) -> tuple[Billing, Statement]:
    """Returns what a run would do, and the statement as it will then be.

    If it `needs_notes`, the contract must have its whole history.
    """
    drafter = Drafter(reference, options.today, options.software, payers)
    erased = statement.account.late_before_invoicing
    billing = _draft(contract, statement, drafter, options, erased)
    if not billing.documents:
        return billing, statement
    # A document gives its bill a due date, which may undo a late charge that the same run would have invoiced.
    after = with_drafts(statement, billing.documents)
    if _late_charges(after) != _late_charges(statement):
        billing = _draft(contract, after, drafter, options, erased)
        after = with_drafts(statement, billing.documents)
    billing.documents = list(_with_balances(billing.documents, after, options.today, debited))
    return billing, after


def needs_notes(contract: Contract, statement: Statement) -> bool:
    return bool(notes.differences(statement, Issued(live_documents(contract, statement.timeline))))


def outstanding(contract: Contract, statement: Statement) -> Iterator[Outstanding]:
    """Gives what a run would issue or hold, each from the day on which a run of that month would.

    Nothing is drafted.
    """
    issued, billing, reference = (
        Issued(live_documents(contract, statement.timeline)),
        Billing(),
        statement.account.reference,
    )
    options = RunOptions(month_of(LATEST), LATEST, "")
    erased = statement.account.late_before_invoicing
    bills, notes_before = _review(contract, statement, issued, options, billing, erased)
    for held in billing.held:
        yield Outstanding("held", held.date, held.amount, held.reason)
    if any(from_another_supplier(invoice, statement) for invoice in issued.invoice_of.values()):
        yield Outstanding("note", date.min, 0)
    for lines in notes.differences(statement, issued):
        if amount := sum(line.amount for line in lines if line.date < notes_before):
            yield Outstanding("note", date.min, amount)
    charges = _new_charges(statement, issued, options, billing)
    for bill, added in _grouped(bills, charges, Drafter(reference, EARLIEST, "", {})) if bills or charges else ():
        first = day_in(month_of(bill.date) if bill.period.cut_short else bill.period.cycle, 1) if bill else date.min
        since = max(first, bill.date) if bill else min(charge.date for charge in added)
        yield Outstanding(
            "invoice",
            since,
            (bill.amount if bill else 0) + sum(charge.owed for charge in added if charge.date <= since),
        )
        yield from (Outstanding("line", charge.date, charge.owed) for charge in added if charge.date > since)


def _late_charges(statement: Statement) -> dict[str, int]:
    return {charge.item: charge.owed for charge in statement.account.late_charges}


def _draft(contract: Contract, statement: Statement, drafter: Drafter, options: RunOptions, erased: int) -> Billing:
    issued, billing = Issued(live_documents(contract, statement.timeline)), Billing()
    billing.blocked = [b for b in statement.blocked if b.date <= options.today and month_of(b.date) <= options.through]
    drafts = list(notes.withdrawals(contract, statement, issued, drafter))
    bills, notes_before = _review(contract, statement, issued, options, billing, erased)
    drafts += notes.notes(contract, statement, issued, drafter, before=notes_before)
    if timeline := statement.timeline:
        charges = _new_charges(statement, issued, options, billing)
        drafts += (drafter.invoice(timeline, bill, added) for bill, added in _grouped(bills, charges, drafter))
    billing.documents = [draft.model_copy(update={"number": provisional(n)}) for n, draft in enumerate(drafts, 1)]
    return billing


def _grouped(bills: list[Bill], charges: list[Charge], drafter: Drafter) -> Iterator[tuple[Bill | None, list[Charge]]]:
    """Groups the items into invoices.

    A charge joins the first bill after it, or else the last. A settlement that is due later has its own invoice.
    """

    def joins(charge: Charge, bill: Bill) -> bool:
        if charge.kind in SETTLEMENTS and charge.owed > 0 and charge.due and charge.due > drafter.due(bill):
            return False
        return bill is bills[-1] or (charge.arose or charge.date) <= bill.date

    for bill in bills:
        yield bill, [charge for charge in charges if joins(charge, bill)]
        charges = [charge for charge in charges if not joins(charge, bill)]
    for _, together in groupby(sorted(charges, key=drafter.due), key=drafter.due):
        yield None, list(together)


def _review(
    contract: Contract, statement: Statement, issued: Issued, options: RunOptions, billing: Billing, erased: int
) -> tuple[list[Bill], date]:
    """Returns the new bills that may go out, and the day from which notes must wait.

    What is doubted goes to `billing.held`.
    """
    timeline, reference, bills, notes_before = statement.timeline, statement.account.reference, [], date.max
    if not timeline:
        return [], notes_before

    def waits(day: date, change: int, reason: Text | None, *, after: int, notes_from: date) -> bool:
        """Tells whether the item must be held. `after` is the position of the item's last document, if it has one."""
        nonlocal notes_before
        if not reason or _released(contract, day, since=after):
            return False
        if options.release_held:
            if all(release.date != day for release in billing.facts):
                billing.facts.append(BillReleased(contract=statement.contract, date=day, note=reason.en))
            return False
        billing.held.append(Held(day, change, reason))
        notes_before = min(notes_before, notes_from) if after else notes_before
        return True

    def last_document(item: Bill | Charge) -> int:
        return issued.latest[item.item].position if item.item in issued.invoice_of else 0

    for day, change, position in sorted(mended(contract, statement, issued)):
        waits(day, change, MENDED, after=position, notes_from=day)
    for bill in statement.bills:
        change = bill.amount - issued.billed[Key(bill.item, ("taxable", bill.edition.tax.percent))]
        latest = issued.latest.get(bill.item) if bill.item in issued.invoice_of else None
        month = month_of(bill.date) if bill.period.cut_short else bill.period.cycle
        if not change if latest else (month > options.through or bill.date > options.today):
            continue
        if latest:
            more_gas = change > 0 and latest.bill and latest.bill.usage != bill.period.usage
            reason = doubted_price(bill, reference) or (doubted_usage(bill, timeline) if more_gas else None)
        else:
            reason = doubted_bill(bill, timeline, reference, erased)
        # The index that raised this bill lowered its neighbour, whose credit note waits with it.
        if (
            not waits(bill.date, change, reason, after=last_document(bill), notes_from=bill.period.opened)
            and not latest
        ):
            bills.append(bill)
    for charge in statement.charges:
        arisen = month_of(charge.date) <= options.through and charge.date <= options.today
        if arisen and (reason := doubted_charge(charge, contract, timeline, reference)):
            billed = sum(amount for key, amount in issued.billed.items() if key.item == charge.item)
            if charge.owed != billed:
                waits(charge.date, charge.owed - billed, reason, after=last_document(charge), notes_from=charge.date)
    billing.held.sort(key=lambda held: held.date)
    return bills, notes_before


def _released(contract: Contract, day: date, *, since: int) -> bool:
    """Tells whether a clerk has released it. The release of an invoice is no release of a later debit note."""
    standing = {id(release) for release in contract.facts().of(BillReleased) if release.date == day}
    return any(
        id(record) in standing and (position > since or not position) for position, record in contract.placed_facts()
    )


def _new_charges(statement: Statement, issued: Issued, options: RunOptions, billing: Billing) -> list[Charge]:
    """Returns the charges that may be invoiced now.

    A charge from a held bill's day on may rest on that bill, and waits with it.
    """
    return [
        charge
        for charge in statement.charges
        if charge.owed
        and charge.item not in issued.invoice_of
        and month_of(charge.date) <= options.through
        and charge.date <= options.today
        and not (billing.held and charge.date >= billing.held[0].date)
    ]


def _with_balances(
    drafts: Sequence[DocumentIssued], statement: Statement, today: date, debited: Debited
) -> Iterator[DocumentIssued]:
    """Gives the drafts their balances brought forward.

    The statement counts the drafts. Another holder's or payer's debt is left out, as is one asked of the bank.
    """
    account, timeline, new = statement.account, statement.timeline, {draft.number for draft in drafts}
    earlier = (debt for debt in account.books.open_debts if debt.asked and debt.number not in new)
    brought = defaultdict[tuple[str, str], list[Debt]](list)
    for debt in earlier:
        if timeline and awaited_debit(account, debt, today) != "requested":
            brought[timeline.customer_on(debt.date), timeline.account_on(debt.date)].append(debt)
    for draft in drafts:
        if draft.amount > 0 and timeline:
            own = account.books.debts_of(draft.number)
            unpaid = brought.pop((draft.addressee.name, draft.account or draft.contract), [])
            left, forward = sum(debt.open for debt in own), sum(debt.open for debt in unpaid)
            by_debit = sum(x.open for x in (*own, *unpaid) if x.number and debited(account.demands.day_of(x)))
            paying = ways(draft, left + forward, by_debit, timeline, account.reference)
            draft = draft.model_copy(
                update={"brought_forward": forward, "credit_applied": draft.amount - left, **paying}
            )
        yield draft
