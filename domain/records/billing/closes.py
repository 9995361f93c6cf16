"""A month's close, and the accounting entries as it closed them."""

import datetime as dt
from typing import Literal

from pydantic import Field

from domain.records.base import Frozen, Record


class MonthClosed(Record):
    """The journal through that month is what the log gave at `position`."""

    type: Literal["month_closed"] = "month_closed"
    month: str
    position: int
    figures: dict[str, int]
    software: str | None = None
    """The release that stored its entries. Those before 0.4 stored none, and the next close makes up for that."""
    accrued: dict[str, int] = Field(default_factory=dict)
    """Each supplier's gas that was used but not yet read, in yen before tax."""


class ClosedEntry(Frozen):
    date: dt.date
    contract: str
    supplier: str
    purpose: str
    amount: int
    memo: str
    tax_class: str = "outside"
    tax_percent: int = 0
    tax: int = 0
    dealing: str = "sale"
    against: str = "receivable"
    arose: dt.date | None = None
    reversal: bool = False
    charted_at: int = 0


class EntriesClosed(Record):
    """What a close adds to the books of one contract, or of one credit at the bank."""

    type: Literal["entries_closed"] = "entries_closed"
    entries: tuple[ClosedEntry, ...]
