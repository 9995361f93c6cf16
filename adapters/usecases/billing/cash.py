"""Cash at the counter: each payment's receipt, and a day's total."""

from collections.abc import Iterator
from datetime import date

from adapters.files.documents.letters.receipt_letter import Receipt
from adapters.store.log import Log
from adapters.usecases import books
from adapters.usecases.office import Office
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.contract.facts import apply_voids
from domain.records.billing.documents import as_numbered
from domain.records.payments import PaymentReceived
from projections.invoicing.addressing import addressee


def of_day(office: Office, day: date | None = None) -> Json:
    """Returns a day's cash.

    `paid_out` is what was refunded or returned in cash, and `total` what the drawer has gained.
    """
    day = day or office.today
    with office.store.reading() as log:
        entries = [entry for entry in books.as_they_stand(log, day, day) if entry.purpose == "cash"]
        contracts = log.contracts(sorted({entry.contract for entry in entries}))
        found = sorted((pair for contract in contracts for pair in _receipts(log, contract)), key=lambda pair: pair[0])
    receipts = [
        {"number": receipt.number, "customer": receipt.to.name}
        | receipt.payment.model_dump(mode="json", include={"contract", "invoice", "amount"})
        for _, receipt in found
        if receipt.payment.date == day
    ]
    came, went = (sum(abs(entry.amount) for entry in entries if entry.amount * sign > 0) for sign in (-1, 1))
    return {"date": day.isoformat(), "receipts": receipts, "received": came, "paid_out": went, "total": came - went}


def numbered(log: Log, number: str) -> Receipt | None:
    """Returns the receipt of that number.

    A receipt's number holds its payment's position. A payment that was voided has none.
    """
    events = log.events_numbered(number := as_numbered(number), "P")
    paying = (log.contract(event.record.contract) for event in events if isinstance(event.record, PaymentReceived))
    return next(
        (receipt for contract in paying for _, receipt in _receipts(log, contract) if receipt.number == number), None
    )


def _receipts(log: Log, contract: Contract) -> Iterator[tuple[int, Receipt]]:
    reference = log.reference()
    if timeline := contract.best_timeline(reference):
        supplier = timeline.edition.supplier
        for position, fact in apply_voids(contract.placed_facts())[0]:
            if isinstance(fact, PaymentReceived) and fact.method == "cash":
                number, to = (
                    f"{reference.prefix_on(supplier, fact.date)}-P{position}",
                    addressee(timeline, {}, fact.date, fact.date),
                )
                yield position, Receipt(number, fact, to, reference.issuer_on(supplier, fact.date))
