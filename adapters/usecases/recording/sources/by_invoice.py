"""A payment or write-off that names only its invoice finds its contract here."""

from sqlalchemy import select

from adapters.store import schema
from adapters.store.collecting.letters import Listed, listed_by
from adapters.store.log import Log
from domain.problems import Problem, Refused
from domain.records.base import Fact
from domain.records.billing.documents import as_numbered
from domain.records.parsing import quoted
from domain.records.payments import BY_INVOICE, PaymentReceived, WrittenOff
from domain.text import Text

Paying = PaymentReceived | WrittenOff


def with_contract(log: Log, fact: Fact) -> list[Fact]:
    """Gives a record its invoice's contract.

    One that names a covering statement or a letter becomes one for each of its invoices.
    """
    if not isinstance(fact, Paying) or not fact.invoice:
        return [fact]
    number, d = as_numbered(fact.invoice), schema.invoices.c
    if listed := listed_by(log, number):
        return _split(fact, number, listed)
    contract = (
        log.connection.scalar(select(d.contract).where(d.number == number))
        if fact.contract == BY_INVOICE
        else fact.contract
    )
    if not contract:
        message = Text(
            f"there is no invoice {quoted(number)}; one that another ledger issued needs its contract too",
            f"請求書 {quoted(number)} はありません。別の台帳の請求書なら契約番号も必要です",
        )
        raise Refused(Problem(message, "invoice", record_type=fact.type))
    return [fact.model_copy(update={"contract": contract, "invoice": number})]


def _split(record: Paying, number: str, listed: list[Listed]) -> list[Fact]:
    """Splits a payment over a paper's invoices.

    Each takes what the paper showed as open. The rest goes to the first contract, whose credit a run moves.
    """
    parts, left = list[Fact](), record.amount
    for document in listed:
        if amount := min(left, document.open):
            parts.append(
                record.model_copy(update={"contract": document.contract, "invoice": document.number, "amount": amount})
            )
            left -= amount
    rest = {"contract": listed[0].contract, "invoice": None, "amount": left}
    return [*parts, record.model_copy(update=rest | {"reference": record.reference or number})] if left else parts
