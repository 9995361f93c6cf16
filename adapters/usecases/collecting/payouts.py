"""Takes a credit on the bank's statement for an agent's payout."""

from collections.abc import Iterator
from datetime import date, timedelta

from adapters.batching import batches
from adapters.store.collecting import payouts
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases import books
from domain.payer_names import payer_name
from domain.records.base import Record
from domain.records.collecting.transfers import TransferCleared, TransferReceived, payment_reference
from domain.records.payments import PaidOut, SlipReported
from projections.collecting.transfers import Transfer

PAID_OUT_WITHIN = timedelta(days=62)
MOST_FEE = 330
"""Yen a slip. A larger shortfall is no fee, but a sign that the payout is another."""


def announced(log: Log, credit: TransferReceived) -> PaidOut | None:
    """Returns the payout that the agent's files announced for that day, if the credit is the agent's and fits it."""
    payer, found = payer_name(credit.payer or ""), []
    for supplier, agent in log.reference().agents.items():
        if payer_name(agent.name).may_be(payer) and credit.supplier in (None, supplier):
            slips = list(_slips(log, supplier, credit.date))
            recorded = any(
                (payout.supplier, payout.method, payout.date) == (supplier, "slip", credit.date)
                for payout in payouts.standing(log)
            )
            if not recorded and 0 <= (fee := sum(slips) - credit.amount) <= MOST_FEE * len(slips):
                found.append(PaidOut(supplier=supplier, method="slip", date=credit.date, amount=credit.amount, fee=fee))
    return found[0] if len(found) == 1 else None


def cleared_as(payout: PaidOut, one: Transfer, today: date, *, on_arrival: bool) -> Iterator[Record]:
    yield TransferCleared(**one.next_step(), date=today, outcome="recorded", fee=payout.fee, on_arrival=on_arrival)
    yield payout.model_copy(update={"reference": payment_reference(one.received.transfer)})


def _slips(log: Log, supplier: str, day: date) -> Iterator[int]:
    paid = books.as_they_stand(log, day - PAID_OUT_WITHIN, day)
    for ids in batches(
        sorted({entry.contract for entry in paid if (entry.purpose, entry.supplier) == ("slips", supplier)}),
        PARTITION_SIZE,
    ):
        for contract in log.contracts(ids):
            words = (word for word in contract.facts().of(SlipReported) if (word.word, word.payout) == ("final", day))
            yield from {(word.invoice, word.date, word.till): word.amount for word in words}.values()
