"""払込票: the 44 digits of a slip's GS1-128 barcode, which convenience stores' tills read."""

import datetime as dt
from typing import NamedTuple

from domain.money import Yen
from domain.records.office_details import SlipAgent

LARGEST_SLIP = 300_000
STAMPED_FROM = 55_000
"""Yen with tax. The store's receipt needs a revenue stamp from 50,000 before tax."""
ACCEPTED_FOR = dt.timedelta(days=60)
"""After the due date. A till refuses a slip after its last day, and a late payer must still be able to pay."""


class Scanned(NamedTuple):
    biller: str
    """The agent's prefix, and the biller's code there."""
    serial: int


def barcode(agent: SlipAgent, *, serial: int, last_day: dt.date, amount: Yen) -> str:
    """Returns a slip's 44 digits.

    The free field holds the invoice's serial. A reissue has a serial of its own, so the count of reissues is 0.
    """
    stamp = amount >= STAMPED_FROM and not agent.public_body
    digits = f"91{agent.prefix}{agent.biller}{serial:016}0{last_day:%y%m%d}{stamp:d}{amount:06}"
    return digits + check_digit(digits)


def check_digit(digits: str) -> str:
    return str(-sum(int(digit) * (3, 1)[n % 2] for n, digit in enumerate(reversed(digits))) % 10)


def scanned(code: str) -> Scanned:
    """Reads only what names the invoice. An agent may overwrite the last day, and so spoil the check digit."""
    return Scanned(code[2:13], int(code[13:29]))
