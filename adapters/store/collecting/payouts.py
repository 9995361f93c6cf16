"""Reads the agents' payouts, which are one stream."""

from typing import cast

from adapters.store.codec import PAYOUT_STREAM
from adapters.store.log import Log
from domain.records.base import not_retracted
from domain.records.payments import PaidOut


def standing(log: Log, position: int | None = None) -> list[PaidOut]:
    """Returns those that have not been taken back, now or by a position."""
    events = log.streams([PAYOUT_STREAM])[PAYOUT_STREAM]
    return not_retracted(
        cast(PaidOut, event.record) for event in events if position is None or event.position <= position
    )
