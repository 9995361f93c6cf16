"""Slows repeated sign-ins, by name and by address."""

import math
import threading
import time
from collections.abc import Callable

from adapters.web.refusals import TooSoon

FREE_TRIES = {"name": 5, "address": 25}
"""An office may share one address."""
LONGEST_WAIT = 300
FORGOTTEN_AFTER = 3600


class Throttle:
    """After the free tries, each failure doubles the wait, from two seconds."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._failures: dict[tuple[str, str], tuple[int, float]] = {}

    def attempt(self, name: str, address: str) -> None:
        """Counts as a failure until `succeeded`, so that attempts made side by side gain nothing."""
        keys = [("name", name[:100]), ("address", address)]
        with self._lock:
            now = self._clock()
            self._failures = {key: seen for key, seen in self._failures.items() if now - seen[1] < FORGOTTEN_AFTER}
            if (wait := max(self._free_at(key) for key in keys) - now) > 0:
                raise TooSoon(math.ceil(wait))
            for key in keys:
                self._failures[key] = (self._failures.get(key, (0, now))[0] + 1, now)

    def succeeded(self, name: str, address: str) -> None:
        with self._lock:
            self._failures.pop(("name", name), None)
            count, last = self._failures.pop(("address", address), (0, 0))
            if count > 1:
                self._failures["address", address] = (count - 1, last)

    def _free_at(self, key: tuple[str, str]) -> float:
        count, last = self._failures.get(key, (0, 0))
        over = count - FREE_TRIES[key[0]]
        return last + min(2 << over, LONGEST_WAIT) if over >= 0 else -math.inf
