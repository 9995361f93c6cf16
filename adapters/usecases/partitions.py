"""Work over the whole portfolio, a page of contracts at a time, in this process or in several.

Every page is computed at one pinned position, and results come back in the contracts' order. So the outcome does
not depend on how many workers there are.
"""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from multiprocessing import get_context
from typing import TypeVar

from adapters.store.log import PAGE, Log
from adapters.store.store import Store
from adapters.usecases.office import Office
from domain.contract import Contract
from domain.reference import Reference
from domain.text import Text

Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Page:
    log: Log
    position: int
    reference: Reference
    ids: list[str]

    def contracts(self) -> list[Contract]:
        return self.log.contracts(self.ids, self.position)


def over_portfolio(office: Office, position: int, work: Callable[[Page], Result], label: Text) -> Iterator[Result]:
    """`work` must survive pickling: a module's function, or a `partial` of one."""
    with office.store.reading() as log:
        count = log.count_contracts(position)
        with office.progress(label, count) as advance:
            if office.jobs > 1 and count > PAGE:
                results = _in_processes(office, position, work, log.pages(position))
            else:
                reference = log.reference(position)
                results = (work(Page(log, position, reference, ids)) for ids in log.pages(position))
            for result in results:
                advance(PAGE)
                yield result


def _in_processes(
    office: Office, position: int, work: Callable[[Page], Result], pages: Iterator[list[str]]
) -> Iterator[Result]:
    # Spawned, because a forked child would share its parent's database connection.
    with ProcessPoolExecutor(office.jobs, get_context("spawn")) as pool:
        running: deque[Future[Result]] = deque()
        for ids in pages:
            running.append(pool.submit(_work_on, office.store.location, position, work, ids))
            if len(running) > 2 * office.jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _work_on(location: str, position: int, work: Callable[[Page], Result], ids: list[str]) -> Result:
    store, reference = _opened(location, position)
    with store.reading() as log:
        return work(Page(log, position, reference, ids))


@lru_cache(maxsize=1)
def _opened(location: str, position: int) -> tuple[Store, Reference]:
    store = Store(location)
    with store.reading() as log:
        return store, log.reference(position)
