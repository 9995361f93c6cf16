"""Moves a contract's spare credit to the account's other invoices."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count
from operator import attrgetter
from typing import cast

from domain.contract.aggregate import Contract
from domain.contract.opening import Prospects
from domain.money import Yen
from domain.records.consequences import CreditMoved, CreditReceived, CreditSent, PayerFollowed
from domain.reference import Reference
from projections.invoicing.addressing import Payers, payer_of
from projections.policies.group import Group
from projections.policies.taking_back import GONE, MOVES, other_half
from projections.receivables.books import Books
from projections.receivables.debts import Allotment, Debt, Lot
from projections.statement import replay

_MOVE = "{} → {} #{}"


def prospects(books: Books, contract: Contract) -> Prospects:
    past = contract.opening.past.prospects if contract.opening else Prospects()
    run_on = [(debt, part) for debt, part in _run_on(books, contract) if part.lot.movable]
    return Prospects(
        max([past.spare_until, *(debt.due for debt, part in run_on if _came_before(part, debt))]),
        max([past.pooled_until, *(debt.due for debt, _ in run_on)]),
        min([past.late_since, *(debt.due for debt in books.debts() for part in debt.paid if part.late)]),
    )


def free_lots(books: Books) -> list[Lot]:
    return [lot for lot in books.allocation.lots if lot.is_money and not lot.held_for]


def moves_named(contract: Contract) -> dict[str, int]:
    """Returns, for each contract with which it has exchanged credit, how many numbers its moves there have taken."""
    earlier = contract.opening.past.moves if contract.opening else {}
    others = {cast(CreditMoved, fact).other for _, fact in contract.placed_facts() if type(fact) in MOVES}
    taken = {fact.reference for _, fact in contract.placed_facts()} if others else set()
    return earlier | {other: _free_number(contract, other, taken) - 1 for other in sorted(others)}


def move_credit(group: Group, reference: Reference, payers: Payers, today: date) -> bool:
    """Gives the most urgent invoice the oldest credit. What an ended contract has left goes to its successor.

    Returns False if that takes more of the past than the contracts' openings carry. The group is then of no use.
    """
    members = _Members(lambda name: _Member(group.contracts[name], reference, payers, today), group.contracts)
    if members.need_their_past(combined=any(record.combined for records in payers.values() for record in records)):
        return False
    # Each move closes a debt or uses up a lot, but may reopen a later debt. The bound only guards that reasoning.
    for _ in range(
        10 + 4 * sum(len(member.wants) + len(member.spare) + len(member.documents) for member in members.of.values())
    ):
        if not (found := members.next_move()):
            return True
        spare, receiver, amount = found
        both = {"date": spare.lot.date, "amount": amount + _begun(group, spare, receiver), "excused": spare.lot.excused}
        sender = group.contracts[spare.contract]
        taken = {record.reference for record in sender.supposed} | {event.record.reference for event in sender.events}
        both["reference"] = _MOVE.format(sender.id, receiver, _free_number(sender, receiver, taken))
        group.add(CreditSent.model_validate({"contract": spare.contract, "other": receiver, **both}))
        group.add(CreditReceived.model_validate({"contract": receiver, "other": spare.contract, **both}))
        members.moved(spare, receiver, amount)
    return not any(contract.opening for contract in group.contracts.values())  # The bound goes by the whole history.


def _free_number(sender: Contract, receiver: str, taken: Collection[str | None]) -> int:
    first = 1 + (sender.opening.past.moves.get(receiver, 0) if sender.opening else 0)
    return next(n for n in count(first) if _MOVE.format(sender.id, receiver, n) not in taken)


def _run_on(books: Books, contract: Contract) -> Iterator[tuple[Debt, Allotment]]:
    """Gives the credit that merely ran on into a debt, unless a document has told the customer so."""
    promised = {document.number for document in contract.documents() if document.credit_applied}
    for debt in (debt for debt in books.debts() if debt.asked and debt.number not in promised):
        for part in debt.paid:
            if not part.aimed and (part.lot.source or _came_before(part, debt)):
                yield debt, part


def _came_before(part: Allotment, debt: Debt) -> bool:
    return bool(debt.asked and part.lot.date < debt.asked)


@dataclass(slots=True, eq=False)
class _Spare:
    contract: str
    payer: Hashable
    lot: Lot
    amount: Yen
    needed_by: date
    """When the debt of its own contract that it would otherwise pay is due."""


@dataclass(slots=True, eq=False)
class _Want:
    """So much of a debt is open or, with a day to be paid `by`, was paid late."""

    contract: str
    payer: Hashable
    due: date
    amount: Yen
    by: date


class _Member:
    """One contract's open invoices and spare credit, each with whose it is."""

    def __init__(self, contract: Contract, reference: Reference, payers: Payers, today: date) -> None:
        self.statement, self.documents, self._payers = replay(contract, reference), contract.documents(), payers
        self.wants, self.spare = list[_Want](), list[_Spare]()
        if not (timeline := self.statement.timeline):
            return
        books = self.statement.account.books
        asked = [debt for debt in books.debts() if debt.invoice]
        wanted = [(debt, sum(part.amount for part in debt.paid if part.late), debt.due) for debt in asked]
        wanted += [(debt, debt.open, date.max) for debt in asked]
        self.wants = [_Want(contract.id, self.payer(x.date), x.due, amount, by) for x, amount, by in wanted if amount]
        spare = [(lot, lot.amount, date.max) for lot in free_lots(books)]
        for debt, part in _run_on(books, contract):
            payer = payer_of(timeline, payers, debt.date, today)
            if _came_before(part, debt) or (payer and payer.combined):
                spare.append((part.lot, part.amount, debt.due))
        self.spare = [
            _Spare(contract.id, self.payer(lot.date), lot, amount, by) for lot, amount, by in spare if lot.movable
        ]

    def payer(self, day: date) -> Hashable:
        """Returns a key for whose money it is.

        Money never moves between suppliers nor, without an account on record, between holders.
        """
        timeline = self.statement.timeline
        assert timeline
        account = timeline.account_on(day)
        holder = None if account in self._payers else "".join(timeline.customer_on(day).split())
        return timeline.edition.supplier, account, holder


class _Members:
    """A group's wants and spare credit, kept in order as credit moves, since an account may have thousands."""

    def __init__(self, replayed: Callable[[str], _Member], names: Iterable[str]) -> None:
        self.of: dict[str, _Member] = {}
        self._replayed, self._wants, self._spare = replayed, list[_Want](), defaultdict[Hashable, list[_Spare]](list)
        for name in names:
            self._replay(name)

    def need_their_past(self, *, combined: bool) -> bool:
        """Tells whether a move might be dated before an opening, or take credit that ran on before one."""
        accounts = [member.statement.account for member in self.of.values()]
        if not (openings := [account.opening for account in accounts if account.opening]):
            return False
        past = [opening.past.prospects for opening in openings]
        due = min([one.late_since for one in past] + [want.due for want in self._wants])
        opened = max(opening.day for opening in openings)
        return (
            any(one.is_spare_for(due, combined=combined) for one in past)
            or any(spare[0].lot.date <= opened for spare in self._spare.values() if spare)
            or any(account.books.advances for account in accounts)
        )

    def next_move(self) -> tuple[_Spare, str, Yen] | None:
        for want in self._wants:
            for spare in self._spare.get(want.payer, ()):
                if spare.lot.date > want.by:
                    break
                if spare.contract != want.contract and spare.needed_by > want.due:
                    return spare, want.contract, min(spare.amount, want.amount)
        return next(filter(None, map(self._left_to, self.of)), None)

    def moved(self, spare: _Spare, receiver: str, amount: Yen) -> None:
        """Takes note that credit has moved.

        A sender whose one free lot of that day is not used up needs no replay: the lot is just so much smaller.
        """
        sender = self.of[spare.contract]
        free = [one for one in sender.spare if one.needed_by == date.max and one.lot.date == spare.lot.date]
        if free == [spare] and amount < spare.amount and not _has_ended(sender):
            spare.amount -= amount
        else:
            self._replay(spare.contract)
        self._replay(receiver)

    def _left_to(self, name: str) -> tuple[_Spare, str, Yen] | None:
        member = self.of[name]
        followed = member.statement.account.facts.first(PayerFollowed) if member.statement.timeline else None
        if (
            followed
            and (before := self.of.get(followed.previous))
            and _has_ended(before)
            and not before.statement.blocked
        ):
            left = (x for x in before.spare if x.needed_by == date.max and x.payer == member.payer(followed.date))
            if (spare := next(left, None)) and (amount := min(spare.amount, before.statement.account.credit)):
                return spare, name, amount
        return None

    def _replay(self, name: str) -> None:
        if old := self.of.get(name):
            for want in old.wants:
                self._wants.remove(want)
            for spare in old.spare:
                self._spare[spare.payer].remove(spare)
        member = self.of[name] = self._replayed(name)
        for want in member.wants:
            insort(self._wants, want, key=attrgetter("due", "contract"))
        for spare in member.spare:
            insort(self._spare[spare.payer], spare, key=attrgetter("lot.date", "contract"))


def _has_ended(member: _Member) -> bool:
    return bool(member.statement.timeline and member.statement.timeline.ended)


def _begun(group: Group, spare: _Spare, receiver: str) -> Yen:
    """Withdraws what this run has already moved of that day's credit, so that it becomes one move. Returns how much."""
    same = spare.lot.date, spare.lot.excused
    for sent in [record for record in group.added.get(spare.contract, ()) if type(record) is CreditSent]:
        if sent.other == receiver and (sent.date, sent.excused) == same and (received := other_half(sent, group)):
            group.withdraw(sent, GONE)
            group.withdraw(received, GONE)
            return sent.amount
    return 0
