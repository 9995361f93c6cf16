"""Takes a move of credit back when the money behind it goes."""

from collections.abc import Iterator
from datetime import date

from domain.contract.facts import Facts
from domain.money import Yen
from domain.records.consequences import CreditMoved, CreditReceived, CreditSent
from domain.records.payments import DueDeferred
from domain.reference import Reference
from projections.policies.group import Group
from projections.receivables.debts import Debt
from projections.statement import Statement, replay

MOVES = (CreditSent, CreditReceived)
GONE = "振替の元になった入金や減額がなくなったため (the credit behind it is gone)"


def partners(facts: Facts) -> set[str]:
    """Returns the contracts with which this one has exchanged credit."""
    return {move.other for kind in MOVES for move in facts.of(kind)}


def take_back(group: Group, reference: Reference, *, reversed_on: date | None = None) -> None:
    """Undoes each move that has lost its money or its other half. The group holds both halves' contracts.

    A run passes `reversed_on`, the day on which it issues debit notes. Then credit from a note that is reversed goes
    back too, and what it had paid is not late before those notes are.
    """
    waiting = [name for name, contract in group.contracts.items() if contract.has(MOVES)]
    while waiting:
        statement = replay(group.contracts[waiting.pop()], reference)
        if not (found := next(_unfounded(statement, group, reversals=reversed_on is not None), None)):
            continue
        move, through_no_fault = found
        if other := other_half(move, group):
            if through_no_fault and reversed_on:
                for deferral in _deferrals(other, replay(group.contracts[other.contract], reference), reversed_on):
                    group.add(deferral)
            group.withdraw(other, GONE)
            waiting.append(other.contract)
        group.withdraw(move, GONE)
        waiting.append(move.contract)


def _unfounded(statement: Statement, group: Group, *, reversals: bool) -> Iterator[tuple[CreditMoved, bool]]:
    """Gives the moves of credit that have lost their ground, each with whether that is only because a credit note was
    reversed.
    """
    facts, gone = statement.account.facts, not statement.timeline and not statement.blocked
    for kind in MOVES:
        for move in facts.of(kind):
            if gone or (_is_seen(move, group) and not other_half(move, group)):
                yield move, False
    for sent, debt in statement.account.books.sent:
        if _is_seen(sent, group) and (debt.open or (reversals and not all(part.lot.movable for part in debt.paid))):
            yield sent, not debt.open


def _is_seen(move: CreditMoved, group: Group) -> bool:
    """Tells whether the group would hold the move's other half, if there were one."""
    other = group.contracts.get(move.other)
    return other is not None and not (other.opening and move.date <= other.opening.day)


def other_half(move: CreditMoved, group: Group) -> CreditMoved | None:
    if move.other not in group.contracts:
        return None
    facts, same = group.contracts[move.other].facts(), (move.contract, move.date, move.amount)
    halves = facts.of(CreditReceived) if isinstance(move, CreditSent) else facts.of(CreditSent)
    named = (half for half in halves if half.reference == move.reference)
    return next((one for one in named if (one.other, one.date, one.amount) == same), None)


def _deferrals(received: CreditMoved, statement: Statement, today: date) -> Iterator[DueDeferred]:
    def share(debt: Debt) -> Yen:
        return sum(part.amount for part in debt.paid if part.lot.source is received)

    for debt in statement.account.books.debts():
        if debt.kind == "bill" and share(debt) and statement.timeline:
            due = statement.timeline.edition.due.after(today)
            yield DueDeferred(contract=received.contract, date=debt.date, due=due, above=max(debt.top - share(debt), 0))
