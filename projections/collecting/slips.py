"""Turns what an agent has said of one contract's slips into payments. A payment is told twice, and pays once."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.contract.facts import Facts
from domain.records.base import Fact
from domain.records.payments import SLIP_REFERENCE, PaymentReceived, SlipReported, Voided


def payments_told(words: Sequence[SlipReported]) -> list[PaymentReceived]:
    """Returns the payments that the agent's words make.

    A first word pays until it is withdrawn. A final one pays for good, at its latest amount.
    """
    first, final, withdrawn = (
        {_till(one): one for one in words if one.word == word} for word in ("first", "final", "withdrawn")
    )
    unsure = {key: one for key, one in first.items() if key not in final and key not in withdrawn}
    sure = {}
    for key, word in final.items():  # The day, the time or the store may be written otherwise the second time.
        alike = sorted((x for x in unsure if x[0] == key[0]), key=lambda other: abs(other[1] - key[1]))
        same = key if key in first else next(iter(alike), key)
        unsure.pop(same, None)
        sure[same] = word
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


def changes(facts: Facts, before: Sequence[SlipReported], after: Sequence[SlipReported], note: str) -> Iterator[Fact]:
    """Gives the records that bring the payments in line, when the agent's words go from the one to the other."""
    was, now = payments_told(before), payments_told(after)
    for gone in (payment for payment in was if payment not in now and payment in facts.of(PaymentReceived)):
        yield Voided(contract=gone.contract, date=gone.date, record=gone.type, target=gone.reference, note=note)
    yield from (payment for payment in now if payment not in was)


def _till(one: SlipReported) -> tuple[str, date, str]:
    return one.invoice, one.date, one.till or ""
