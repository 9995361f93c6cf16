"""A large ledger's job runs in a process of its own.

In a thread it would wait for the interpreter behind every request, and hold the ledger's write lock meanwhile.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from threading import Thread
from typing import Any, NamedTuple, get_args

from adapters.store.log import PARTITION_SIZE
from adapters.store.store import Store
from adapters.usecases.office import Office, Progress
from adapters.usecases.parallel.workers import processes
from adapters.views import Json
from domain.text import Language, Text


class File(NamedTuple):
    name: str
    content: bytes
    paper: int | None = None
    """The position of the paper that counts as written once this is downloaded."""


class Product(NamedTuple):
    shown: Callable[[Language], Json]
    file: File | None = None


Work = Callable[[Office], Product]
"""It must survive pickling: a module's function, or a `partial` of one."""
SMALL = PARTITION_SIZE
"""Contracts. With no more than these, starting a process would take longer than the job."""


def as_product(work: Callable[[Office], Json], office: Office) -> Product:
    """Does work whose result is shown as it is, whatever the language."""
    result = work(office)
    return Product(lambda language: result)


def in_own_process(work: Work, office: Office) -> Product:
    with office.store.reading() as log:
        contracts = log.count_contracts()
    if contracts <= SMALL:
        return work(office)
    news, sender = Pipe(duplex=False)
    relay = Thread(target=_relay, args=(news, office.progress), daemon=True)
    settings = {name: getattr(office, name) for name in ("user", "door", "pretend_today", "jobs")}
    with news, sender, processes(1) as process:
        relay.start()
        try:
            product: Product = process.start(partial(_work_there, work, office.store.address, settings, sender))()
        finally:
            sender.send(None)
            relay.join()
    return product


def _work_there(work: Work, address: str, settings: dict[str, Any], sender: Connection) -> Product:
    @contextmanager
    def progress(label: Text, total: int | None) -> Iterator[Callable[[int], None]]:
        sender.send((label, total))
        yield sender.send

    if hasattr(os, "nice"):
        os.nice(5)  # People who are waiting for a page come first.
    with Store(address, "write") as store:
        product = work(Office(store, progress=progress, **settings))
    return Product({language: product.shown(language) for language in get_args(Language)}.__getitem__, product.file)


def _relay(news: Connection, progress: Progress) -> None:
    """Passes a job's progress on.

    A stage is announced as its label and total, and followed by the units done. None ends it all.
    """
    message = news.recv()
    while message is not None:
        with progress(*message) as advance:
            while isinstance(message := news.recv(), int):
                advance(message)
