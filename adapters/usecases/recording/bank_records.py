"""Judges bank credits and what was decided about them. They go into the same write as their payments."""

from collections.abc import Sequence

from adapters.store import codec
from adapters.usecases.parallel.partitions import Page
from domain.events import Decision
from domain.problems import Conflict, problem
from domain.records.transfers import BankRecord, StatementLayout, TransferReceived


def decide_bank(page: Page, records: Sequence[BankRecord]) -> Decision:
    decision, names = Decision(), [codec.stream_of(one) for one in records]
    streams = page.log.streams(names)
    known = {name: [event.record.identity() for event in streams[name]] for name in names}
    for name, one in zip(names, records, strict=True):
        if one.identity() in known[name]:
            decision.skipped += 1
        elif isinstance(one, StatementLayout) or len(known[name]) == (
            0 if isinstance(one, TransferReceived) else one.step
        ):
            known[name].append(one.identity())
            decision.accepted.append(one)
        else:
            en = f"credit {one.transfer} is not as it was: someone else has recorded or cleared it meanwhile"
            raise Conflict(problem(one, en, f"入金 {one.transfer} は別の操作で記録または消込されました"))
    return decision
