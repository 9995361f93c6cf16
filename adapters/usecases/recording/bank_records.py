"""Recording bank credits and what was decided about them, in the same write as their payments."""

from collections.abc import Sequence

from adapters.store import transfers
from adapters.store.writer import Writer
from domain.events import Decision
from domain.problems import Conflict, problem
from domain.records.transfers import BankRecord, StatementLayout, TransferReceived


def record_bank(writer: Writer, records: Sequence[BankRecord]) -> Decision:
    decision = Decision()
    names = [
        transfers.LAYOUTS if isinstance(one, StatementLayout) else transfers.stream(one.transfer) for one in records
    ]
    streams = writer.streams(sorted(set(names)), writer.position)
    known = {name: [event.record.identity() for event in streams[name]] for name in names}
    for name, one in zip(names, records, strict=True):
        if one.identity() in known[name]:
            decision.skipped += 1
        elif isinstance(one, StatementLayout) or len(known[name]) == (
            0 if isinstance(one, TransferReceived) else one.step
        ):
            known[name].append(one.identity())
            decision.accepted.append(one)
            writer.append(name, len(known[name]), one)
        else:
            en = f"credit {one.transfer} is not as it was: someone else has recorded or cleared it meanwhile"
            raise Conflict(problem(one, en, f"入金 {one.transfer} は別の操作で記録または消込されました"))
    return decision
