"""Other processes to work in: a pool on this machine, or a Dask cluster."""

import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import closing, contextmanager
from importlib.util import find_spec
from multiprocessing import get_context, parent_process
from threading import Thread
from typing import Any, NamedTuple

from adapters import windows
from domain.problems import Refused, Unavailable


class Workers(NamedTuple):
    size: int
    start: Callable[[Callable[[], Any]], Callable[[], Any]]
    """Starts a task, and gives the function that waits for its result."""


@contextmanager
def processes(count: int) -> Iterator[Workers]:
    count = min(count, windows.MOST_PROCESSES) if windows.running() else count
    # Spawned, because a forked child would share its parent's database connection.
    pool = ProcessPoolExecutor(count, get_context("spawn"), _follow_parent)
    try:
        yield Workers(count, lambda task: pool.submit(task).result)
    except BrokenExecutor as error:
        raise Unavailable.because(
            "a worker process died, perhaps for want of memory; nothing is half done, so try again with fewer --jobs",
            "ワーカープロセスが異常終了しました（メモリ不足の可能性があります）。途中までの書き込みはありません。"
            "--jobs を減らしてもう一度実行してください",
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Makes a worker end with its parent.

    Ctrl-C is the parent's to handle. If the parent is killed, a pool's workers would wait for ever.
    """

    def leave_with_it() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=leave_with_it, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    if not find_spec("distributed"):
        raise Refused.because(
            "--scheduler needs the cluster extra: pip install '.[cluster]'",
            "--scheduler には追加パッケージが必要です: pip install '.[cluster]'",
        )
    from adapters.usecases.parallel.cluster import Cluster

    with closing(Cluster(address)) as connected:
        yield Workers(connected.threads(), connected.start)
