"""Works out what an import's prices do to the contracts that have no records in it."""

from collections.abc import Iterator
from functools import partial

from adapters.batching import batches
from adapters.store import schema
from adapters.store.contracts import summaries
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.recording.checking.judging import Judge
from adapters.usecases.recording.outcome import Tally
from adapters.usecases.writing.proposal import Change, Work
from domain.events import Decision
from domain.text import Text
from projections.bills.reach import reaches_back_to
from projections.policies.deciding import Verdict
from projections.statement import replay

AT_ONCE = 1000
"""The summaries that prices outdate are made again in the same write if they are no more. Otherwise a run does it."""


def partitions(office: Office, log: Log, judge: Judge) -> Iterator[tuple[Work[Tally], list[str]]]:
    """Gives each page's work and contracts. An effect in yen covers every contract, whether or not it is reached."""
    if not judge.intake.has_prices:
        return
    month = reaches_back_to(judge.prices)
    rests_on = None if month is None else schema.summaries.c.month >= month
    reached = [] if rests_on is None else summaries.without_one(log, or_else=rests_on)
    reached = [name for name in reached if name not in judge.judged]
    stores = len(reached) <= AT_ONCE
    if judge.weighing:
        ids = [name for some in log.partitions() for name in some if name not in judge.judged]
    else:
        ids = reached if stores else []
    with office.progress(Text("Pricing every contract", "全契約を集計"), len(ids)) as advance:
        work = partial(_repriced, judge=judge, reached=set(reached), stores=stores)
        for some in batches(ids, PARTITION_SIZE):
            yield work, some
            advance(len(some))


def _repriced(partition: Partition, *, judge: Judge, reached: set[str], stores: bool) -> list[Change[Tally]]:
    change = Change(Tally())
    unmoved = summaries.of(partition.log, [name for name in partition.ids if name not in reached])
    for name, summary in unmoved.items():
        change.found.effect.count(name, summary)
    for contract in partition.resumed([name for name in partition.ids if name not in unmoved]):
        statement = replay(contract, partition.reference)
        if stores:
            change.add(contract, statement)
        if judge.weighing:
            change.found.effect.weigh(Verdict(contract, Decision()), judge.before, statement, reprices=judge.reprices)
    return [change]
