"""A letter about unpaid invoices. It keeps its words and figures, so that it always prints the same."""

import datetime as dt
from typing import Literal

from domain.records.base import Frozen, Record
from domain.records.reference_data import Issuer

Stage = Literal["reminder", "stop_notice"]


class RemindedDebt(Frozen):
    contract: str
    key: str
    """Names the debt within its contract, also after a reissue."""
    number: str | None = None
    """None where no document asked for it, as in a takeover."""
    site: str
    date: dt.date
    due: dt.date
    open: int
    stage: Stage
    """A stop notice may also be the first reminder of a later invoice."""
    second: bool = False
    """Whether it has had a stop notice before."""
    debited: bool = False
    """Whether the next debit will ask for it again, unless it is paid first."""


class ReminderIssued(Record):
    """督促状, or 供給停止予告."""

    type: Literal["reminder_issued"] = "reminder_issued"
    number: str
    account: str
    date: dt.date
    stage: Stage
    supplier: str
    issuer: Issuer | None = None
    name: str
    address: str | None = None
    debts: tuple[RemindedDebt, ...]
    pay_by: dt.date
    """After this day, a stop notice allows the stop."""
    brought_forward: int = 0
    """What is still open of the debts that only earlier letters list."""

    to_the_holder: bool = False
    """It is a copy of a stop notice, for a present holder who is not the one that owes."""

    @property
    def amount(self) -> int:
        return sum(debt.open for debt in self.debts)
