"""A client of a Dask scheduler, which gives a lost worker's tasks to the others."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import uuid4

import dask
import distributed
from distributed.client import ClosedClientError
from distributed.exceptions import WorkerStartTimeoutError

from domain.problems import Refused, Unavailable
from domain.text import Text

_Client: Any = distributed.Client  # Few of its methods are typed.


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        try:
            with self._explained():
                self._client = _Client(address, timeout=_patience(), set_as_default=False)
        except ValueError:
            raise Refused.because(
                f"{address} is not a scheduler's address, such as tcp://HOST:8786",
                f"{address} はスケジューラーのアドレス（tcp://HOST:8786 など）ではありません",
                field="scheduler",
            ) from None

    def threads(self) -> int:
        with self._explained():
            self._client.wait_for_workers(1, _patience())
            return max(sum(self._client.nthreads().values()), 1)

    def start(self, task: Callable[[], Any]) -> Callable[[], Any]:
        with self._explained():
            return partial(self._result, self._client.submit(task, key=f"yakkan-{uuid4()}"))

    def close(self) -> None:
        self._client.close()

    def _result(self, future: Any) -> Any:
        with self._explained():
            while True:
                try:
                    return future.result(_patience())
                except TimeoutError:  # A scheduler without workers would let us wait for ever.
                    if future.status == "error":
                        raise
                    self._client.wait_for_workers(1, _patience())

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except WorkerStartTimeoutError as error:
            raise self._unavailable(Text("has no workers", "にワーカーがありません")) from error
        except distributed.KilledWorker as error:
            what = Text("lost several workers on the same contracts", "で、同じ処理中にワーカーが続けて停止しました")
            raise self._unavailable(what) from error
        except (OSError, CancelledError, ClosedClientError) as error:
            raise self._unavailable(Text("cannot be reached", "に接続できません")) from error
        except (ImportError, RuntimeError) as error:
            if not isinstance(missing := error.__cause__ or error, ImportError):
                raise
            raise Refused.because(
                f"the cluster at {self._address} lacks a package ({missing}); "
                "install the same yakkan and extras for its scheduler and workers",
                f"クラスター {self._address} にパッケージがありません（{missing}）。"
                "スケジューラーとワーカーに同じ yakkan と追加パッケージを入れてください",
            ) from error

    def _unavailable(self, what: Text) -> Refused:
        return Unavailable.because(
            f"the Dask scheduler at {self._address} {what.en}; nothing is half done, so try again",
            f"Dask スケジューラー {self._address} {what.ja}。途中までの書き込みはありません。もう一度実行してください",
        )


def _patience() -> float:
    return dask.utils.parse_timedelta(str(dask.config.get("distributed.comm.timeouts.connect")))
