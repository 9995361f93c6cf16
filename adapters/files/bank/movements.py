"""What every reader of a bank's statement gives."""

import datetime as dt
import re
from typing import NamedTuple

from domain.problems import Place

TAKEN_BACK = re.compile("取消|取り消し|組戻|組み戻し|訂正|不渡|トリケシ|クミモドシ|フワタリ")
"""The words with which a bank marks a withdrawal that takes a credit back."""


class Movement(NamedTuple):
    place: Place
    date: dt.date
    """The value day (起算日), where the bank gives one."""
    booked: dt.date
    amount: int
    """Negative for money that left."""
    payer: str
    text: str = ""
    code: str = ""
    serial: str = ""
    balance: int | None = None
    reverses: bool = False
    """It takes an earlier credit back."""


class Download(NamedTuple):
    """One account's movements, oldest first."""

    form: str
    into: str
    """The office's account, as bank-branch-number without leading zeros, if the file names it."""
    movements: list[Movement]
