"""What an import does, and what it has to say about which line."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from adapters import views
from adapters.files.source import Source
from adapters.usecases.recording.sources.staging import Where
from adapters.usecases.recording.weighing.effects import Effect
from domain.events import Decision
from domain.problems import Place, Problem, Refused
from domain.records.base import Fact, Record
from domain.text import Language, Text

MOST_PROBLEMS = 10_000
"""An import stops looking after so many. Warnings beyond it are counted."""
SAMPLE = 200
Placed = Sequence[tuple[Record, Where]]


@dataclass(slots=True)
class Tally:
    """What some decisions come to, with the place of each message."""

    skipped: int = 0
    by_type: Counter[str] = field(default_factory=Counter)
    sample: list[Record] = field(default_factory=list)
    problems: list[tuple[Problem, Where]] = field(default_factory=list)
    doubts: list[tuple[Problem, Where]] = field(default_factory=list)
    """Those that nobody has overruled."""
    warnings: list[tuple[Problem, Where]] = field(default_factory=list)
    effect: Effect = field(default_factory=Effect)
    serials: Counter[str] = field(default_factory=Counter)
    """For each supplier, the last number that the ledger of an export had given out."""
    in_credit: list[str] = field(default_factory=list)
    """The contracts that a new payment leaves with money to spare."""

    def add(self, decision: Decision, incoming: Placed) -> "Tally":
        self.skipped += decision.skipped
        for accepted in decision.accepted:
            self.by_type[accepted.type] += 1
        self.sample += decision.accepted[: SAMPLE - len(self.sample)]
        doubts = [doubt for doubt in decision.doubts if not _is_overruled(doubt.records[0])]
        if decision.problems or doubts or decision.warnings:
            places, first = {id(item): where for item, where in incoming}, incoming[0][1] if incoming else (0, 0)
            messages = (self.problems, decision.problems), (self.doubts, doubts), (self.warnings, decision.warnings)
            for report, found in messages:
                report += (
                    (problem, next((places[id(r)] for r in problem.records if id(r) in places), first))
                    for problem in found
                )
        return self


def _is_overruled(record: Record) -> bool:
    return isinstance(record, Fact) and bool(record.override or record.carried_over)


@dataclass(slots=True)
class Outcome:
    recorded: int = 0
    skipped: int = 0
    by_type: Counter[str] = field(default_factory=Counter)
    sample: list[Record] = field(default_factory=list)
    """The first of the records that are recorded."""
    warnings: list[Problem] = field(default_factory=list)
    more_warnings: int = 0
    position: int = 0
    effect: Effect = field(default_factory=Effect)
    """It is worked out for a trial, and where an approval may be needed."""
    needs_approval: list[Text] = field(default_factory=list)
    """Why, under the limit."""
    serials: Counter[str] = field(default_factory=Counter)
    in_credit: list[str] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        warnings = [views.problem(warning, language) for warning in self.warnings]
        counts = {"recorded": self.recorded, "skipped": self.skipped, "position": self.position}
        return counts | {
            "warnings": warnings,
            "changes": self.effect.fields,
            "unpriced": self.effect.unpriced_shown(language),
        }


class Enough(Refused):
    """There are too many problems to go on looking."""


@dataclass(slots=True)
class Report:
    """Gathers an outcome and its problems, giving each its file and line."""

    sources: Sequence[Source]
    outcome: Outcome = field(default_factory=Outcome)
    problems: list[Problem] = field(default_factory=list)
    beyond_doubt: set[int] = field(default_factory=set)
    """The numbers of the sources whose records a ledger has accepted before: an export, or an undo."""

    def copy(self) -> "Report":
        """Returns one that starts with the same messages, and has counted nothing."""
        outcome = Outcome(warnings=[*self.outcome.warnings], more_warnings=self.outcome.more_warnings)
        return replace(self, outcome=outcome, problems=[*self.problems])

    def take(self, tally: Tally) -> int:
        """Returns how many records the tally has dealt with."""
        outcome = self.outcome
        outcome.recorded += tally.by_type.total()
        outcome.skipped += tally.skipped
        outcome.by_type += tally.by_type
        outcome.sample += tally.sample[: SAMPLE - len(outcome.sample)]
        outcome.effect.merge(tally.effect)
        outcome.serials |= tally.serials
        outcome.in_credit += tally.in_credit
        doubts = [(doubt, where) for doubt, where in tally.doubts if where[0] not in self.beyond_doubt]
        for report, found in ((self.refuse, tally.problems + doubts), (self.warn, tally.warnings)):
            for problem, where in found:
                report([problem], where)
        return tally.by_type.total() + tally.skipped

    def refuse(self, problems: Iterable[Problem], where: Where) -> None:
        self.problems += [found.at(self._place(where)) for found in problems]
        if len(self.problems) >= MOST_PROBLEMS:
            enough = Text(
                f"stopped after {MOST_PROBLEMS:,} errors", f"エラーが {MOST_PROBLEMS:,} 件に達したため中止しました"
            )
            raise Enough(*self.problems, Problem(enough))

    def warn(self, warnings: Iterable[Problem], where: Where) -> None:
        for warning in warnings:
            if len(self.outcome.warnings) < MOST_PROBLEMS:
                self.outcome.warnings.append(warning.at(self._place(where)))
            else:
                self.outcome.more_warnings += 1

    def _place(self, where: Where) -> Place | None:
        name = self.sources[where[0]].name
        return Place(name, where[1]) if name else None
