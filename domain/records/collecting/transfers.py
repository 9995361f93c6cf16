"""Credits on the office's bank statements (振込), and what became of each."""

import re
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from domain.records.base import Amount, Day, Frozen, Identifier, Line, PositiveAmount, Record, Slug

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
    form: Line | None = None
    """The kind of file that it came in."""
    serial: Line | None = None
    """The bank's number for it in that kind of file."""
    supplier: Slug | None = None
    """Whose account received it, if the settings tell."""


class TransferStep(Record):
    transfer: TransferId
    step: Annotated[int, Field(ge=1, lt=10**6)]
    """It counts what was decided about the credit, so that two clerks cannot both decide."""


class TransferCleared(TransferStep):
    """`other` is no customer's money. `recorded` is in the books already: a typed payment, a day's debits or a payout.

    The bank took back one that is `cancelled`. One that is `withdrawn` came with an import that was undone.
    """

    type: Literal["transfer_cleared"] = "transfer_cleared"
    date: Day
    outcome: Literal["matched", "other", "recorded", "cancelled", "withdrawn"]
    contracts: tuple[Identifier, ...] = ()
    on_arrival: bool = False
    invoices: tuple[Line, ...] = ()
    fee: Amount = 0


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


class Gap(Frozen):
    """From one balance to a later one, the statements' rows leave so many yen unexplained."""

    account: Line
    since: Day
    before: int
    until: Day
    after: int
    missing: int


class StatementRead(Record):
    """Where a download of one account left off, and the gaps that it showed."""

    type: Literal["statement_read"] = "statement_read"
    account: Line
    since: Day
    until: Day
    balance: int
    gaps: tuple[Gap, ...] = ()
    retracts: bool = False

    remarks = Record.remarks | {"retracts", "gaps"}


class GapsClosed(Record):
    """A later download filled them, or a clerk has seen that no credit is missing."""

    type: Literal["gaps_closed"] = "gaps_closed"
    gaps: tuple[Gap, ...]


OfStatements = StatementLayout | StatementRead | GapsClosed
BankRecord = TransferReceived | TransferCleared | NameLearnt | TransferReopened | OfStatements


def payment_reference(transfer: str) -> str:
    return f"振込 {transfer}"


def transfer_of(reference: str | None) -> str | None:
    """Returns the credit that a payment with this reference came from."""
    return found[1] if (found := re.fullmatch("振込 ([0-9]{8}-[0-9]+)", reference or "")) else None
