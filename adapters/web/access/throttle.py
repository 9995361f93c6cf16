"""Slows repeated sign-ins, by name and by address."""

import math
import time

from limits import parse
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from adapters.web.refusals import TooSoon

BY_NAME, BY_ADDRESS = parse("5 per 5 minutes"), parse("25 per 5 minutes")
"""Failures. A whole office may share one address."""


class Throttle:
    def __init__(self) -> None:
        self._failures = MovingWindowRateLimiter(MemoryStorage())

    def attempt(self, name: str, address: str) -> None:
        """Counts against the name until `ended` says otherwise, so that attempts made side by side gain nothing."""
        for limit, key, allows in ((BY_ADDRESS, address, self._failures.test), (BY_NAME, name, self._failures.hit)):
            if not allows(limit, key[:100]):
                free_at = self._failures.get_window_stats(limit, key[:100]).reset_time
                raise TooSoon(max(math.ceil(free_at - time.time()), 1))

    def ended(self, name: str, address: str, *, proven: bool) -> None:
        if proven:
            self._failures.clear(BY_NAME, name)
        else:
            self._failures.hit(BY_ADDRESS, address)
