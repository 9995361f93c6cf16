"""Records of money moved, and of the supplier's discretion."""

from typing import Annotated, Literal

from pydantic import Field

from domain.money import TaxClass
from domain.records.base import (
    Amount,
    ChargeKind,
    Day,
    Fact,
    Grounds,
    Line,
    Observation,
    OperatorKind,
    PositiveAmount,
    Slug,
)

BY_INVOICE = "(by invoice)"
"""Stands for the contract of a payment or write-off that names only its `invoice`, until the ledger is asked."""


class PaymentReceived(Observation):
    type: Literal["payment_received"] = "payment_received"
    amount: PositiveAmount
    bill: Day | None = None
    invoice: Line | None = None
    supplier_delay: bool = False
    fee: Amount = 0
    """The part of `amount` that the payer kept for the bank's fee, and the supplier bears."""
    suspense: bool = False
    """The money came to the bank earlier, and waited as 仮受金."""


class PaymentReturned(Observation):
    """The payment of day `paid` bounced. `target` is its reference, where two would fit."""

    type: Literal["payment_returned"] = "payment_returned"
    note: Grounds
    paid: Day
    amount: PositiveAmount
    target: Line | None = None
    tax_class: Literal["outside"] = "outside"


class Refunded(Observation):
    """Money that the customer had in credit was paid back."""

    type: Literal["refunded"] = "refunded"
    note: Grounds
    amount: PositiveAmount
    tax_class: Literal["outside"] = "outside"


class WrittenOff(Observation):
    type: Literal["written_off"] = "written_off"
    note: Grounds
    amount: PositiveAmount
    bill: Day | None = None
    invoice: Line | None = None
    tax_class: TaxClass = "taxable"


class Charged(Fact):
    """A charge whose amount the terms leave to the operator. The invoice prints its `note`."""

    type: Literal["charged"] = "charged"
    note: Line
    kind: OperatorKind = "one_off"
    amount: PositiveAmount
    tax_class: TaxClass | None = None

    remarks = Fact.remarks - {"note"}


class Waived(Fact):
    type: Literal["waived"] = "waived"
    note: Grounds
    kind: Literal[ChargeKind, "floor"]


class SettlementAgreed(Fact):
    type: Literal["settlement_agreed"] = "settlement_agreed"
    kind: ChargeKind
    amount: Amount


class DueDeferred(Fact):
    """What the bill of `date` has above `above` yen is not late until `due`."""

    type: Literal["due_deferred"] = "due_deferred"
    due: Day
    above: Amount = 0


class PaymentPromised(Fact):
    """The customer will pay by `until`. It holds back the contract's reminders, and moves no due date."""

    type: Literal["payment_promised"] = "payment_promised"
    note: Grounds
    until: Day

    remarks = Fact.remarks - {"note"}


class BillReleased(Fact):
    """Someone reviewed the held bill of `date`, or its held debit note, and it may be issued."""

    type: Literal["bill_released"] = "bill_released"
    note: Grounds

    remarks = Fact.remarks - {"note"}


class Voided(Fact):
    """A record was entered by mistake. `target` (its reference) or `event` (its position) says which of several."""

    type: Literal["voided"] = "voided"
    note: Grounds
    record: Slug
    target: Line | None = None
    event: Annotated[int, Field(ge=1, lt=10**15)] | None = None

    remarks = Fact.remarks - {"note"}
