"""A row of the results: a figure, perhaps beside another, perhaps held to a target."""

from dataclasses import dataclass
from typing import Literal, Self

from scripts.bench.measuring import Cost


@dataclass(frozen=True, slots=True)
class Figure:
    label: str
    value: float
    unit: str
    cpu_seconds: float | None = None
    peak_mb: float | None = None

    @classmethod
    def time(cls, label: str, cost: Cost, scale: float = 1) -> Self:
        return cls(label, cost.wall * scale, "s", cost.cpu * scale, cost.peak_bytes / 1e6)

    @classmethod
    def cpu(cls, label: str, seconds: float) -> Self:
        return cls(label, seconds, "s CPU")

    @classmethod
    def memory(cls, label: str, cost: Cost) -> Self:
        return cls(label, cost.peak_bytes / 1e6, "MB")


@dataclass(frozen=True, slots=True)
class Target:
    """It bounds a row's ratio or, where nothing stands beside the figure, the figure itself."""

    kind: Literal["at most", "at least", "under"]
    bound: float

    def met_by(self, value: float) -> bool:
        return {"at most": value <= self.bound, "at least": value >= self.bound, "under": value < self.bound}[self.kind]


@dataclass(frozen=True, slots=True)
class Row:
    work: Figure
    beside: Figure | None = None
    target: Target | None = None
    faster: bool = False
    """Whether the ratio says how many times faster the work is, and not how many times as much it takes."""

    @property
    def ratio(self) -> float | None:
        if not self.beside:
            return None
        return self.beside.value / self.work.value if self.faster else self.work.value / self.beside.value

    @property
    def met(self) -> bool | None:
        return self.target.met_by(self.work.value if self.ratio is None else self.ratio) if self.target else None
