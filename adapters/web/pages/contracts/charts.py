"""The geometry of a chart of bars and stepped lines by month. `charts.html` draws it as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from domain.text import Text

LEFT, RIGHT, TOP, BOTTOM = 62, 6, 8, 34


class Series(NamedTuple):
    name: Text
    style: str
    values: Sequence[int | None]


class Bar(NamedTuple):
    style: str
    x: float
    y: float
    width: float
    height: float
    month: str
    value: int


@dataclass(frozen=True)
class Chart:
    months: Sequence[str]
    bars: Sequence[Series]
    lines: Sequence[Series] = ()
    width: int = 560
    height: int = 200

    @cached_property
    def ticks(self) -> range:
        """Round values from zero to the highest or beyond."""
        highest = max([value or 0 for series in (*self.bars, *self.lines) for value in series.values] + [4])
        power = 10 ** math.floor(math.log10(highest / 4))
        step = next(power * factor for factor in (1, 2, 5, 10) if highest <= 5 * power * factor)
        return range(0, highest + step, step)

    @property
    def slot(self) -> float:
        return (self.width - LEFT - RIGHT) / len(self.months)

    def x(self, slots: float) -> float:
        return round(LEFT + slots * self.slot, 1)

    def y(self, value: int) -> float:
        return round(self.height - BOTTOM - value / self.ticks[-1] * (self.height - TOP - BOTTOM), 1)

    def rectangles(self) -> list[Bar]:
        share = 0.68 / len(self.bars)
        width = round(share * self.slot, 1)
        return [
            Bar(one.style, self.x(at + 0.16 + n * share), self.y(value), width, self._length(value), month, value)
            for n, one in enumerate(self.bars)
            for at, (month, value) in enumerate(zip(self.months, one.values, strict=True))
            if value and value > 0
        ]

    def path(self, series: Series) -> str:
        """Returns a line that is level across each month, and broken where a month has no value."""
        parts, joined = [], False
        for at, value in enumerate(series.values):
            if value is not None:
                parts.append(f"{'L' if joined else 'M'}{self.x(at)} {self.y(value)}H{self.x(at + 1)}")
            joined = value is not None
        return "".join(parts)

    def labels(self) -> list[tuple[float, str, str]]:
        """Returns labels for as many months as have room.

        Each has its place, the month's number, and the year where it is a new one.
        """
        found, year = [], ""
        for at in range(0, len(self.months), math.ceil(18 / self.slot)):
            month = self.months[at]
            found.append((self.x(at + 0.5), month[5:].lstrip("0"), "" if month[:4] == year else month[:4]))
            year = month[:4]
        return found

    def _length(self, value: int) -> float:
        return round(self.y(0) - self.y(value), 1)
