"""Works out what a contract owes. Payments go to invoiced debts first, and then to those not yet invoiced."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import cast

from domain.contract.facts import Facts
from domain.contract.opening import Past
from domain.contract.takeover import old_credits
from domain.money import Yen
from domain.records.billing.documents import DocumentIssued
from domain.records.consequences import CreditReceived, CreditSent
from domain.records.payments import DueDeferred, PaymentReceived, Refunded, WrittenOff
from domain.reference import Reference
from projections.pricing import Pricing
from projections.receivables.books import Books, Entries
from projections.receivables.debts import Debt, Loss, Lot, Owed
from projections.receivables.demands import Demands, deferred
from projections.receivables.lateness import Liable
from projections.receivables.money import standing_payments
from projections.receivables.old_invoices import old_debts, old_invoices
from projections.results import Charge

_NO_PAST = Past.model_construct()


def owed_of(charge: Charge) -> Owed:
    assert charge.due
    return Owed(charge.item, charge.kind, charge.arose or charge.date, charge.due, charge.owed, charge.edition)


class Account:
    """A debt that was invoiced is owed as its document says, and one that was not as the facts say."""

    def __init__(
        self,
        facts: Facts,
        documents: Sequence[DocumentIssued],
        reference: Reference,
        *,
        owed: Sequence[Owed] = (),
        blocked: Sequence[date] = (),
        pricing: Pricing | None = None,
    ) -> None:
        opening = pricing.timeline.opening if pricing else None
        earlier = [] if opening else list(old_debts(facts, reference))
        credits = [] if opening else [(record.date, record.credit) for record in old_credits(facts)]
        bills = {one.item: Liable(one.amount, one.edition) for one in owed if one.kind == "bill"}
        bills |= {debt.item: Liable(debt.open, edition) for debt, edition in earlier if debt.kind == "bill"}
        if pricing and opening:
            bills |= {bill.item: Liable(bill.amount, pricing.edition_on(bill.edition)) for bill in opening.items.bills}
        self.facts, self.documents, self.reference, self.opening = facts, documents, reference, opening
        self.past = opening.past if opening else _NO_PAST
        self.old_invoices = old_invoices(facts, reference, pricing.timeline if pricing else None)
        self.demands = Demands(facts, documents, opening.day if opening else date.min, self.old_invoices)
        self._owed, live = {one.item: one for one in owed}, pricing.timeline.live if pricing else facts
        self.entries = Entries(
            live, self.demands, [debt for debt, _ in earlier], credits, self._owed, bills, blocked, pricing
        )
        self._books = Books(self.entries)
        self._allocation, self._billed = self._books.allocation, self._books.billed
        if (
            not self._allocation.lots
            and all(self._billed[one.item] <= one.amount for one in owed)
            and self._billed.keys() <= self._owed.keys()
        ):
            # Nothing below will take from a debt that was invoiced, so the books can stay as they are.
            self.books, self._allocation = self._books, self._allocation.fork()
        self._first_blocked = min(blocked, default=date.max)
        self._lines = {line.item: line for demand in self.demands.live for line in demand.lines}

        for item in self._billed:
            if not item.startswith("late_"):
                self._lower(item, self._owed.get(item))
        lateness = self._allocation.lateness
        on_invoices = {day: lateness.on(day) for day in lateness.days()}
        self._add_uninvoiced()
        self.late_charges = [charge for day in lateness.days() for charge in lateness.charges(day)]
        self.late_before_invoicing = sum(
            min(sum(charge.owed for charge in same), lateness.on(day) - on_invoices.get(day, 0))
            for day, same in groupby(self.late_charges, key=attrgetter("date"))
        )
        """What of them comes from bills that have no invoice. An invoice gives a later due date, and so erases it."""
        self._conclude()

    @property
    def invoices(self) -> list[DocumentIssued]:
        """The old system's unpaid invoices, and then the contract's own documents."""
        return [*self.old_invoices, *self.documents]

    @cached_property
    def books(self) -> Books:
        return Books(self.entries)

    def with_documents(self, documents: Sequence[DocumentIssued]) -> "Account":
        entries = self.entries
        return Account(
            self.facts,
            documents,
            self.reference,
            owed=[*self._owed.values()],
            blocked=entries.blocked,
            pricing=entries.pricing,
        )

    def books_on(self, day: date) -> Books:
        """Returns the books from the documents and the money of that day or earlier."""
        return Books(self.entries, day)

    @property
    def open_debts(self) -> list[Debt]:
        return self._allocation.open

    @property
    def credit(self) -> Yen:
        """Paid, and not owed. Money for a blocked bill is among it."""
        return self._allocation.credit

    @property
    def balance(self) -> Yen:
        """What the customer owes; negative if in credit."""
        return sum([debt.open for debt in self.open_debts]) - self.credit

    @property
    def losses(self) -> list[Loss]:
        """What is written off, also of what is not invoiced yet."""
        return self._allocation.losses

    def payable(self, debt: Debt) -> date:
        return self._books.payable(debt)

    def unused_write_offs(self) -> list[WrittenOff]:
        """Returns the write-offs that are larger than what was open."""
        unused = (lot for lot in self._allocation.lots if not lot.is_money and not lot.held_for)
        return [cast(WrittenOff, lot.source) for lot in unused]

    def credit_on(self, day: date) -> Yen:
        """Returns what was left of the money at the end of that day, after all that the facts say was owed by then."""
        facts, allocation = self.entries.facts, self._allocation
        came: list[PaymentReceived | CreditReceived] = [*standing_payments(facts)[0], *facts.of(CreditReceived)]
        went: list[Refunded | CreditSent | Owed] = [
            *facts.of(Refunded),
            *facts.of(CreditSent),
            *self.owed().values(),
        ]
        money = sum(record.amount for record in came if record.date <= day) - sum(
            one.amount for one in went if one.date <= day
        )
        money -= self.opening.items.balance if self.opening else 0
        money -= sum(debt.open for debt in self.entries.taken_over if debt.date <= day)
        money += sum(yen for since, yen in self.entries.old_credits if since <= day)
        money -= sum(
            self._billed[item] for item, line in self._lines.items() if self.is_unpriced(item) and line.date <= day
        )
        money -= sum(lot.amount for lot in allocation.lots if lot.is_money and lot.held_for and lot.date <= day)
        lost = sum(loss.amount for loss in allocation.losses if not loss.recovery and loss.write_off.date <= day)
        return money + lost - sum(loss.amount for loss in allocation.losses if loss.recovery and loss.date <= day)

    def owed(self) -> dict[str, Owed]:
        """Returns every bill and charge as the facts now give it, by item."""
        return self._owed | {charge.item: owed_of(charge) for charge in self.late_charges}

    def is_unpriced(self, item: str) -> bool:
        """Tells whether an invoiced item cannot be priced now. It stays as it was billed, and is not chased."""
        if item in self._owed or not (line := self._lines.get(item)) or line.date < self._first_blocked:
            return False
        return not (item.startswith("late_") and self._allocation.lateness.on(line.date))

    def _lower(self, item: str, owed: Owed | None) -> None:
        """Lowers a debt as its coming credit note will."""
        fall = self._billed[item] - (owed.amount if owed else 0)
        if fall > 0 and not self.is_unpriced(item):
            credit = self._allocation.reduce(item, fall, date.min)
            self._allocation.set_off(Lot(date.min, credit, excused=True), None)
            self._allocation.spend(date.min)

    def _add_uninvoiced(self) -> None:
        """Adds the debts that no document has asked for.

        Spare money pays them day by day, under the tariff's own due dates.
        """
        allocation, arising, lots = self._allocation, defaultdict(list), defaultdict(list)
        for owed in self._owed.values():
            if owed.amount > 0 and owed.item not in self._billed:
                arising[owed.date].append(owed)
        for lot in allocation.lots:
            lot.excused |= not lot.held_for and self._was_asked_for(lot.date)
            lots[lot.date].append(lot)
        allocation.lots, allocation.recoverable = [], []
        for day in sorted({*arising, *lots, *allocation.lateness.days()}):
            for owed in arising.get(day, ()):
                self._owe(owed, owed.amount)
            if allocation.lots:
                allocation.spend(day)
            allocation.receive(day, lots.get(day, ()))
            for charge in allocation.lateness.charges(day):
                if charge.item not in self._billed:
                    self._owe(owed_of(charge), charge.owed)
            if allocation.lots:
                allocation.spend(day)
                allocation.recover(day)

    def _was_asked_for(self, day: date) -> bool:
        """Tells whether some document was payable on that day. Such money does not make an uninvoiced bill late."""
        return day <= self.past.latest_due or any(
            record.due and record.date <= day <= record.due for record in self.demands.live
        )

    def _conclude(self) -> None:
        """Adds the coming debit notes and what the supplier owes.

        They are last, so that neither parts a payment from its bill.
        """
        allocation, now = self._allocation, self.owed()
        for item, billed in self._billed.items():
            if item.startswith("late_"):
                self._lower(item, now.get(item))
            rise = (now[item].amount if item in now else 0) - billed
            if rise > 0 and not self.is_unpriced(item):
                line = self._lines[item]
                allocation.owe(Debt(item, line.kind, line.date, date.max, rise))
        for advance in self._books.advances:
            allocation.owe(replace(advance))
        owed_back = -sum([owed.amount for owed in now.values() if owed.amount < 0 and owed.item not in self._billed])
        allocation.set_off(Lot(date.max, owed_back, excused=True), None)
        allocation.spend(date.max)

    def _owe(self, owed: Owed, amount: Yen) -> None:
        if amount:
            debt = Debt(owed.item, owed.kind, owed.date, owed.due, amount, top=amount)
            for part in deferred(debt, self.facts.of(DueDeferred)):
                self._allocation.owe(part)
