"""Records of money moved, and of the supplier's discretion."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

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
    Record,
    Slug,
)
from domain.records.collecting.cards import NO_CARD_NUMBERS, holds_a_card_number

BY_INVOICE = "(by invoice)"
"""Stands for the contract of a payment or write-off that names only its `invoice`, until the ledger is asked."""

SLIP_REFERENCE = "収納代行 "
"""With which the reference of a payment that an agent reported begins."""

Way = Literal["transfer", "debit", "slip", "cash", "card"]


class PaymentMethod(Fact):
    """How the invoices from `date` on ask to be paid. A mandate that stands means direct debit, whatever this says."""

    type: Literal["payment_method"] = "payment_method"
    method: Literal["transfer", "slip"]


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
    method: Way | None = None
    """Without one, it came to the bank."""

    @field_validator("note", "reference")
    @classmethod
    def _no_card(cls, text: str | None) -> str | None:
        if text and holds_a_card_number(text):
            raise ValueError(NO_CARD_NUMBERS.en, NO_CARD_NUMBERS.ja)
        return text


class SlipReported(Observation):
    """The agent's word that a slip was paid at a till : its first (速報), its final one (確報), or a withdrawal."""

    type: Literal["slip_reported"] = "slip_reported"
    word: Literal["first", "final", "withdrawn"]
    invoice: Line
    amount: PositiveAmount
    till: Line | None = None
    """The time and the store, which tell two payments of one day apart."""
    payout: Day | None = None


class PaidOut(Record):
    """An agent remitted `amount`, and kept `fee`, of the money that it had collected by slip or by card.

    With `cash`, the office took so much from its till to the bank.
    """

    type: Literal["paid_out"] = "paid_out"
    supplier: Slug
    method: Literal["slip", "card", "cash"]
    date: Day
    amount: PositiveAmount
    fee: Amount = 0
    retracts: bool = False
    """It takes back the payout that is otherwise the same."""

    remarks = Record.remarks | {"retracts"}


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
    method: Literal["transfer", "cash"] | None = None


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
