"""Finds new payments that may be recorded already, or that are far above what is owed.

One that was typed is doubted. One that the bank reported did arrive, so it is recorded, with a warning.
"""

from collections.abc import Callable, Sequence

from domain.contract.mandates import is_debit
from domain.events import Decision
from domain.money import Yen
from domain.problems import doubt, problem
from domain.records.base import Record
from domain.records.collecting.transfers import transfer_of
from domain.records.payments import SLIP_REFERENCE, PaymentReceived, PaymentReturned
from projections.receivables.demands import Demands
from projections.statement import Statement

NEAR = 10
"""Days. A clerk may type the day on which she saw the money, and not the bank's."""
FAR_ABOVE, LEAST_EXCESS = 3, 10_000


def check_payments(statement: Statement, records: Sequence[Record], owed_elsewhere: Callable[[], Yen]) -> Decision:
    """Doubts the new payments that look repeated or far too large.

    `statement` counts the new records. `owed_elsewhere` gives what the account's other contracts owe.
    """
    found, new = Decision(), [record for record in records if type(record) is PaymentReceived]
    if not new:
        return found
    facts, fresh = statement.account.facts, {id(payment) for payment in new}
    bounced = {(returned.paid, returned.amount) for returned in facts.of(PaymentReturned)}
    standing = [one for one in facts.of(PaymentReceived) if (one.date, one.amount) not in bounced]
    seen = [payment for payment in standing if id(payment) not in fresh]
    for payment in new:
        typed, amount = is_typed(payment), payment.amount
        equal = [other for other in seen if other.amount == amount]
        repeated = typed and next(
            (other for other in equal if _repeats(payment, other, statement.account.demands)), None
        )
        if other := repeated or next((one for one in equal if id(one) not in fresh and _alike(payment, one)), None):
            name = f"{other.date}, {other.reference}" if other.reference else other.date
            en = f"{amount:,} yen looks like the payment already recorded ({name})"
            ja = f"{amount:,} 円は記録済みの入金（{name}）と同じかもしれません"
            if repeated or (typed and payment.reference in (None, other.reference) and statement.account.balance < 0):
                en, ja = (
                    f"{en}, and a second one needs its own reference",
                    f"{ja}。別の入金には別の reference が必要です",
                )
                found.doubts.append(doubt(payment, en, ja, other))
            else:
                en, ja = f"{en}; if they are the same, void one", f"{ja}。同じであれば一方を取り消してください"
                found.warnings.append(problem(payment, en, ja, other, field="amount"))
        elif _is_far_above(amount, statement, 0) and _is_far_above(amount, statement, owed_elsewhere()):
            owed = max(statement.account.balance + amount, 0)
            en = f"{amount:,} yen is far above the {owed:,} that this contract owes"
            ja = f"入金 {amount:,} 円が、この契約の未収 {owed:,} 円を大きく上回っています"
            if typed:
                found.doubts.append(doubt(payment, en, ja))
            else:
                found.warnings.append(problem(payment, en, ja, field="amount"))
        seen += [payment] if (payment.date, amount) not in bounced else []
    return found


def _is_far_above(amount: Yen, statement: Statement, owed_elsewhere: Yen) -> bool:
    """Tells whether a payment is far above what is owed.

    A payment may come before its reading, so the last bill is a measure too.
    """
    last_bill = statement.bills[-1].amount if statement.bills else statement.account.past.last_bill
    usual = max(statement.account.balance + amount, last_bill, 0) + owed_elsewhere
    return not statement.blocked and amount > max(usual * FAR_ABOVE, usual + LEAST_EXCESS)


def is_typed(payment: PaymentReceived) -> bool:
    return not any(_way(payment))


def _repeats(payment: PaymentReceived, other: PaymentReceived, demands: Demands) -> bool:
    if payment.reference not in (None, other.reference):
        return False
    return not set(demands.target(payment).items).isdisjoint(demands.target(other).items)


def _alike(one: PaymentReceived, other: PaymentReceived) -> bool:
    if transfer_of(one.reference) and transfer_of(other.reference):
        return False  # The bank has reported both.
    if is_debit(one) != is_debit(other) and is_debit(max(one, other, key=lambda x: (x.date, not is_debit(x)))):
        return False  # What was paid before a debit's day is not that debit.
    if one.invoice and other.invoice:
        return one.invoice == other.invoice
    if one.bill and other.bill and (one.bill != other.bill or is_debit(one) != is_debit(other)):
        return one.bill == other.bill
    told_apart = one.reference and other.reference not in (None, one.reference) and _way(one) == _way(other)
    return abs((one.date - other.date).days) <= NEAR and not told_apart


def _way(payment: PaymentReceived) -> tuple[bool, bool, bool]:
    """Tells whether a debit's result, a statement or an agent reported it."""
    return is_debit(payment), bool(transfer_of(payment.reference)), (payment.reference or "").startswith(SLIP_REFERENCE)
