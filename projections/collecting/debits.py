"""Decides which invoices to debit, and turns the bank's answer into payments and failures."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from domain.contract import mandates
from domain.contract.aggregate import Contract
from domain.contract.facts import Facts, PlacedFact
from domain.money import Yen
from domain.problems import Problem, overrulable
from domain.records.banking import AccountDetails, BankAccount, DebitedInvoice, DebitRequested, Mandate
from domain.records.billing.documents import DocumentIssued
from domain.records.labels import VALUE_LABELS
from domain.records.payments import PaymentReceived
from domain.reference import Reference
from domain.text import Text
from projections.doubted_payments import NEAR, is_typed
from projections.invoicing.exported import exported, live_documents
from projections.invoicing.issued import Issued, key_of, owed
from projections.statement import Statement, replay

LARGEST_DEBIT = 10**10 - 1
"""A bank file has ten digits for it."""
TOO_LARGE = Text("a debit has at most ten digits", "振替金額は10桁までです")
_IN_DOUBT = Text(
    *overrulable(
        "it may have been requested between the backup and its restoring; read the bank's results first",
        "バックアップから復元までの間に依頼済みかもしれません。先に振替結果を取り込んでください",
    )
)


@dataclass(frozen=True, slots=True)
class Collection:
    """One supplier's debit on one day, of the invoices that are due by `due_by`."""

    supplier: str
    collector_code: str
    day: date
    due_by: date = date.max
    restored_on: date | None = None
    """What arose by then may have been requested between a backup and its restoring."""
    override: str | None = None
    """Why what is in doubt is requested all the same."""
    likely_paid: Mapping[str, str] = field(default_factory=dict)
    """The invoices that a waiting credit could pay, each with that credit."""


@dataclass(frozen=True, slots=True)
class Authority:
    """The mandate under which a contract is debited. `members` are the contracts that share it."""

    accounts: list[BankAccount]
    owner: Contract
    members: list[Facts]
    combined: str | None = None


@dataclass(slots=True)
class Plan:
    """The request's `batch` is left for whoever sees the day's other requests."""

    request: DebitRequested | None = None
    left_out: list[Problem] = field(default_factory=list)


class _Unpaid(NamedTuple):
    document: DocumentIssued
    amount: Yen
    due: date
    bill: date | None


def own_authority(contract: Contract, day: date) -> Authority | None:
    accounts = mandates.accounts_on(facts := contract.facts(), day)
    return Authority(accounts, contract, [facts]) if accounts else None


def shared_authority(
    contracts: Iterable[Contract], reference: Reference, account: str, supplier: str, day: date
) -> Authority | None:
    """Returns the mandate of a combined account, which is the one recorded last on any of its contracts.

    An earlier payer's does not count.
    """
    timelines = ((one, one.best_timeline(reference)) for one in contracts)
    members = [
        (one, its)
        for one, its in timelines
        if its and (its.account_on(day), its.edition.supplier) == (account, supplier)
    ]
    every, found = [timeline.facts for _, timeline in members], []
    for contract, timeline in members:
        accounts = mandates.accounts_on(timeline.facts, day)
        if accounts and timeline.account_on(accounts[0].date) in (account, contract.id):
            position = next((event.position for event in contract.events if event.record is accounts[0]), 0)
            found.append(((position > 0, accounts[0].date, position), Authority(accounts, contract, every, account)))
    return max(found, key=lambda pair: pair[0])[1] if found else None


def will_be_debited(allowed: Authority | None, statement: Statement, day: date) -> bool:
    """Tells whether a request would take the contract's bill of that day."""
    return bool(allowed and not (_unusable(allowed) or _not_theirs(statement, allowed, day)))


def lines(requests: Iterable[DebitRequested]) -> list[list[DebitRequested]]:
    """Groups the requests into the lines of a bank file."""
    found = defaultdict(list)
    for request in requests:
        found[
            request.supplier, request.date, request.batch, request.combined, request.combined or request.contract
        ].append(request)
    return list(found.values())


def as_one(line: Sequence[DebitRequested]) -> DebitRequested:
    return line[0].model_copy(update={"invoices": tuple(invoice for request in line for invoice in request.invoices)})


def payments_for(request: DebitRequested, bills: set[date]) -> list[PaymentReceived]:
    """Returns the payments that a collected request makes.

    The money came even if a bill has been voided since; then the payment names none.
    """
    return [
        PaymentReceived(
            contract=request.contract,
            date=request.date,
            amount=invoice.amount,
            bill=invoice.bill if invoice.bill in bills else None,
            supplier_delay=invoice.supplier_delay,
            method="debit",
            reference=mandates.debit_reference(request, invoice),
        )
        for invoice in request.invoices
    ]


def typed_as(request: DebitRequested, standing: Sequence[PlacedFact]) -> list[PlacedFact]:
    """Returns the payments that a clerk typed for this debit: one of its amount, or one for each of its invoices.

    One that is dated before the debit's day, or that names another way to pay, is never the debit.
    """
    typed = {
        entry: one.amount
        for entry in standing
        if isinstance(one := entry.record, PaymentReceived) and is_typed(one) and one.method in (None, "debit")
        if 0 <= (one.date - request.date).days <= NEAR
    }
    whole = [entry for entry, yen in typed.items() if yen == request.amount][:1]
    return whole or (
        [*typed] if sorted(typed.values()) == sorted(invoice.amount for invoice in request.invoices) else []
    )


def plan_debit(contract: Contract, allowed: Authority, reference: Reference, collection: Collection) -> Plan:
    facts, plan, account = contract.facts(), Plan(), allowed.accounts[0]
    # A request that awaits its result counts as paid.
    awaited = (request for request in facts.of(DebitRequested) if not mandates.answer_to(request, facts))
    statement = replay(
        contract.supposing(payment for request in awaited for payment in payments_for(request, set())), reference
    )
    documents = {one.number: one for one in (*exported(statement.timeline), *statement.account.invoices)}
    amounts, issued = owed(statement), Issued(live_documents(contract, statement.timeline))
    invoices = list[DebitedInvoice]()
    for item in _unpaid(statement, [*documents.values()], collection):
        document, reason = item.document, _unusable(allowed) or _not_now(item, facts, collection)
        if not statement.timeline or any(amounts.get(k, 0) < issued.billed[k] for k in map(key_of, document.lines)):
            reason = Text(
                "the facts no longer bear out its amount; a run issues the credit note",
                "発行後に金額が下がっています。先に請求処理 (run) で訂正してください",
            )
        elif wrong := _not_theirs(statement, allowed, item.bill or document.date):
            reason = wrong
        elif sum(invoice.amount for invoice in invoices) + item.amount > LARGEST_DEBIT:
            reason = TOO_LARGE
        elif not (reason or collection.override) and _may_have_been_requested(document, facts, collection.restored_on):
            reason = _IN_DOUBT
        if reason:
            plan.left_out.append(left_out(contract.id, document.number, reason))
        else:
            ours = _late_by_our_choice(statement, allowed, item, collection.day)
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
            override=collection.override,
            customer_number=mandates.customer_number(account),
            mandate=_mandate(allowed),
            combined=allowed.combined,
            invoices=tuple(invoices),
            **{name: getattr(account, name) for name in AccountDetails.model_fields},
        )
    return plan


def left_out(contract: str, numbers: str, reason: Text) -> Problem:
    message = Text(f"{numbers} is left out: {reason.en}", f"{numbers} は依頼しません: {reason.ja}")
    return Problem(message, contract=contract)


def _unpaid(statement: Statement, documents: Sequence[DocumentIssued], collection: Collection) -> list[_Unpaid]:
    replaced, books, found = {one.replaces for one in documents}, statement.account.books, []
    for document in documents:
        if document.supplier == collection.supplier and not document.cancels and document.number not in replaced:
            debts = [debt for debt in books.debts_of(document.number) if debt.open and debt.due <= collection.due_by]
            if debts:
                bill = next((line.date for line in document.lines if line.kind == "bill"), None)
                found.append(_Unpaid(document, sum(debt.open for debt in debts), min(debt.due for debt in debts), bill))
    return sorted(found, key=lambda item: item.due)


def _may_have_been_requested(document: DocumentIssued, facts: Facts, restored_on: date | None) -> bool:
    """Tells whether a ledger that was lost may have requested this debit.

    The lost ledger may have invoiced whatever had arisen. A request that was overruled has ended the doubt.
    """
    decided = (
        request
        for request in facts.of(DebitRequested)
        if restored_on and request.override and request.date >= restored_on
    )
    return bool(
        restored_on
        and min(line.date for line in document.lines) <= restored_on
        and all(invoice.number != document.number for request in decided for invoice in request.invoices)
    )


def _not_now(item: _Unpaid, facts: Facts, collection: Collection) -> Text | None:
    document, day = item.document, collection.day
    if any(request.date == day for request in facts.of(DebitRequested)):
        return Text(f"the contract already has a debit on {day}", f"この契約は {day} の振替を依頼済みです")
    if credit := collection.likely_paid.get(document.number):
        return Text(
            f"credit {credit} may have paid it; clear that first",
            f"入金 {credit} で支払済みかもしれません。先に消し込んでください",
        )
    if document.debit_on and day < document.debit_on:
        return Text(
            f"it gave {document.debit_on} as the debit's day", f"請求書で振替日を {document.debit_on} と案内しています"
        )
    if document.slip and day <= item.due:
        return Text("it came with a slip, which is not yet overdue", "払込票を発行済みで、まだ支払期限内です")
    return None


def _unusable(allowed: Authority) -> Text | None:
    start = allowed.accounts[0].date
    if len(allowed.accounts) > 1:
        return Text(
            f"several bank accounts start on {start}; void all but one",
            f"{start} 開始の振替口座が複数あります。誤りを取り消してください",
        )
    for member in allowed.members:
        if failed := mandates.lasting_failure(member, allowed.accounts[0]):
            cause = VALUE_LABELS[failed.cause]
            return Text(
                f"the debit of {failed.date} failed ({cause.en}); record a later bank_account on this contract",
                f"{failed.date} は振替不能（{cause.ja}）でした。この契約に、より後の日付で振替口座を登録してください",
            )
    return None


def _not_theirs(statement: Statement, allowed: Authority, day: date) -> Text | None:
    """Returns why the mandate does not cover what arose on that day."""
    timeline, signed = statement.timeline, allowed.accounts[0].date
    assert timeline
    if allowed.combined and timeline.account_on(day) != allowed.combined:
        return Text("it is another account's", "別の請求先あての請求です")
    owner = (
        timeline if allowed.owner.id == statement.contract else allowed.owner.best_timeline(statement.account.reference)
    )
    if not owner or owner.customer_on(day) != owner.customer_on(signed):
        return Text(
            "the bank account was recorded under another holder of the contract",
            "振替口座が別の契約名義のときに登録されたものです",
        )
    if not allowed.combined and not timeline.same_payer(signed, day):
        return Text(
            "the bank account was recorded under another payer", "振替口座が別の請求先のときに登録されたものです"
        )
    return None


def _late_by_our_choice(statement: Statement, allowed: Authority, item: _Unpaid, day: date) -> bool:
    """Tells whether the supplier chose to debit after the due date.

    The terms ask no late charge when the supplier debits after the due date. A second try is not its doing.
    """
    account = statement.account
    earlier = (invoice.number for request in account.facts.of(DebitRequested) for invoice in request.invoices)
    tried = account.demands.first_number(item.document.number) in map(account.demands.first_number, earlier)
    return day > item.due and not tried and any(mandates.accounts_on(facts, item.due) for facts in allowed.members)


def _mandate(allowed: Authority) -> Mandate:
    known = {mandates.last_known_to_the_bank(facts) for facts in allowed.members} - {None}
    return "first_debit" if not known else "continuing" if allowed.accounts[0].account in known else "account_changed"
