"""The invoiced part of an account: each invoiced debt, and how much of it is paid."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from domain.contract.facts import Facts
from domain.money import Yen
from domain.records.billing.documents import DocumentLine
from domain.records.consequences import CreditSent
from domain.records.payments import DueDeferred, Refunded, WrittenOff
from projections.pricing import Pricing
from projections.receivables.allocation import Allocation, Coming
from projections.receivables.debts import Debt, Lot, Owed
from projections.receivables.demands import Demand, Demands, deferred
from projections.receivables.lateness import Lateness, Liable
from projections.receivables.money import lots
from projections.receivables.open_items import bring_forward
from projections.results import bill_item

AGES = (0, 30, 60, 90)
"""The last day overdue of each band but the oldest."""
_ANY_AMOUNT = 10**30


@dataclass(frozen=True, slots=True)
class Entries:
    """What the fold works from."""

    facts: Facts
    """Without the money that an opening counts already."""
    demands: Demands
    taken_over: Sequence[Debt]
    old_credits: Sequence[tuple[date, Yen]]
    owed: Mapping[str, Owed]
    bills: Mapping[str, Liable]
    """Those that can be late, the ones taken over among them."""
    blocked: Sequence[date]
    pricing: Pricing | None


@dataclass(slots=True)
class _Day:
    demands: list[Demand] = field(default_factory=list)
    taken_over: list[Debt] = field(default_factory=list)
    old_credit: Yen = 0
    lots: list[Lot] = field(default_factory=list)


class Books:
    """Nothing that is not invoiced takes money from what is. So whoever pays each document in time is never late."""

    def __init__(self, entries: Entries, until: date = date.max, *, through: date = date.max) -> None:
        """With `until` it knows nothing later than that day. With `through` it knows all, and stops after that day."""
        facts, self._entries = entries.facts, entries
        self.demands = entries.demands
        self.allocation = Allocation(Lateness(entries.pricing, entries.bills), _coming(entries))
        self.billed: Counter[str] = Counter()
        self.advances: list[Debt] = []
        """Paid out before the credit behind it was invoiced. New money does not repay these."""
        self.sent: list[tuple[CreditSent, Debt]] = []
        self._deferrals = facts.of(DueDeferred)

        if entries.pricing and (opening := entries.pricing.timeline.opening):
            bring_forward(self.allocation, opening.items, entries.pricing.timeline.facts.of(WrittenOff))
        days = _days(entries, until)
        paid_out: dict[date, list[CreditSent | Refunded]] = defaultdict(list)
        moved = sorted(facts.of(CreditSent), key=lambda one: one.reference)
        for record in list[CreditSent | Refunded]([*moved, *facts.of(Refunded)]):
            paid_out[record.date].append(record)
        for day in sorted({*days, *paid_out}):
            if day <= until and day <= through:
                self._live(day, days[day], paid_out.get(day, ()))

    @property
    def open_debts(self) -> list[Debt]:
        return [*self.allocation.open, *self.advances]

    @property
    def credit(self) -> Yen:
        return self.allocation.credit

    @property
    def balance(self) -> Yen:
        return sum(debt.open for debt in self.open_debts) - self.credit

    def debts_of(self, number: str) -> list[Debt]:
        """Returns what a document asked for, under whichever of its numbers."""
        return self._by_number.get(self.demands.first_number(number), [])

    def payable(self, debt: Debt) -> date:
        """Returns its due date, unless a default has brought that forward. Lateness still goes by the due date."""
        at_once = self._entries.pricing.timeline.payable_at_once() if self._entries.pricing else None
        return min(debt.due, max(at_once, debt.asked or at_once)) if at_once else debt.due

    def unpaid(self) -> list[tuple[date, Yen]]:
        return [(self.payable(debt), debt.open) for debt in self.open_debts]

    def debts(self) -> Iterator[Debt]:
        return (debt for debts in self.allocation.debts.values() for debt in debts)

    @cached_property
    def _by_number(self) -> dict[str | None, list[Debt]]:
        found = defaultdict(list)
        for debt in self.debts():
            found[debt.number].append(debt)
        return found

    def has_unfounded_move(self) -> bool:
        """Tells whether it sent credit that has since gone, or that came of a note which has been reversed."""
        return any(debt.open or not all(part.lot.movable for part in debt.paid) for _, debt in self.sent)

    def _live(self, day: date, today: _Day, paid_out: Sequence[CreditSent | Refunded]) -> None:
        allocation = self.allocation
        for debt in today.taken_over:
            self._owe(replace(debt, paid=[], lost=[]))
        if today.old_credit:
            allocation.set_off(Lot(day, today.old_credit, excused=True), None)
        for demand in today.demands:
            self._ask(demand, day)
        if allocation.lots:
            allocation.spend(day)
        if today.lots:
            allocation.receive(day, today.lots)
        for sent in (record for record in paid_out if isinstance(record, CreditSent)):
            self.sent.append((sent, self._pay_out(sent.type, day, sent.amount, backed=sent.amount)))
        if allocation.lots:
            allocation.spend(day)
        # A refund comes at the end of its day, so that it can give back that day's payment.
        for refund in (record for record in paid_out if isinstance(record, Refunded)):
            self._pay_out("refund", day, refund.amount, backed=self._owed_back(day))
        allocation.recover(day)

    def _owe(self, debt: Debt) -> None:
        for part in deferred(debt, self._deferrals):
            self.allocation.owe(part)

    def _ask(self, demand: Demand, day: date) -> None:
        invoice = self.demands.first_number(demand.corrects) if demand.corrects else demand.number
        changes = []
        for line in demand.lines:
            changes.append(change := line.amount if demand.corrects else self._restate(line, demand, day))
            self.billed[line.item] += change
            if change > 0:
                asked = day, demand.number, invoice, (line.tax_class, line.tax_percent), self.billed[line.item]
                self._owe(Debt(line.item, line.kind, line.date, demand.due or day, change, *asked))
        for line, change in zip(demand.lines, changes, strict=True):
            if change < 0 and (credit := self.allocation.reduce(line.item, -change, day)):
                owed = self._entries.owed.get(line.item)
                reversed_since = min(credit, max(owed.amount - self.billed[line.item], 0)) if owed else 0
                for amount, movable in ((reversed_since, False), (credit - reversed_since, True)):
                    self.allocation.set_off(Lot(day, amount, excused=True, movable=movable), invoice)

    def _restate(self, line: DocumentLine, invoice: Demand, day: date) -> Yen:
        """Handles a document that asks again for an item.

        In formats 2 and 3, a ledger made from an export invoiced again. That asked anew for what was open.
        """
        if billed := self.billed[line.item]:
            for debt in self.allocation.debts.get(line.item, ()):
                debt.number, debt.due = invoice.number, max(debt.due, invoice.due or day)
            self.allocation.open.sort(key=Debt.urgency)
        return line.amount - billed

    def _pay_out(self, kind: str, day: date, amount: Yen, *, backed: Yen) -> Debt:
        debt = Debt(f"{kind}:{day}", kind, day, day, amount)
        self.allocation.pay_out(debt)
        advance = min(debt.open, max(backed, 0))
        if advance:
            self.advances.append(Debt(debt.item, kind, day, day, advance))
        if debt.open > advance:
            self.allocation.owe(Debt(debt.item, kind, day, day, debt.open - advance, asked=day))
        return debt

    def _owed_back(self, day: date) -> Yen:
        """Returns what the supplier owed by then without a document ever saying so, such as a deposit to return."""
        invoiced = {line.item for demand in self.demands.live for line in demand.lines}
        owed = (one for one in self._entries.owed.values() if one.date <= day and one.item not in invoiced)
        return -sum(min(one.amount, 0) for one in owed) - sum(debt.open for debt in self.advances)


def aged(unpaid: Iterable[tuple[date, Yen]], day: date) -> list[Yen]:
    """Returns what is not yet due, and then each band of days overdue."""
    bands = [0] * (len(AGES) + 1)
    for payable, amount in unpaid:
        bands[bisect_left(AGES, (day - payable).days)] += amount
    return bands


def _coming(entries: Entries) -> dict[str, Coming]:
    coming = {item: Coming(owed.date, owed.amount) for item, owed in entries.owed.items() if owed.amount > 0}
    for day in entries.blocked:
        coming.setdefault(bill_item(day), Coming(day, _ANY_AMOUNT))
    for demand in reversed(entries.demands.live):
        coming |= {line.item: Coming(line.date, line.amount) for line in demand.lines if line.amount > 0}
    return coming


def _days(entries: Entries, until: date) -> dict[date, _Day]:
    days: dict[date, _Day] = defaultdict(_Day)
    latest: dict[str, date] = {}
    for demand in entries.demands.live:
        # Format 1 let a clerk date a note before what it corrects.
        day = (
            max([demand.date, *(latest.get(line.item, date.min) for line in demand.lines)])
            if demand.corrects
            else demand.date
        )
        latest |= {line.item: day for line in demand.lines}
        days[day].demands.append(demand)
    for debt in entries.taken_over:
        days[debt.date].taken_over.append(debt)
    for day, yen in entries.old_credits:
        days[day].old_credit += yen
    for lot in lots(entries.facts, entries.demands, until):
        days[lot.date].lots.append(lot)
    return days
