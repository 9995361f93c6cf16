"""Which yen pays which debt. `account` feeds this the debts and the money, day by day."""

from bisect import insort
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from typing import NamedTuple, cast

from domain.money import Yen
from domain.records.payments import WrittenOff
from projections.receivables.debts import Allotment, Debt, Loss, Lot
from projections.receivables.lateness import Lateness


class Coming(NamedTuple):
    """An item that is not a debt yet. Money that names it waits for it, up to `amount`."""

    date: date
    amount: Yen


class Allocation:
    def __init__(self, lateness: Lateness, coming: dict[str, Coming]) -> None:
        self.lateness, self.coming = lateness, coming
        self.debts: dict[str, list[Debt]] = {}
        self.open: list[Debt] = []
        """The most urgent first."""
        self.lots: list[Lot] = []
        """Those that are not used up, oldest first."""
        self.losses: list[Loss] = []
        self.recoverable: list[Debt] = []
        self.looked_ahead = date.min
        """The last day on which a recovery went by items that were still to be invoiced."""

    @property
    def credit(self) -> Yen:
        return sum([lot.amount for lot in self.lots if lot.is_money])

    def fork(self) -> "Allocation":
        """Returns a copy to which debts can be added. It shares the debts that there are."""
        other = copy(self)
        other.coming, other.debts, other.open, other.lots = (
            dict(self.coming),
            dict(self.debts),
            list(self.open),
            list(self.lots),
        )
        return other

    def owe(self, debt: Debt) -> None:
        self.coming.pop(debt.item, None)
        self.debts[debt.item] = [*self.debts.get(debt.item, ()), debt]
        insort(self.open, debt, key=Debt.urgency)

    def reduce(self, item: str, amount: Yen, day: date) -> Yen:
        """Lowers an item: what is open of it, then what was written off, then what was paid. Returns the credit."""
        debts = self.debts.get(item, [])
        for debt in sorted(debts, key=Debt.urgency):
            taken = min(amount, debt.open)
            debt.open, amount = debt.open - taken, amount - taken
        for debt in reversed(debts):
            for part, taken in _take_back(debt.lost, amount):
                amount -= taken
                self._shrink(part.lot, debt, taken, day)
        credit = amount
        for debt in reversed(debts):
            for part, taken in _take_back(debt.paid, amount):
                amount -= taken
                if part.recovers:
                    self.losses.append(Loss(day, -taken, debt, _write_off(part.recovers), recovery=True))
                    self._shrink(part.recovers, debt, taken, day)
                elif not part.late:
                    self.lateness.gave_back(debt, taken)
        self._tidy()
        return credit

    def set_off(self, lot: Lot, invoice: str | None) -> None:
        """Spends a credit note. Credit from a document goes first to the rest of its own invoice."""
        self._pay_all([debt for debt in self.open if invoice and debt.invoice == invoice], lot, lot.date, aimed=False)
        self.lots.append(lot)
        self._tidy()

    def receive(self, day: date, lots: Sequence[Lot]) -> None:
        """Allocates a day's payments.

        Each pays what it names or else the first debt in line, then overdue bills, then its late charge. A late charge
        that no invoice has asked for takes nothing that an invoice needs.
        """
        for lot in lots:
            self._pay_own(lot, day)
        spare, free = 0, [lot for lot in lots if lot.amount and lot.is_money and not lot.held_for]
        for lot in free:
            for debt in (debt for debt in self.open if debt.kind == "bill" and debt.due < day):
                # Where nothing is invoiced, what is left may be just the late charge, paid along with its bill.
                if debt.asked or lot.amount > max(self.lateness.on(day) - spare, 0):
                    self._pay(debt, lot, day, aimed=True)
            spare += lot.amount
        self.lots += lots
        for charge in self.lateness.charges(day):
            if charge.owed and charge.item not in self.debts:
                self.coming[charge.item] = Coming(day, charge.owed)
                needed = sum(debt.open for debt in self.open if debt.asked)
                for lot in free:
                    needed -= (kept := min(lot.amount, needed))
                    self._hold(lot, charge.item, at_most=lot.amount - kept)
        self._tidy()

    def spend(self, day: date) -> None:
        """Spends the credit. Money that waited goes to its item, and all other credit to the most urgent debts."""
        for lot in self.lots:
            if lot.held_for and lot.held_for not in self.coming:
                self._pay_named(self.debts.get(lot.held_for, ()), lot, day, aimed=True)
                lot.held_for = None if lot.is_money else lot.held_for
        for lot in self.lots if self.open else ():
            if not lot.held_for:
                self._pay_all(self.open if lot.is_money else self._losable(lot), lot, day, aimed=False)
        self._tidy()

    def recover(self, day: date) -> None:
        """Lets money that no debt of its day needs make good a write-off."""
        if not self.recoverable:
            return
        wanted = sum(one.amount - self._held(item) for item, one in self.coming.items() if one.date <= day)
        free = [lot for lot in self.lots if lot.is_money and not lot.held_for]
        beyond = sum(lot.amount for lot in free) - wanted
        for lot in (lot for lot in free if lot.date == day and lot.source):
            self.looked_ahead = day if any(debt.lost for debt in self.recoverable) else self.looked_ahead
            for debt in self.recoverable:
                beyond -= self._recover(debt, lot, day, max(beyond, 0))
        self._tidy()

    def pay_out(self, debt: Debt) -> None:
        """Covers a refund, or a move to another contract, with the latest credit. What that cannot cover stays open."""
        free = [lot for lot in reversed(self.lots) if lot.is_money]
        for lot in sorted(free, key=lambda lot: (lot.held_for is not None, not lot.movable)):
            if debt.kind == "refund" or not lot.held_for:
                self._pay(debt, lot, debt.date, aimed=True)
        self._tidy()

    def _pay_own(self, lot: Lot, day: date) -> None:
        items = (lot.held_for,) if lot.held_for else lot.target.items
        if items := tuple([item for item in items if item in self.debts or item in self.coming]):
            debts = [debt for item in items for debt in self.debts.get(item, ())]
            if len(debts) > 1:
                debts.sort(key=lambda debt: (debt.number not in lot.target.numbers, debt.urgency()))
            self._pay_named(debts, lot, day, aimed=True)
            for item in items if lot.amount and not lot.held_for else ():
                self._hold(lot, item, at_most=lot.amount)
        elif lot.is_money:
            # A charge that is overdue may be in dispute. It must not take the money that was meant for a bill.
            in_line = (d for d in self.open if d.open and (d.kind == "bill" or (d.number and d.due >= day)))
            if first := next(in_line, None):
                self._pay(first, lot, day, aimed=True)

    def _pay_named(self, debts: Sequence[Debt], lot: Lot, day: date, *, aimed: bool) -> None:
        self._pay_all(debts, lot, day, aimed=aimed)
        for debt in debts if lot.amount and lot.is_money else ():
            self._recover(debt, lot, day, lot.amount)

    def _pay_all(self, debts: Iterable[Debt], lot: Lot, day: date, *, aimed: bool) -> None:
        for debt in debts:
            if not lot.amount:
                break
            self._pay(debt, lot, day, aimed=aimed)

    def _pay(self, debt: Debt, lot: Lot, day: date, *, aimed: bool) -> None:
        if not (amount := min(lot.amount, debt.open)):
            return
        lot.amount -= amount
        debt.open -= amount
        if lot.is_money:
            debt.paid.append(Allotment(lot, amount, self.lateness.paid(debt, lot, amount, aimed=aimed), aimed))
        else:
            debt.lost.append(Allotment(lot, amount))
            self.losses.append(Loss(day, amount, debt, _write_off(lot)))
            self.recoverable += [] if debt in self.recoverable else [debt]

    def _recover(self, debt: Debt, lot: Lot, day: date, at_most: Yen) -> Yen:
        before = lot.amount
        for part, taken in _take_back(debt.lost, min(at_most, lot.amount)):
            lot.amount -= taken
            debt.paid.append(Allotment(lot, taken, recovers=part.lot))
            self.losses.append(Loss(day, taken, debt, _write_off(part.lot), recovery=True))
        return before - lot.amount

    def _shrink(self, write_off: Lot, debt: Debt, amount: Yen, day: date) -> None:
        """Shrinks a write-off with its debt. It grows again if the same item does, and never serves another."""
        self.losses.append(Loss(day, -amount, debt, _write_off(write_off)))
        self.lots.append(replace(write_off, amount=amount, held_for=debt.item))

    def _losable(self, lot: Lot) -> list[Debt]:
        """Returns the debts that a write-off may take, which are those that had arisen by its day.

        One that states a tax class means those debts first.
        """
        stated = _write_off(lot).tax_class
        arisen = (debt for debt in self.open if debt.date <= lot.date)
        return sorted(arisen, key=lambda debt: stated not in ("taxable", debt.rate[0]))

    def _hold(self, lot: Lot, item: str, *, at_most: Yen) -> None:
        if item in self.coming and (amount := min(at_most, self.coming[item].amount - self._held(item))) > 0:
            lot.amount -= amount
            self.lots.append(replace(lot, amount=amount, held_for=item))

    def _held(self, item: str) -> Yen:
        return sum([lot.amount for lot in self.lots if lot.held_for == item])

    def _tidy(self) -> None:
        self.open = [debt for debt in self.open if debt.open]
        self.lots = [lot for lot in self.lots if lot.amount]


def _take_back(parts: list[Allotment], amount: Yen) -> list[tuple[Allotment, Yen]]:
    """Takes so much off the latest parts, and says how much off which."""
    taken = []
    while amount and parts:
        part, share = parts[-1], min(amount, parts[-1].amount)
        part.amount, amount = part.amount - share, amount - share
        taken.append((part, share))
        if not part.amount:
            parts.pop()
    return taken


def _write_off(lot: Lot) -> WrittenOff:
    return cast(WrittenOff, lot.source)
