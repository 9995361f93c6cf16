"""Why something was refused, and where."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from domain.text import Language, Text

if TYPE_CHECKING:
    from domain.records.base import Record


class Place(NamedTuple):
    file: str
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


@dataclass(frozen=True, slots=True)
class Problem:
    """A refusal or a warning. `records` are those at odds with each other, the likeliest culprit first."""

    message: Text
    field: str | None = None
    clause: str | None = None
    contract: str | None = None
    record_type: str | None = None
    place: Place | None = None
    records: tuple["Record", ...] = ()

    def at(self, place: Place | None) -> "Problem":
        return replace(self, place=self.place or place)

    def __call__(self, language: Language) -> str:
        subject = ".".join(filter(None, [self.record_type, self.field]))
        line = ": ".join(map(str, filter(None, [self.place, self.contract, subject, self.message(language)])))
        return f"{line} [{self.clause}]" if self.clause else line


def problem(
    record: "Record", en: str, ja: str, *others: "Record", field: str | None = None, clause: str | None = None
) -> Problem:
    """Returns a problem with `record`, perhaps because of `others`."""
    contract = getattr(record, "contract", None)
    return Problem(Text(en, ja), field, clause, contract, record.type, records=(record, *others))


def doubt(record: "Record", en: str, ja: str, *others: "Record", clause: str | None = None) -> Problem:
    """Returns a problem that a person may overrule."""
    return problem(record, *overrulable(en, ja), *others, field="override", clause=clause)


def overrulable(en: str, ja: str) -> tuple[str, str]:
    return (
        f"{en}; if it is right as it is, give override a reason",
        f"{ja}。このままで正しければ override に理由を記入します",
    )


class Refused(Exception):
    """Nothing was done, for these reasons."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(problem("en") for problem in self.problems)

    @classmethod
    def because(
        cls, en: str, ja: str, *, field: str | None = None, clause: str | None = None, place: Place | None = None
    ) -> "Refused":
        return cls(Problem(Text(en, ja), field, clause, place=place))


@contextmanager
def placed(place: Place | None) -> Iterator[None]:
    """Gives a place to each problem of a refusal that has none."""
    try:
        yield
    except Refused as refusal:
        raise Refused(*(found.at(place) for found in refusal.problems)) from None


class NotFound(Refused):
    """The contract, bill, invoice or tariff asked for does not exist."""


class Conflict(Refused):
    """Someone else changed the contract after the caller looked at it."""


class Unavailable(Refused):
    """The database is locked, full or out of reach. A retry may succeed."""


class AwaitsApproval(Refused):
    """Nothing was recorded. The records wait for a second person, as the request numbered `approval`."""

    approval: int


class Forbidden(Refused):
    """The user is known, and may not do this."""
