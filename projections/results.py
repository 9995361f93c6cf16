"""What a replay arrives at."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple

from domain.contract.meters.periods import Period
from domain.money import TaxClass, Yen, contained_tax
from domain.months import Month
from domain.problems import Problem, Refused
from domain.records.base import ChargeKind, Fuel
from domain.tariffs.edition import Edition
from domain.tariffs.rules import Discount
from domain.text import Text
from projections.trace import SILENT, Trace

Status = Literal["due", "pending", "to_agree", "needs_general_rates", "waived"]


@dataclass(frozen=True, slots=True)
class MissingPrice:
    """The `fuels` of the window that ends in `month` or, with a `tariff`, its unit adjustment for that month."""

    month: Month
    fuels: tuple[Fuel, ...] = ()
    tariff: str | None = None


class CannotPrice(Refused):
    """Something that a figure needs is not on record. Nothing is guessed in its place."""

    def __init__(self, reason: Text, clause: str | None = None, missing: MissingPrice | None = None) -> None:
        super().__init__(Problem(reason, clause=clause))
        self.missing = missing


@cache
def bill_item(day: dt.date) -> str:
    return f"bill:{day}"


class Granted(NamedTuple):
    rule: Discount
    amount: Yen


class Share(NamedTuple):
    """One edition's part of a period that a revision splits."""

    edition: dt.date
    days: int
    usage: int
    basic: Decimal
    unit_price: Decimal


@dataclass(slots=True)
class Bill:
    period: Period
    edition: Edition
    unit_price: Decimal
    """Adjusted for fuel, before any subsidy."""
    adjustment: Decimal
    basic: Decimal
    discount: Fraction | int
    subsidy_per_m3: Decimal
    unsubsidised: Yen
    """The amount that settlements and caps go by."""
    amount: Yen
    tax: Yen
    due: dt.date
    why: Trace = SILENT
    afterwards: Trace = SILENT
    """What follows from the amount: its tax and its due date."""
    customer: str = ""
    granted: Sequence[Granted] = ()
    """The edition's discounts. `discount` is a curtailment's."""
    fallback: Edition | None = None
    """The other tariff's edition, in a season that takes its prices."""
    shares: Sequence[Share] = ()
    """With them, `basic` is their sum and `unit_price` is the last one's."""

    @property
    def date(self) -> dt.date:
        return self.period.closed

    @property
    def item(self) -> str:
        return bill_item(self.period.closed)


@dataclass(slots=True)
class Charge:
    kind: ChargeKind
    date: dt.date
    amount: Yen | None
    """None where the formula itself waits for general rates."""
    edition: Edition
    clause: str
    tax_class: TaxClass
    why: Trace
    status: Status = "due"
    arose: dt.date | None = None
    """When it fell due, if that was later than its date."""
    due: dt.date | None = None
    computed: Yen | None = None
    """The figure that a lower agreed amount replaced."""
    description: str | None = None
    variant: str = ""
    """Tells it from another of the same kind and date."""

    @property
    def item(self) -> str:
        return f"{self.kind}:{self.date}" + (f":{self.variant}" if self.variant else "")

    @property
    def owed(self) -> Yen:
        return (self.amount or 0) if self.status == "due" else 0

    @property
    def tax(self) -> Yen:
        return contained_tax(self.amount or 0, self.edition.tax.percent) if self.tax_class == "taxable" else 0


@dataclass(frozen=True, slots=True)
class Blocked:
    date: dt.date
    reason: Text
    clause: str | None = None
    cycle: Month | None = None
    missing: MissingPrice | None = None

    @classmethod
    def by(cls, refusal: Refused, day: dt.date, cycle: Month | None = None) -> "Blocked":
        missing = refusal.missing if isinstance(refusal, CannotPrice) else None
        return cls(day, refusal.problems[0].message, refusal.problems[0].clause, cycle, missing)
