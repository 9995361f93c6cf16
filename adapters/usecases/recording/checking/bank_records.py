"""Judges bank credits, what was decided about them, and agents' payouts. They share a write with their payments."""

from collections.abc import Iterator, Sequence
from datetime import date

from adapters.store import codec
from adapters.store.collecting import transfers
from adapters.store.log import Log
from adapters.usecases.parallel.partitions import Partition
from domain.events import Decision
from domain.money import Yen
from domain.problems import Conflict, Problem, problem
from domain.records.base import Record, not_retracted
from domain.records.collecting.transfers import (
    BankRecord,
    OfStatements,
    TransferCleared,
    TransferReceived,
    TransferStep,
    transfer_of,
)
from domain.records.payments import PaidOut


def decide_bank(partition: Partition, records: Sequence[BankRecord | PaidOut], *, today: date) -> Decision:
    decision, names = Decision(), [codec.stream_of(one) for one in records]
    streams = partition.log.streams(names)
    known = {name: [event.record for event in streams[name]] for name in names}
    for name, record in zip(names, records, strict=True):
        stands = any(other.identity() == record.identity() for other in not_retracted(known[name]))
        twin = _twin(record, known[name]) if isinstance(record, PaidOut) else None
        if isinstance(record, PaidOut) and (problems := list(_amiss(partition, record, twin, today, stands=stands))):
            decision.problems += problems
        elif twin or stands != bool(vars(record).get("retracts")):
            decision.skipped += 1
        elif isinstance(record, OfStatements | PaidOut) or len(known[name]) == (
            0 if isinstance(record, TransferReceived) else record.step
        ):
            known[name].append(record)
            decision.accepted.append(record)
        else:
            en = f"credit {record.transfer} is not as it was: someone else has recorded or cleared it meanwhile"
            raise Conflict(problem(record, en, f"入金 {record.transfer} は別の操作で記録または消込されました"))
    typed = [x for x in decision.accepted if isinstance(x, PaidOut) and not (x.retracts or transfer_of(x.reference))]
    decision.accepted += _tied(partition, typed, today) if typed else ()
    gone = [x for x in decision.accepted if isinstance(x, PaidOut) and x.retracts and not transfer_of(x.reference)]
    decided = {one.transfer for one in decision.accepted if isinstance(one, TransferStep)}
    for payout in (one for one in gone if all((x.date, x.amount) != (one.date, one.amount) for x in typed)):
        if (credit := tied_to(partition.log, payout.date, payout.amount, None)) and credit not in decided:
            decision.problems.append(stands_for(payout, credit))
    return decision


def tied_to(log: Log, day: date, amount: Yen, contract: str | None) -> str | None:
    """Returns the credit that was cleared as being this money in the books: a contract's payment, or a payout."""
    same = (
        transfer
        for transfer in transfers.between(log, day, day)
        if (transfer.outcome, transfer.received.amount) == ("recorded", amount)
    )
    return next(
        (
            transfer.received.transfer
            for transfer in same
            if transfer.cleared and {*transfer.cleared.contracts} <= {contract}
        ),
        None,
    )


def stands_for(record: Record, credit: str) -> Problem:
    en = f"that money is the bank's credit {credit}; undo its match, with `yakkan bank unmatch`"
    return problem(record, en, f"この入金は振込 {credit} です。消込の取消 (bank unmatch) を使ってください")


def _twin(payout: PaidOut, known: Sequence[Record]) -> PaidOut | None:
    """Returns the payout that the bank's statement has brought already, if this one is typed from the advice."""
    own = (record for record in not_retracted(known) if isinstance(record, PaidOut) and transfer_of(record.reference))
    same = (x for x in own if (x.supplier, x.date, x.amount) == (payout.supplier, payout.date, payout.amount))
    return None if payout.retracts or transfer_of(payout.reference) else next(same, None)


def _amiss(
    partition: Partition, payout: PaidOut, twin: PaidOut | None, today: date, *, stands: bool
) -> Iterator[Problem]:
    if twin and (twin.method, twin.fee) != (payout.method, payout.fee):
        yield stands_for(payout, transfer_of(twin.reference) or "")
    if payout.fee > payout.amount and not payout.retracts:
        yield problem(payout, "is more than the amount that was paid out", "送金額を超えています", field="fee")
    if payout.supplier not in partition.reference.suppliers():
        yield problem(
            payout, f"{payout.supplier} is no supplier", f"事業者 {payout.supplier} はありません", field="supplier"
        )
    if payout.date > today:
        yield problem(payout, "lies in the future", "未来の日付です", field="date")
    if payout.retracts and not stands:
        yield problem(payout, "no payout has these details", "この内容の送金はありません", field="retracts")


def _tied(partition: Partition, payouts: Sequence[PaidOut], today: date) -> Iterator[TransferCleared]:
    """Ties each payout to its waiting credit. A payout whose money waits in suspense would be in the bank twice."""
    waiting = transfers.waiting(partition.log)
    for payout in payouts:
        same = [
            transfer
            for transfer in waiting
            if (transfer.received.date, transfer.received.amount) == (payout.date, payout.amount)
        ]
        if len(same) == 1:
            waiting.remove(same[0])
            transfers.of(partition.log, [same[0].received.transfer])  # The decision rests on its stream.
            yield TransferCleared(**same[0].next_step(), date=today, outcome="recorded", fee=payout.fee)
