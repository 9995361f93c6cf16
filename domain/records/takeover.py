"""Records of what a contract brings along from the system that billed it before."""

from typing import Annotated, Literal

from pydantic import Field

from domain.records.base import (
    Amount,
    ChargeKind,
    Day,
    Fact,
    Frozen,
    Identifier,
    MonthText,
    Observation,
    PeakFlow,
    PositiveAmount,
    Price,
    Volume,
)


class EarlierItem(Frozen):
    """A bill or charge as the previous system made it."""

    kind: Literal["bill", ChargeKind]
    date: Day
    amount: Amount
    unit_price: Price | None = None
    unpaid: Amount = 0
    due: Day | None = None
    number: Identifier | None = None


class TakenOver(Fact):
    """Another system billed this contract through `date`."""

    type: Literal["taken_over"] = "taken_over"
    supply_started: Day | None = None
    credit: Amount = 0
    earlier: Annotated[tuple[EarlierItem, ...], Field(max_length=500)] = ()


class OldInvoice(Observation):
    """One of a takeover's `earlier` items, as a row of its own."""

    type: Literal["old_invoice"] = "old_invoice"
    number: Identifier | None = None
    amount: Amount
    unpaid: Amount | None = None
    """A parallel run reads the same sheet without it. To be recorded, it must be given."""
    due: Day | None = None
    kind: Literal["bill", ChargeKind] = "bill"
    unit_price: Price | None = None


class OldCredit(Observation):
    """A takeover's `credit`, as a row of its own."""

    type: Literal["old_credit"] = "old_credit"
    credit: PositiveAmount


class OldReading(Observation):
    """The gas and the peak of a period that closed by the application's date."""

    type: Literal["old_reading"] = "old_reading"
    usage: Volume
    flow: PeakFlow | None = None
    month: MonthText | None = None
