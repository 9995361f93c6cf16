"""口座振替: which bank account may be debited, and what became of each request."""

import hashlib
from datetime import date
from typing import Any

from domain.contract.facts import Facts
from domain.records.banking import BankAccount, BankAccountEnded, DebitedInvoice, DebitFailed, DebitRequested
from domain.records.consequences import PayerFollowed
from domain.records.payments import PaymentReceived

_WORTH_RETRYING = ("no_funds", "stopped_by_collector", "other")
DEBITED_ON = " 口座振替 "


def accounts_on(facts: Facts, day: date) -> list[BankAccount]:
    """Returns the mandates in force on that day.

    There are several only if they start on the same day. An end on that very day is the previous account's.
    """
    recorded = [account for account in facts.of(BankAccount) if account.date <= day] or _followed(facts, day)
    if not recorded:
        return []
    start = recorded[-1].date
    ends = [end.date for end in facts.of(BankAccountEnded) if start <= end.date <= day]
    if ends and (ends[-1] > start or recorded[0].date == start):
        return []
    return [account for account in recorded if account.date == start]


def lasting_failure(facts: Facts, account: BankAccount) -> DebitFailed | None:
    """Returns a failure after which there is no point in asking under this mandate again."""
    failures = facts.of(DebitFailed)
    return next(
        (failure for failure in failures if failure.date >= account.date and failure.cause not in _WORTH_RETRYING), None
    )


def recognised_requests(facts: Facts) -> list[DebitRequested]:
    unknown = {failed.date for failed in facts.of(DebitFailed) if failed.cause in ("no_account", "no_mandate")}
    return [request for request in facts.of(DebitRequested) if request.date not in unknown]


def last_known_to_the_bank(facts: Facts) -> tuple[str, ...] | None:
    """Returns the bank account of the last request that the bank recognised."""
    if known := recognised_requests(facts):
        return known[-1].account
    followed = facts.first(PayerFollowed)
    return followed.mandate.account if followed and followed.mandate and followed.debited else None


def customer_number(account: BankAccount) -> str:
    """Returns the mandate's own, else the contract's id if it is a number, else twenty digits that the id
    always gives."""
    contract = account.contract
    if account.customer_number or (contract.isascii() and contract.isdigit() and len(contract) <= 20):
        return account.customer_number or contract
    return str(int.from_bytes(hashlib.sha256(contract.encode()).digest()) % 10**20)


def answer_to(request: DebitRequested, facts: Facts) -> PaymentReceived | DebitFailed | None:
    references = {debit_reference(request, invoice) for invoice in request.invoices}
    paid = (p for p in facts.of(PaymentReceived) if p.date == request.date and p.reference in references)
    return next(paid, None) or next((failed for failed in facts.of(DebitFailed) if failed.date == request.date), None)


def debit_reference(request: DebitRequested, invoice: DebitedInvoice) -> str:
    return f"{invoice.number}{DEBITED_ON}{request.date}"


def is_debit(payment: PaymentReceived) -> bool:
    return DEBITED_ON in (payment.reference or "")


def _followed(facts: Facts, day: date) -> list[BankAccount]:
    followed = facts.first(PayerFollowed)
    if not followed or not followed.mandate or followed.date > day:
        return []
    own: dict[str, Any] = {
        "contract": followed.contract,
        "date": followed.date,
        "customer_number": followed.customer_number,
    }
    return [BankAccount.model_construct(**vars(followed.mandate), **own)]
