"""What every reader of a bank's statement gives."""

from datetime import date
from typing import NamedTuple

from domain.problems import Place


class Credit(NamedTuple):
    place: Place
    date: date
    amount: int
    payer: str
    text: str = ""
    code: str = ""
    into: str = ""
    balance: str = ""
    cancelled: bool = False
    """It takes an earlier credit back."""
