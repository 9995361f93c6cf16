"""Debts, and the payments and write-offs that are allocated to them."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from domain.money import Rate, Yen
from domain.records.consequences import CreditReceived
from domain.records.payments import PaymentReceived, WrittenOff
from domain.tariffs.edition import Edition

UNTAXED: Rate = ("outside", 0)
Source = PaymentReceived | CreditReceived | WrittenOff


class Owed(NamedTuple):
    """A bill or charge as the facts now give it. A negative one is owed to the customer."""

    item: str
    kind: str
    date: dt.date
    due: dt.date
    amount: Yen
    edition: Edition


class Target(NamedTuple):
    """What a payment names: documents, and the bills and charges in them."""

    numbers: tuple[str, ...] = ()
    items: tuple[str, ...] = ()


@dataclass(slots=True, eq=False)
class Lot:
    """What is left of a payment, of a write-off, or of credit that a note freed, which has no `source`."""

    date: dt.date
    amount: Yen
    source: Source | None = None
    target: Target = field(default=Target())
    held_for: str | None = None
    """An item that is still to come. Until then the lot pays nothing else."""
    excused: bool = False
    """It brings no late charge."""
    movable: bool = True
    """False for credit from a note that the facts have since reversed."""

    @property
    def is_money(self) -> bool:
        return type(self.source) is not WrittenOff


@dataclass(slots=True, eq=False)
class Allotment:
    """So much of a lot went to one debt."""

    lot: Lot
    amount: Yen
    late: bool = False
    aimed: bool = True
    """False where it was only credit that happened to be there."""
    recovers: Lot | None = None
    """The write-off that it made good."""


@dataclass(slots=True, eq=False)
class Debt:
    """So much of one item, payable by one day."""

    item: str
    kind: str
    date: dt.date
    due: dt.date
    open: Yen
    asked: dt.date | None = None
    """When the customer was asked for it. Until then it is never chased."""
    number: str | None = None
    """The document that asked, as it was first numbered."""
    invoice: str | None = None
    """That document, or the invoice that it corrects."""
    rate: Rate = UNTAXED
    top: Yen = 0
    """How much of the item has been asked for, this included."""
    paid: list[Allotment] = field(default_factory=list)
    lost: list[Allotment] = field(default_factory=list)
    """Written off, and not recovered."""

    def urgency(self) -> tuple[dt.date, bool]:
        return self.due, self.kind != "bill"


class Loss(NamedTuple):
    """So much of a debt was written off or, with `recovery`, came in after all. A negative amount undoes that."""

    date: dt.date
    amount: Yen
    debt: Debt
    write_off: WrittenOff
    recovery: bool = False

    @property
    def rate(self) -> Rate:
        """The tax rate of its debt, unless the write-off states a class that bears no tax."""
        return self.debt.rate if self.write_off.tax_class == "taxable" else (self.write_off.tax_class, 0)
