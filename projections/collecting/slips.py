"""Turns what an agent has said of one contract's slips into payments. A payment is told twice, and pays once."""

from collections.abc import Sequence
from datetime import date

from domain.records.payments import SLIP_REFERENCE, PaymentReceived, SlipReported


def payments_told(words: Sequence[SlipReported]) -> list[PaymentReceived]:
    """A first word pays until it is withdrawn. A final one pays for good, at its latest amount."""
    first, final, withdrawn = (
        {_till(one): one for one in words if one.word == word} for word in ("first", "final", "withdrawn")
    )
    unsure = {key: one for key, one in first.items() if key not in final and key not in withdrawn}
    sure = {}
    for key, one in final.items():  # The time or the store may be written otherwise the second time.
        same = key if key in first else next((other for other in unsure if other[:2] == key[:2]), key)
        unsure.pop(same, None)
        sure[same] = one
    for key in sorted(withdrawn.keys() - first.keys() - final.keys()):  # It may bear the time of the withdrawal.
        if earlier := [other for other in unsure if other[0] == key[0] and other[1] <= key[1]]:
            del unsure[max((other for other in earlier if other <= key), default=min(earlier))]
    return [
        PaymentReceived(
            contract=one.contract,
            date=day,
            amount=one.amount,
            invoice=invoice,
            method="slip",
            reference=f"{SLIP_REFERENCE}{invoice} {till}".strip(),
        )
        for (invoice, day, till), one in sorted((unsure | sure).items())
    ]


def _till(one: SlipReported) -> tuple[str, date, str]:
    return one.invoice, one.date, one.till or ""
