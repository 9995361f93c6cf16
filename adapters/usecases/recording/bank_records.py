"""Judges bank credits, what was decided about them, and agents' payouts. They share a write with their payments."""

from collections.abc import Iterator, Sequence
from datetime import date

from adapters.store import codec, transfers
from adapters.usecases.parallel.partitions import Page
from domain.events import Decision
from domain.problems import Conflict, Problem, problem
from domain.records.base import not_retracted
from domain.records.payments import PaidOut
from domain.records.transfers import BankRecord, OfStatements, TransferCleared, TransferReceived, transfer_of


def decide_bank(page: Page, records: Sequence[BankRecord | PaidOut], *, today: date) -> Decision:
    decision, names = Decision(), [codec.stream_of(one) for one in records]
    streams = page.log.streams(names)
    known = {name: [event.record for event in streams[name]] for name in names}
    for name, one in zip(names, records, strict=True):
        stands = any(other.identity() == one.identity() for other in not_retracted(known[name]))
        if isinstance(one, PaidOut) and (problems := list(_amiss(page, one, today, stands=stands))):
            decision.problems += problems
        elif stands != bool(vars(one).get("retracts")):
            decision.skipped += 1
        elif isinstance(one, OfStatements | PaidOut) or len(known[name]) == (
            0 if isinstance(one, TransferReceived) else one.step
        ):
            known[name].append(one)
            decision.accepted.append(one)
        else:
            en = f"credit {one.transfer} is not as it was: someone else has recorded or cleared it meanwhile"
            raise Conflict(problem(one, en, f"入金 {one.transfer} は別の操作で記録または消込されました"))
    typed = [x for x in decision.accepted if isinstance(x, PaidOut) and not (x.retracts or transfer_of(x.reference))]
    decision.accepted += _tied(page, typed, today) if typed else ()
    return decision


def _amiss(page: Page, payout: PaidOut, today: date, *, stands: bool) -> Iterator[Problem]:
    if payout.supplier not in page.reference.suppliers():
        yield problem(
            payout, f"{payout.supplier} is no supplier", f"事業者 {payout.supplier} はありません", field="supplier"
        )
    if payout.date > today:
        yield problem(payout, "lies in the future", "未来の日付です", field="date")
    if payout.retracts and not stands:
        yield problem(payout, "no payout has these details", "この内容の送金はありません", field="retracts")


def _tied(page: Page, payouts: Sequence[PaidOut], today: date) -> Iterator[TransferCleared]:
    """A payout whose money waits in suspense would be in the bank twice."""
    waiting = transfers.waiting(page.log)
    for payout in payouts:
        same = [one for one in waiting if (one.received.date, one.received.amount) == (payout.date, payout.amount)]
        if len(same) == 1:
            waiting.remove(same[0])
            transfers.of(page.log, [same[0].received.transfer])  # The decision rests on its stream.
            yield TransferCleared(**same[0].next_step(), date=today, outcome="recorded", fee=payout.fee)
