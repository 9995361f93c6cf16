"""Credits on the office's bank statements (振込), and what became of each."""

import re
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from domain.records.base import Day, Identifier, Line, PositiveAmount, Record

TransferId = Annotated[str, StringConstraints(pattern=r"^[0-9]{8}-[1-9][0-9]{0,6}$")]
"""Its day, and its number among that day's."""


class TransferReceived(Record):
    type: Literal["transfer_received"] = "transfer_received"
    transfer: TransferId
    date: Day
    amount: PositiveAmount
    payer: Line | None = None
    text: Line | None = None
    code: Line | None = None
    """The payer's code, which is where a bank reports a virtual account."""
    into: Line | None = None
    """The office's own account, if the file names it."""
    balance: Line | None = None
    """That account's, after it."""


class TransferStep(Record):
    transfer: TransferId
    step: Annotated[int, Field(ge=1, lt=10**6)]
    """It counts what was decided about the credit, so that two clerks cannot both decide."""


class TransferCleared(TransferStep):
    """`other` is no customer's money. `recorded` is in the books already, as a typed payment or a day's debits."""

    type: Literal["transfer_cleared"] = "transfer_cleared"
    date: Day
    outcome: Literal["matched", "other", "recorded", "cancelled"]
    contracts: tuple[Identifier, ...] = ()
    on_arrival: bool = False


class NameLearnt(TransferStep):
    """It stands until the match is undone."""

    type: Literal["name_learnt"] = "name_learnt"
    account: Identifier
    payer: Line


class TransferReopened(TransferStep):
    type: Literal["transfer_reopened"] = "transfer_reopened"


class StatementLayout(Record):
    """The headings of a bank's CSV."""

    type: Literal["statement_layout"] = "statement_layout"
    day: Line
    credit: Line
    payer: Line


BankRecord = TransferReceived | TransferCleared | NameLearnt | TransferReopened | StatementLayout


def payment_reference(transfer: str) -> str:
    return f"振込 {transfer}"


def transfer_of(reference: str | None) -> str | None:
    """The credit that a payment with this reference came from."""
    return found[1] if (found := re.fullmatch("振込 ([0-9]{8}-[0-9]+)", reference or "")) else None
