"""Work over the whole portfolio, a partition at a time: in this process, in several, or on a cluster.

Every page is computed at one pinned position, and results come back in the contracts' order. So the outcome does
not depend on how many workers there are.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import chain, islice
from typing import TypeVar
from uuid import UUID, uuid4

from adapters.store.contracts import openings
from adapters.store.database.engine import shown
from adapters.store.log import Log
from adapters.store.store import Store
from adapters.usecases.office import Office
from adapters.usecases.parallel.garbage import rarely_collecting
from adapters.usecases.parallel.workers import Workers, cluster, processes
from adapters.version import VERSION
from domain.contract.aggregate import Contract
from domain.problems import Refused
from domain.records.base import Record
from domain.reference import Reference
from domain.text import Text

Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Partition:
    log: Log
    reference: Reference
    ids: list[str]

    @classmethod
    def of(cls, log: Log, ids: Sequence[str]) -> "Partition":
        return cls(log, log.reference(), list(ids))

    def contracts(self, ids: Sequence[str] | None = None) -> list[Contract]:
        return self.log.contracts(self.ids if ids is None else ids)

    def resumed(
        self, ids: Sequence[str] | None = None, incoming: Mapping[str, Sequence[Record]] | None = None
    ) -> list[Contract]:
        """Returns each contract from its opening, where it has one that holds and admits its `incoming` records."""
        return openings.resumed(self.log, self.ids if ids is None else ids, self.reference, incoming)


@dataclass(frozen=True, slots=True)
class _Pinned:
    """What a worker needs to find the ledger, and to know that it is the same one."""

    address: str = field(repr=False)  # A cluster logs its tasks, and this may hold a password.
    position: int
    hash: str
    version: str
    walk: UUID = field(default_factory=uuid4)
    """Workers outlive a command. What they keep serves this walk over the portfolio and no other."""


def over_portfolio(
    office: Office, work: Callable[[Partition], Result], label: Text, position: int | None = None
) -> Iterator[Result]:
    """Gives the result of `work` for each partition.

    It must survive pickling, as a module's function or a `partial` of one does. It may run twice on a page.
    """
    with (
        rarely_collecting(),
        office.store.reading(position) as log,
        office.progress(label, log.count_contracts()) as advance,
        closing(_results(office, log, work)) as results,
    ):
        for ids, result in results:
            advance(len(ids))
            yield result


def _results(
    office: Office, log: Log, work: Callable[[Partition], Result]
) -> Generator[tuple[list[str], Result], None, None]:
    rest = log.partitions()
    first = list(islice(rest, 2))
    partitions = chain(first, rest)
    if office.scheduler or (office.jobs > 1 and len(first) > 1):
        pinned = _Pinned(office.store.address, log.position, _hash_at(log), VERSION)
        with cluster(office.scheduler) if office.scheduler else processes(office.jobs) as workers:
            yield from _shared_out(workers, partial(_work_on, pinned, work), partitions)
    else:
        reference = log.reference()
        yield from ((ids, work(Partition(log, reference, ids))) for ids in partitions)


def _shared_out(
    workers: Workers, task: Callable[[list[str]], Result | Refused], partitions: Iterator[list[str]]
) -> Iterator[tuple[list[str], Result]]:
    """Shares the partitions out. Only a few are ahead of the consumer, so memory stays flat."""
    started = ((ids, workers.start(partial(task, ids))) for ids in partitions)
    running = deque(islice(started, 2 * workers.size))
    while running:
        ids, wait = running.popleft()
        running.extend(islice(started, 1))
        if isinstance(result := wait(), Refused):
            raise result
        yield ids, result


def _work_on(pinned: _Pinned, work: Callable[[Partition], Result], ids: list[str]) -> Result | Refused:
    """Does the work in a worker.

    A refusal travels as a result: Dask would log it as a crash, and cut a long one short.
    """
    try:
        store, reference = _opened(pinned)
        with rarely_collecting(), store.reading(pinned.position) as log:
            log.connection.detach()  # Closed after the page, or an idle worker would hold it for ever.
            return work(Partition(log, reference, ids))
    except Refused as refusal:
        return refusal


@lru_cache(maxsize=4)
def _opened(pinned: _Pinned) -> tuple[Store, Reference]:
    if pinned.version != VERSION:
        raise Refused.because(
            f"a worker has yakkan {VERSION}, not {pinned.version}; install the same version everywhere",
            f"ワーカーの yakkan は {VERSION} で、{pinned.version} ではありません。同じバージョンを入れてください",
        )
    with Store(pinned.address) as store, store.reading(pinned.position) as log:
        if _hash_at(log) != pinned.hash:
            name = shown(pinned.address)
            raise Refused.because(
                f"a worker finds another ledger at {name}, or an older copy; all must reach the same database",
                f"ワーカーから見た {name} は別の台帳か古い複製です。すべて同じデータベースに接続してください",
            )
        return store, log.reference()


def _hash_at(log: Log) -> str:
    return "".join(event.hash for event in log.events_at([log.position]))
