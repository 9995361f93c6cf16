"""The explanation: steps that the rules report as they work."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from domain.money import Exact, figure
from domain.records.base import Record


@dataclass(frozen=True, slots=True)
class Step:
    """`name`, `rounding` and `reading` are keys of the tables in `projections.step_labels`."""

    name: str
    clause: str
    formula: str
    value: int | str
    rounding: str | None
    reading: str | None
    """The assumption on which the step rests, where the terms leave it open."""
    uses: tuple[Record, ...]


class Trace:
    """Collects steps. A silent one is false, so that a busy rule can skip wording them."""

    __slots__ = ("listening", "steps")

    def __init__(self, *, listening: bool = True) -> None:
        self.listening = listening
        self.steps: list[Step] = []

    def __bool__(self) -> bool:
        return self.listening

    def branch(self) -> "Trace":
        """A trace that goes on from here without adding to this one."""
        if not self:
            return self
        branch = Trace()
        branch.steps += self.steps
        return branch

    def step(
        self,
        name: str,
        clause: str,
        formula: str,
        value: Exact | date | str,
        *,
        rounding: str | None = None,
        reading: str | None = None,
        uses: Iterable[Record | None] = (),
    ) -> None:
        if self:
            shown = figure(value).replace(",", "").removesuffix("…") if isinstance(value, Fraction) else value
            if isinstance(shown, Decimal):
                shown = int(shown) if str(shown).isdigit() else f"{shown:f}"
            records = tuple(record for record in uses if record)
            plain = shown if isinstance(shown, int) else str(shown)
            self.steps.append(Step(name, clause, formula, plain, rounding, reading, records))


SILENT = Trace(listening=False)
