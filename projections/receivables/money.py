"""The money that came in and stayed, and the write-offs, as lots."""

from collections.abc import Iterator
from datetime import date

from domain.contract.facts import Facts
from domain.records.consequences import CreditReceived
from domain.records.payments import PaymentReceived, PaymentReturned, WrittenOff
from projections.receivables.debts import Lot
from projections.receivables.demands import Demands


def standing_payments(facts: Facts, until: date = date.max) -> tuple[list[PaymentReceived], list[PaymentReturned]]:
    """Returns the payments that had not bounced by then, and the returns that fit no payment."""
    payments = list(facts.of(PaymentReceived))
    return payments, [returned for returned, payment in _bounced(facts, payments, until) if not payment]


def returned_by(returned: PaymentReturned, facts: Facts) -> PaymentReceived:
    """Returns the payment that a return takes back. It must fit one."""
    return next(
        payment
        for one, payment in _bounced(facts, list(facts.of(PaymentReceived)), date.max)
        if one is returned and payment
    )


def _bounced(
    facts: Facts, payments: list[PaymentReceived], until: date
) -> Iterator[tuple[PaymentReturned, PaymentReceived | None]]:
    """Gives each return with its payment, which it removes from the list."""
    returns = (returned for returned in facts.of(PaymentReturned) if returned.date <= until)
    for returned in sorted(returns, key=lambda record: (record.target is None, record.date)):
        fits = [
            p for p in payments if (p.date, p.amount) == (returned.paid, returned.amount) and p.date <= returned.date
        ]
        if payment := min((p for p in fits if returned.target in (None, p.reference)), key=_order, default=None):
            payments.remove(payment)
        yield returned, payment


def lots(facts: Facts, demands: Demands, until: date) -> list[Lot]:
    """Returns the sums of money, by date. Within a day, those that name something come first."""
    records: list[PaymentReceived | WrittenOff] = [*standing_payments(facts, until)[0], *facts.of(WrittenOff)]
    found = [
        Lot(
            record.date, record.amount, record, demands.target(record), excused=getattr(record, "supplier_delay", False)
        )
        for record in sorted(records, key=_order)
    ]
    moved = sorted(facts.of(CreditReceived), key=lambda one: one.reference)
    found += [Lot(move.date, move.amount, move, excused=move.excused) for move in moved]
    return sorted((lot for lot in found if lot.date <= until), key=lambda lot: (lot.date, not lot.target.items))


def _order(one: PaymentReceived | WrittenOff) -> tuple[object, ...]:
    """Returns a sort key that makes the result independent of the order of arrival."""
    delayed = isinstance(one, PaymentReceived) and one.supplier_delay
    return one.date, one.bill or date.max, one.type, not delayed, one.amount, one.reference or "", one.invoice or ""
