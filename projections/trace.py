"""The explanation: steps that the rules report as they work."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.money import Exact, figure
from domain.records.base import Record
from domain.text import Language, Text

_FUNCTIONS = {"min": Text("min", "最小値"), "max": Text("max", "最大値")}
_FUNCTION = re.compile(r"\b(min|max)(?=\()")


class Name(NamedTuple):
    """An id in a step, with what people call it. Only the rule knows whether `general` is a plan or a table."""

    id: str
    words: Text


def verbatim(text: str) -> Name:
    """Returns someone's own text, which is the same in every language."""
    return Name(text, Text(text, text))


@dataclass(frozen=True, slots=True)
class Step:
    """`name`, `rounding` and `assumption` are keys of the tables in `projections.step_labels`."""

    name: str
    clause: str
    parts: Sequence[str | Name]
    value: int | str
    value_words: Text | None
    rounding: str | None
    assumption: str | None
    """What the step takes for granted, where the terms leave it open."""
    uses: tuple[Record, ...]

    @property
    def formula(self) -> str:
        """For programs, with ids."""
        return "".join(part.id if isinstance(part, Name) else part for part in self.parts)

    def working(self, language: Language) -> str:
        """Returns the formula for people."""
        return "".join(
            part.words(language)
            if isinstance(part, Name)
            else _FUNCTION.sub(lambda found: _FUNCTIONS[found[0]](language), part)
            for part in self.parts
        )

    def result(self, language: Language) -> int | str:
        """Returns the value for people."""
        return self.value_words(language) if self.value_words else self.value


class Trace:
    """Collects steps. A silent one is false, so that a busy rule can skip wording them."""

    __slots__ = ("listening", "steps")

    def __init__(self, *, listening: bool = True) -> None:
        self.listening = listening
        self.steps: list[Step] = []

    def __bool__(self) -> bool:
        return self.listening

    def branch(self) -> "Trace":
        """Returns a trace that goes on from here without adding to this one."""
        if not self:
            return self
        branch = Trace()
        branch.steps += self.steps
        return branch

    def step(
        self,
        name: str,
        clause: str,
        formula: str | Name | list[str | Name],
        value: Exact | date | str | Name,
        *,
        rounding: str | None = None,
        assumption: str | None = None,
        uses: Iterable[Record | None] = (),
    ) -> None:
        if self:
            value, words = value if isinstance(value, Name) else (value, None)
            shown = figure(value).replace(",", "").removesuffix("…") if isinstance(value, Fraction) else value
            if isinstance(shown, Decimal):
                shown = int(shown) if str(shown).isdigit() else f"{shown:f}"
            records = tuple(record for record in uses if record)
            plain = shown if isinstance(shown, int) else str(shown)
            parts = formula if isinstance(formula, list) else [formula]
            self.steps.append(Step(name, clause, parts, plain, words, rounding, assumption, records))


SILENT = Trace(listening=False)
