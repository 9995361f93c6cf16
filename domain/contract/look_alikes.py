"""A payment that may be one already recorded by another way: by hand, and then from the bank's file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from domain.contract.facts import Entry
from domain.contract.mandates import is_debit
from domain.problems import Problem, problem
from domain.records.base import Fact
from domain.records.payments import PaymentReceived, PaymentReturned
from domain.records.transfers import transfer_of

NEAR = 10
"""Days. A clerk may type the day on which she saw the money, and not the bank's."""


def look_alikes(standing: Iterable[Entry], new: Sequence[Fact]) -> Iterator[Problem]:
    """`standing` includes the `new` records."""
    fresh, by_amount, bounced = {id(record) for record in new}, defaultdict(list), set()
    for _, record in standing:
        if isinstance(record, PaymentReceived):
            by_amount[record.amount].append(record)
        elif isinstance(record, PaymentReturned):
            bounced.add((record.paid, record.amount))
    for amount, equal in by_amount.items():
        known = [one for one in equal if id(one) not in fresh and (one.date, amount) not in bounced]
        for payment in (one for one in equal if id(one) in fresh):
            if other := next((other for other in known if _alike(payment, other)), None):
                name = f"{other.date}, {other.reference}" if other.reference else other.date
                en = f"{amount:,} yen looks like the payment already recorded ({name}); if they are the same, void one"
                ja = (
                    f"{amount:,} 円は記録済みの入金（{name}）と同じかもしれません。同じであれば一方を取り消してください"
                )
                yield problem(payment, en, ja, other, field="amount")


def _alike(one: PaymentReceived, other: PaymentReceived) -> bool:
    if transfer_of(one.reference) and transfer_of(other.reference):
        return False  # The bank has reported both.
    if one.invoice and other.invoice:
        return one.invoice == other.invoice
    if one.bill and other.bill and (one.bill != other.bill or is_debit(one) != is_debit(other)):
        return one.bill == other.bill
    told_apart = one.reference and other.reference and _way(one) == _way(other)
    return abs((one.date - other.date).days) <= NEAR and not told_apart


def _way(payment: PaymentReceived) -> tuple[bool, bool]:
    return is_debit(payment), bool(transfer_of(payment.reference))
