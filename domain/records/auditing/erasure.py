"""The record that a former customer was forgotten."""

import datetime as dt
from typing import Literal

from domain.records.base import Grounds, Identifier, Record


class Erased(Record):
    """The events that it changed keep their hashes, which no longer fit their bytes. It vouches for those instead."""

    type: Literal["erased"] = "erased"
    contract: Identifier
    date: dt.date
    note: Grounds
    vouches: tuple[tuple[int, str], ...] = ()
    """Each event's position, and the digest of its new bytes."""
