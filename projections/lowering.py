"""By how much some records lower what a contract owes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from domain.contract.aggregate import Contract
from domain.money import Yen
from domain.records.agreement import Cancelled, at_fault
from domain.records.base import Record
from domain.records.consequences import CreditReceived
from domain.records.payments import PaymentReceived, Refunded, WrittenOff
from domain.reference import Reference
from projections.statement import Statement, replay


def lowered(before: Statement, after: Statement) -> Yen:
    """A rise makes up for a fall only among charges of one kind, or among bills between which gas has moved."""
    old, new = ({bill.item: bill for bill in one.bills} for one in (before, after))
    same = {item for item in old.keys() & new.keys() if old[item].period.usage == new[item].period.usage}
    moved = [sum(bill.amount for item, bill in bills.items() if item not in same) for bills in (old, new)]
    (live, forgone), (still_live, now_forgone) = _charges(before), _charges(after)
    charges = (live - still_live) | (now_forgone - forgone)
    return (
        sum(max(old[item].amount - new[item].amount, 0) for item in same)
        + max(moved[0] - moved[1], 0)
        + charges.total()
    )


def given_away(after: Contract, records: Sequence[Record], reference: Reference) -> Yen:
    """What no comparison of statements shows: money let go, and the settlement that a cancellation's grounds avoid."""
    total = sum(one.amount for one in records if isinstance(one, WrittenOff | Refunded | CreditReceived))
    total += sum(one.fee for one in records if isinstance(one, PaymentReceived))
    for ending in (
        one for one in records if isinstance(one, Cancelled) and not at_fault(one) and one.reason != "expiry"
    ):
        if timeline := after.best_timeline(reference):
            # A notice has no reading yet. Its settlement hardly rests on one, so the last index stands in.
            last = timeline.periods[-1].closing_index if timeline.periods else timeline.application.index
            read = {} if timeline.ended else {"index": last}
            blamed, as_given = (
                replay(
                    replace(
                        after,
                        supposed=[
                            ending.model_copy(update=read | grounds) if one is ending else one for one in after.supposed
                        ],
                    ),
                    reference,
                )
                for grounds in ({"reason": "customer_request", "unavoidable": False}, {})
            )
            total += (_charges(blamed)[0] - _charges(as_given)[0]).total()
    return total


def _charges(statement: Statement) -> tuple[Counter[str], Counter[str]]:
    """By kind: what is or may become due, and what the supplier has waived or agreed away."""
    live, forgone = Counter[str](), Counter[str]()
    for charge in statement.charges:
        amount = charge.amount or 0
        (forgone if charge.status == "waived" else live)[charge.kind] += amount
        forgone[charge.kind] += max((charge.computed or amount) - amount, 0)
    return live, forgone
