"""What to ask of a customer's bank, and what the bank's answer makes of it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.facts import Facts
from domain.contract.timeline import Timeline
from domain.problems import Problem
from domain.records.banking import (
    AccountDetails,
    BankAccount,
    BankAccountEnded,
    DebitedInvoice,
    DebitFailed,
    DebitRequested,
    Mandate,
)
from domain.records.documents import DocumentIssued
from domain.records.labels import VALUE_LABELS
from domain.records.payments import PaymentReceived
from domain.reference import Reference
from domain.text import Text
from projections.invoicing.issued import Issued, key_of, owed
from projections.receivables.open_invoices import OpenInvoices, OpenItem
from projections.statement import replay

LARGEST_DEBIT = 10**10 - 1
"""A bank file has ten digits for it."""
_WORTH_RETRYING = ("no_funds", "stopped_by_collector", "other")


@dataclass(frozen=True, slots=True)
class Collection:
    """One supplier's debit on one day, of the invoices that are due by `due_by`."""

    supplier: str
    collector_code: str
    day: date
    due_by: date = date.max


@dataclass(slots=True)
class Plan:
    """The request's `batch` is left for whoever sees the day's other requests."""

    request: DebitRequested | None = None
    left_out: list[Problem] = field(default_factory=list)


def answer_to(request: DebitRequested, facts: Facts) -> PaymentReceived | DebitFailed | None:
    references = {_reference(request, invoice) for invoice in request.invoices}
    paid = (p for p in facts.of(PaymentReceived) if p.date == request.date and p.reference in references)
    return next(paid, None) or next((failed for failed in facts.of(DebitFailed) if failed.date == request.date), None)


def payments_for(request: DebitRequested, bills: set[date]) -> list[PaymentReceived]:
    """The money came even if a bill has been voided since; then the payment names none."""
    return [
        PaymentReceived(
            contract=request.contract,
            date=request.date,
            amount=invoice.amount,
            bill=invoice.bill if invoice.bill in bills else None,
            supplier_delay=invoice.supplier_delay,
            reference=_reference(request, invoice),
        )
        for invoice in request.invoices
    ]


def accounts_on(facts: Facts, day: date) -> list[BankAccount]:
    """More than one only if several start on the same day. An end on that very day is the previous account's."""
    recorded = [account for account in facts.of(BankAccount) if account.date <= day]
    if not recorded:
        return []
    start = recorded[-1].date
    ends = [end.date for end in facts.of(BankAccountEnded) if start <= end.date <= day]
    if ends and (ends[-1] > start or recorded[0].date == start):
        return []
    return [account for account in recorded if account.date == start]


def plan_debit(
    contract: Contract, documents: Sequence[DocumentIssued], reference: Reference, collection: Collection
) -> Plan:
    facts, plan = contract.facts(), Plan()
    accounts = accounts_on(facts, collection.day)
    items = _not_yet_requested(facts, documents, reference, collection) if accounts else []
    if not items:
        return plan
    account, statement, issued = accounts[0], replay(contract, reference), Issued(documents)
    amounts, invoices = owed(statement), list[DebitedInvoice]()
    for document, item in items:
        reason = _against_the_account(accounts, facts, collection.day)
        if not statement.timeline or any(amounts.get(k, 0) < issued.billed[k] for k in map(key_of, document.lines)):
            reason = Text(
                "the facts no longer bear out its amount; a run issues the credit note",
                "発行後に金額が下がっています。先に請求処理 (run) で訂正してください",
            )
        elif _holder_changed(statement.timeline, account, item.bill or document.date):
            reason = Text(
                "the bank account was recorded under another holder of the contract",
                "振替口座が別の契約名義のときに登録されたものです",
            )
        elif sum(invoice.amount for invoice in invoices) + item.amount > LARGEST_DEBIT:
            reason = Text("a debit has at most ten digits", "振替金額は10桁までです")
        if reason:
            plan.left_out.append(left_out(contract.id, document.number, reason))
        else:
            ours = _late_by_our_choice(facts, document.number, item, collection.day)
            invoices.append(
                DebitedInvoice(number=document.number, amount=item.amount, bill=item.bill, supplier_delay=ours)
            )
    if invoices:
        plan.request = DebitRequested(
            contract=contract.id,
            date=collection.day,
            supplier=collection.supplier,
            collector_code=collection.collector_code,
            batch=1,
            customer_number=account.customer_number or _customer_number(contract.id),
            mandate=_mandate(account, facts),
            invoices=tuple(invoices),
            **{name: getattr(account, name) for name in AccountDetails.model_fields},
        )
    return plan


def left_out(contract: str, numbers: str, reason: Text) -> Problem:
    message = Text(f"{numbers} is left out: {reason.en}", f"{numbers} は依頼しません: {reason.ja}")
    return Problem(message, contract=contract)


def _not_yet_requested(
    facts: Facts, documents: Sequence[DocumentIssued], reference: Reference, collection: Collection
) -> list[tuple[DocumentIssued, OpenItem]]:
    """A request that awaits its result counts as paid."""
    unpaid = OpenInvoices(facts, documents, reference)
    for request in facts.of(DebitRequested):
        for invoice in () if answer_to(request, facts) else request.invoices:
            unpaid.suppose_paid(invoice.amount, invoice.bill, invoice.number)
    return [
        (item.document, item)
        for item in unpaid.items
        if item.document and item.document.supplier == collection.supplier and item.due <= collection.due_by
    ]


def _against_the_account(accounts: Sequence[BankAccount], facts: Facts, day: date) -> Text | None:
    start = accounts[0].date
    if len(accounts) > 1:
        return Text(
            f"several bank accounts start on {start}; void all but one",
            f"{start} 開始の振替口座が複数あります。誤りを取り消してください",
        )
    if any(request.date == day for request in facts.of(DebitRequested)):
        return Text(f"the contract already has a debit on {day}", f"この契約は {day} の振替を依頼済みです")
    for failed in facts.of(DebitFailed):
        if failed.date >= start and failed.cause not in _WORTH_RETRYING:
            cause = VALUE_LABELS[failed.cause]
            return Text(
                f"the debit of {failed.date} failed ({cause.en}); record a bank_account of a later date",
                f"{failed.date} は振替不能（{cause.ja}）でした。それより後の日付で振替口座を登録してください",
            )
    return None


def _holder_changed(timeline: Timeline, account: BankAccount, day: date) -> bool:
    return timeline.customer_on(day) != timeline.customer_on(account.date)


def _late_by_our_choice(facts: Facts, number: str, item: OpenItem, day: date) -> bool:
    """The terms ask no late charge when the supplier debits after the due date. A second try is not its doing."""
    earlier = (invoice for request in facts.of(DebitRequested) for invoice in request.invoices)
    tried = any(invoice.number == number for invoice in earlier)
    return day > item.due and not tried and bool(accounts_on(facts, item.due))


def _mandate(account: BankAccount, facts: Facts) -> Mandate:
    unknown = {failed.date for failed in facts.of(DebitFailed) if failed.cause in ("no_account", "no_mandate")}
    known = [request for request in facts.of(DebitRequested) if request.date not in unknown]
    return "first_debit" if not known else "continuing" if known[-1].account == account.account else "account_changed"


def _customer_number(contract: str) -> str:
    """The contract's id if it is a number, and otherwise twenty digits that it always gives."""
    if contract.isascii() and contract.isdigit() and len(contract) <= 20:
        return contract
    return str(int.from_bytes(hashlib.sha256(contract.encode()).digest()) % 10**20)


def _reference(request: DebitRequested, invoice: DebitedInvoice) -> str:
    return f"{invoice.number} 口座振替 {request.date}"
