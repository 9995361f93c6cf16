"""From indexes to usage: exchanges, rollover and estimates."""

from collections import deque
from collections.abc import Sequence
from datetime import date
from typing import Protocol

from domain.problems import Problem, problem
from domain.records.base import Fact
from domain.records.supply import MeterExchanged


class Measured(Protocol):
    usage: int
    resettled_from: int | None
    turn: int | None


class Meter:
    """Follows one supply point's meter through time. What cannot be true goes to `problems`."""

    def __init__(self, digits: int | None, exchanges: Sequence[MeterExchanged], problems: list[Problem]) -> None:
        self._digits = digits
        self._exchanges = deque(exchanges)
        self._problems = problems
        self._estimates: list[Measured] = []
        self._turn: int | None = None

    def open(self, index: int, source: Fact) -> None:
        """Starts counting from `index`. An exchange before then moved no gas that is billed."""
        while self._exchanges and self._exchanges[0].date < source.date:
            self._digits = self._exchanges.popleft().meter_digits or self._digits
        self._check_digits(index, source, "index")
        self._index, self._source, self._counted = index, source, 0
        self._estimates.clear()

    def shows(self, day: date) -> int | None:
        """Returns the last real index before that day. None if it is not known to be the same meter's."""
        return None if self._estimates or (self._exchanges and self._exchanges[0].date < day) else self._index

    def exchanges_before(self, reading: Fact) -> list[MeterExchanged]:
        """Carries out the exchanges up to a reading. One on the reading's own day comes after it."""
        done = []
        while self._exchanges and self._exchanges[0].date < reading.date:
            done.append(self._exchange())
        return done

    def read(self, index: int, source: Fact, period: Measured, *, estimated: bool, overshot: bool = False) -> None:
        """Sets the period's usage. A real reading below the estimates before it shares the gas out anew.

        So does one that stands in for an estimate which `overshot`.
        """
        total = self._counted + self._advance(index, source, "index")
        estimates = self._estimates
        period.usage = total - sum([earlier.usage for earlier in estimates]) if estimates else total
        period.turn, self._turn = self._turn, None
        if period.usage < 0 or overshot:
            share = total // (len(estimates) + 1)
            for measured in (*estimates, period):
                if measured.resettled_from is None:
                    measured.resettled_from = measured.usage
                measured.usage = share
            period.usage = total - share * len(estimates)
        if estimated:
            estimates.append(period)
        else:
            self._index, self._source, self._counted = index, source, 0
            estimates.clear()

    def finish(self) -> None:
        """Checks the exchanges after the last reading."""
        while self._exchanges:
            self._exchange()

    def _exchange(self) -> MeterExchanged:
        exchange = self._exchanges.popleft()
        self._counted += self._advance(exchange.old_index, exchange, "old_index")
        self._digits = exchange.meter_digits or self._digits
        self._check_digits(exchange.new_index, exchange, "new_index")
        self._index, self._source = exchange.new_index, exchange
        return exchange

    def _advance(self, index: int, source: Fact, field: str) -> int:
        if self._digits:
            self._check_digits(index, source, field)
            turn: int = 10**self._digits
            self._turn = turn if index < self._index else self._turn
            return (index - self._index) % turn
        if index < self._index:
            earlier = f"{self._index} ({self._source.date})"
            self._problems.append(
                problem(
                    source,
                    f"index {index} ({source.date}) is below {earlier}; a meter that rolls over needs meter_digits",
                    f"指示数 {index} ({source.date}) が {earlier} より小さい値です。一周なら meter_digits が必要です",
                    self._source,
                    field=field,
                )
            )
        return max(index - self._index, 0)

    def _check_digits(self, index: int, source: Fact, field: str) -> None:
        if self._digits and index >= 10**self._digits:
            en = f"{index} does not fit a meter of {self._digits} digits (meter_digits)"
            ja = f"{index} は {self._digits} 桁のメーター (meter_digits) に収まりません"
            self._problems.append(problem(source, en, ja, field=field))
