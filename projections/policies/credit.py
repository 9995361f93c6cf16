"""Spare credit pays the account's other invoices, and goes back when the money behind it does."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count

from domain.contract.facts import Facts
from domain.holidays import due_date
from domain.money import Yen
from domain.records.consequences import CreditMoved, CreditReceived, CreditSent, PayerFollowed
from domain.records.documents import DocumentIssued
from domain.records.payments import DueDeferred
from domain.reference import Reference
from projections.invoicing.addressing import Payers, payer_of
from projections.policies.group import Group
from projections.receivables.debts import Debt, Lot
from projections.statement import Statement, replay

MOVES = (CreditSent, CreditReceived)
GONE = "振替の元になった入金や減額がなくなったため (the credit behind it is gone)"


def partners(facts: Facts) -> set[str]:
    """The contracts with which this one has exchanged credit."""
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
        if other := _other_half(move, group):
            if through_no_fault and reversed_on:
                for deferral in _deferrals(other, replay(group.contracts[other.contract], reference), reversed_on):
                    group.add(deferral)
            group.withdraw(other, GONE)
            waiting.append(other.contract)
        group.withdraw(move, GONE)
        waiting.append(move.contract)


def move_credit(group: Group, reference: Reference, payers: Payers, today: date) -> None:
    """The most urgent invoice takes the oldest credit. What an ended contract has left goes to its successor."""
    members = {
        name: _Member(replay(contract, reference), contract.documents(), payers, today)
        for name, contract in group.contracts.items()
    }
    # Each move closes a debt or uses up a lot, but may reopen a later debt. The bound only guards that reasoning.
    for _ in range(
        10 + 4 * sum(len(member.wants) + len(member.spare) + len(member.documents) for member in members.values())
    ):
        if not (found := _next_move(members)):
            return
        spare, receiver, amount = found
        amount += _begun(group, spare, receiver)
        taken = {entry.record.reference for entry in group.contracts[spare.contract].entries()}
        names = (f"{spare.contract} → {receiver} #{n}" for n in count(1))
        both = {"date": spare.lot.date, "amount": amount, "excused": spare.lot.excused}
        both["reference"] = next(name for name in names if name not in taken)
        group.add(CreditSent.model_validate({"contract": spare.contract, "other": receiver, **both}))
        group.add(CreditReceived.model_validate({"contract": receiver, "other": spare.contract, **both}))
        for name in (spare.contract, receiver):
            contract = group.contracts[name]
            members[name] = _Member(replay(contract, reference), contract.documents(), payers, today)


@dataclass(frozen=True, slots=True)
class _Spare:
    contract: str
    payer: Hashable
    lot: Lot
    amount: Yen
    needed_by: date
    """When the debt of its own contract that it would otherwise pay is due."""


@dataclass(frozen=True, slots=True)
class _Want:
    """So much of a debt is open or, with a day to be paid `by`, was paid late."""

    debt: Debt
    amount: Yen
    by: date = date.max


class _Member:
    """One contract's open invoices and spare credit, each with whose it is."""

    def __init__(self, statement: Statement, documents: list[DocumentIssued], payers: Payers, today: date) -> None:
        self.statement, self.documents, self._payers, self._today = statement, documents, payers, today
        books = statement.account.books
        asked = [debt for debt in books.debts() if debt.invoice and statement.timeline]
        late = (_Want(debt, sum(part.amount for part in debt.paid if part.late), debt.due) for debt in asked)
        self.wants = [want for want in (*late, *(_Want(debt, debt.open) for debt in asked)) if want.amount]
        free = [(lot, lot.amount, date.max) for lot in books.allocation.lots if lot.is_money and not lot.held_for]
        self.spare = [
            _Spare(statement.contract, self.payer(lot.date), lot, amount, needed_by)
            for lot, amount, needed_by in (*free, *self._carried())
            if lot.movable and statement.timeline
        ]

    def payer(self, day: date) -> Hashable:
        """Money never moves between suppliers nor, without an account on record, between holders."""
        timeline = self.statement.timeline
        assert timeline
        account = timeline.account_on(day)
        holder = None if account in self._payers else "".join(timeline.customer_on(day).split())
        return timeline.edition.supplier, account, holder

    def _carried(self) -> Iterator[tuple[Lot, Yen, date]]:
        """Credit that merely ran on into a later debt, unless a document has told the customer so."""
        timeline, promised = self.statement.timeline, {one.number for one in self.documents if one.credit_applied}
        for debt in self.statement.account.books.debts() if timeline else ():
            for part in debt.paid:
                if timeline and not part.aimed and debt.asked and debt.number not in promised:
                    payer = payer_of(timeline, self._payers, debt.date, self._today)
                    if part.lot.date < debt.asked or (payer and payer.combined and part.lot.source):
                        yield part.lot, part.amount, debt.due


def _next_move(members: dict[str, _Member]) -> tuple[_Spare, str, Yen] | None:
    spares = sorted(
        (one for member in members.values() for one in member.spare), key=lambda one: (one.lot.date, one.contract)
    )
    wants = [(want, name) for name, member in members.items() for want in member.wants] if spares else []
    for want, name in sorted(wants, key=lambda pair: (pair[0].debt.due, pair[1])):
        payer = members[name].payer(want.debt.date)
        for spare in spares:
            if (
                spare.contract != name
                and spare.payer == payer
                and spare.needed_by > want.debt.due
                and spare.lot.date <= want.by
            ):
                return spare, name, min(spare.amount, want.amount)
    for name, member in members.items():
        followed = member.statement.account.facts.first(PayerFollowed)
        before = members.get(followed.previous) if followed and member.statement.timeline else None
        if (
            followed
            and before
            and (ended := before.statement.timeline)
            and ended.ended
            and not before.statement.blocked
        ):
            left = (
                one for one in before.spare if one.needed_by == date.max and one.payer == member.payer(followed.date)
            )
            if (spare_left := next(left, None)) and (amount := min(spare_left.amount, before.statement.account.credit)):
                return spare_left, name, amount
    return None


def _begun(group: Group, spare: _Spare, receiver: str) -> Yen:
    """Withdraws what this run has already moved of that day's credit, so that it becomes one move. Returns how much."""
    same = receiver, spare.lot.date, spare.lot.excused
    for sent in [one for one in group.added.get(spare.contract, ()) if isinstance(one, CreditSent)]:
        if (sent.other, sent.date, sent.excused) == same and (received := _other_half(sent, group)):
            group.withdraw(sent, GONE)
            group.withdraw(received, GONE)
            return sent.amount
    return 0


def _unfounded(statement: Statement, group: Group, *, reversals: bool) -> Iterator[tuple[CreditMoved, bool]]:
    """Each with whether it is only because a credit note was reversed."""
    facts, gone = statement.account.facts, not statement.timeline and not statement.blocked
    for kind in MOVES:
        for move in facts.of(kind):
            if gone or (_is_seen(move, group) and not _other_half(move, group)):
                yield move, False
    for sent, debt in statement.account.books.sent:
        if _is_seen(sent, group) and (debt.open or (reversals and not all(part.lot.movable for part in debt.paid))):
            yield sent, not debt.open


def _is_seen(move: CreditMoved, group: Group) -> bool:
    """Whether the group would have its other half, if there were one."""
    other = group.contracts.get(move.other)
    return other is not None and not (other.boundary and move.date <= other.boundary.until)


def _other_half(move: CreditMoved, group: Group) -> CreditMoved | None:
    if move.other not in group.contracts:
        return None
    facts, same = group.contracts[move.other].facts(), (move.contract, move.date, move.amount, move.reference)
    halves = facts.of(CreditReceived) if isinstance(move, CreditSent) else facts.of(CreditSent)
    return next((one for one in halves if (one.other, one.date, one.amount, one.reference) == same), None)


def _deferrals(received: CreditMoved, statement: Statement, today: date) -> Iterator[DueDeferred]:
    def share(debt: Debt) -> Yen:
        return sum(part.amount for part in debt.paid if part.lot.source is received)

    for debt in statement.account.books.debts():
        if debt.kind == "bill" and share(debt) and statement.timeline:
            due = due_date(today, statement.timeline.edition.due.days)
            yield DueDeferred(contract=received.contract, date=debt.date, due=due, above=max(debt.top - share(debt), 0))
