"""By how much some records lower what a contract owes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from domain.contract.aggregate import Contract
from domain.contract.takeover import OldBalance, old_items
from domain.money import Yen
from domain.months import month_of
from domain.records.agreement import Cancelled, at_fault
from domain.records.banking import DebitFailed, DebitRequested
from domain.records.base import Fact, Record
from domain.records.consequences import Consequence, CreditReceived
from domain.records.payments import PaymentReceived, Refunded, WrittenOff
from domain.records.supply import MeterRead, PeakRecorded
from domain.reference import Reference
from projections.forecast import readings_beside
from projections.statement import Statement, replay

_ROUTINE = MeterRead | PeakRecorded | PaymentReceived | DebitRequested | DebitFailed | Consequence
"""They are most of a history, and nobody lowers a bill in steps by them."""


def lowered(before: Statement, after: Statement) -> Yen:
    """Returns by how many yen the records lower what is owed.

    A rise makes up for a fall only among charges of one kind, or among bills between which gas has moved.
    """
    old, new = ({bill.item: bill for bill in statement.bills} for statement in (before, after))
    same = {item for item in old.keys() & new.keys() if old[item].period.usage == new[item].period.usage}
    moved = [sum(bill.amount for item, bill in bills.items() if item not in same) for bills in (old, new)]
    (live, forgone), (still_live, now_forgone) = _charges(before), _charges(after)
    charges = (live - still_live) | (now_forgone - forgone)
    return (
        sum(max(old[item].amount - new[item].amount, 0) for item in same)
        + max(moved[0] - moved[1], 0)
        + charges.total()
        + max(_old_debts(before) - _old_debts(after), 0)
    )


def _old_debts(statement: Statement) -> Yen:
    return sum(item.unpaid or 0 for item in old_items(statement.account.facts))


def given_away(after: Contract, records: Sequence[Record], reference: Reference) -> Yen:
    """Returns the yen that no comparison of statements shows: money that is let go, and a settlement that a
    cancellation's grounds avoid.
    """
    total = sum(_written_off(record) + _paid_out(record) for record in records)
    total += sum(record.amount for record in records if isinstance(record, CreditReceived))
    total += sum(record.credit for record in records if isinstance(record, OldBalance))
    for ending in (
        record
        for record in records
        if isinstance(record, Cancelled) and not at_fault(record) and record.reason != "expiry"
    ):
        if timeline := after.best_timeline(reference):
            # A notice has no reading yet. Its settlement hardly rests on one, so the last index stands in.
            read = {} if timeline.ended else {"index": timeline.last_index()[1]}
            after = after.supposing(readings_beside(timeline, ending.date))
            blamed, as_given = (
                replay(
                    replace(
                        after,
                        supposed=[
                            ending.model_copy(update=read | grounds) if record is ending else record
                            for record in after.supposed
                        ],
                    ),
                    reference,
                )
                for grounds in ({"reason": "customer_request", "unavoidable": False}, {})
            )
            total += (_charges(blamed)[0] - _charges(as_given)[0]).total()
    return total


def lowered_earlier(whole: Contract, records: Sequence[Record], reference: Reference) -> Yen:
    """Returns by how much earlier commands lowered what these records lower, since an approver last saw it.

    `whole` is the contract with all its history, and without the new records.
    """
    before, after = replay(whole, reference), replay(whole.supposing(records), reference)
    items, total = (_standing(before) - _standing(after)).keys(), _paid_out_earlier(whole, records)
    commands = [[*events] for _, events in groupby(whole.events, key=lambda event: event.recorded_at)]
    for events in reversed(commands[1:]) if items else ():
        if not all(isinstance(event.record, _ROUTINE) for event in events):
            was, became = (replay(whole.at(at), reference) for at in (events[0].position - 1, events[-1].position))
            fall = sum(yen for item, yen in (_standing(was) - _standing(became)).items() if item in items)
            if fall and events[0].approved_by:
                break
            total += min(fall, lowered(was, became) + sum(_written_off(event.record) for event in events))
    return total


def _paid_out_earlier(whole: Contract, records: Sequence[Record]) -> Yen:
    """Refunds and fees belong to no bill, so they add up within their month."""
    months = {month_of(record.date) for record in records if isinstance(record, Fact) and _paid_out(record)}
    unapproved = {id(event.record) for event in whole.events if not event.approved_by}
    return sum(_paid_out(fact) for fact in whole.facts() if id(fact) in unapproved and month_of(fact.date) in months)


def _paid_out(record: Record) -> Yen:
    if isinstance(record, PaymentReceived):
        return record.fee
    return record.amount if isinstance(record, Refunded) else 0


def _written_off(record: Record) -> Yen:
    return record.amount if isinstance(record, WrittenOff) else 0


def _standing(statement: Statement) -> Counter[str]:
    """Returns each bill and charge, less what is waived or written off."""
    amounts = Counter({debt.item: debt.open for debt in statement.account.entries.taken_over})
    amounts.update({bill.item: bill.amount for bill in statement.bills})
    amounts.update({charge.item: charge.amount or 0 for charge in statement.charges if charge.status != "waived"})
    for loss in statement.account.losses:
        amounts[loss.debt.item] -= 0 if loss.recovery else loss.amount
    return amounts


def _charges(statement: Statement) -> tuple[Counter[str], Counter[str]]:
    """Adds up, by kind, what is or may become due, and what the supplier has waived or agreed away."""
    live, forgone = Counter[str](), Counter[str]()
    for charge in statement.charges:
        amount = charge.amount or 0
        (forgone if charge.status == "waived" else live)[charge.kind] += amount
        forgone[charge.kind] += max((charge.computed or amount) - amount, 0)
    return live, forgone
