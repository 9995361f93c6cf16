"""An event: a record, with when and from whom the ledger learnt it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from domain.problems import Problem
from domain.records.base import Record
from domain.records.catalog import StoredRecord

Channel = Literal["cli", "web", "api", "python"]


class Author(NamedTuple):
    recorded_by: str
    approved_by: str | None = None
    door: Channel | None = None
    login: str | None = None
    """On the command line, who was logged in, if they gave another name."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    position: int
    stream: str
    version: int
    recorded_at: str
    """UTC, as ISO 8601 with microseconds, so that the text sorts as the time does."""
    recorded_by: str
    approved_by: str | None = None
    door: Channel | None = None
    """None in format 1."""
    login: str | None = None
    record: StoredRecord
    hash: str

    @property
    def author(self) -> Author:
        return Author(self.recorded_by, self.approved_by, self.door, self.login)

    @property
    def originator_id(self) -> str:
        return self.stream

    @property
    def originator_version(self) -> int:
        return self.version


def event_name(record: Record) -> str:
    """Returns its topic. A change to a record that old rows cannot meet, or to a default, takes a new version."""
    return f"{record.type}.v1"


def about(record: Record) -> str:
    """Returns the date or month on which a record is true."""
    subject = getattr(record, "edition", None) if record.type == "edition" else record
    return next((str(getattr(subject, name)) for name in ("date", "window_end", "month") if hasattr(subject, name)), "")


@dataclass(slots=True)
class Decision:
    """What an aggregate makes of some records. With any problem, none of them may be stored."""

    accepted: list[Record] = field(default_factory=list)
    consequences: list[Record] = field(default_factory=list)
    """What policies add to them."""
    skipped: int = 0
    problems: list[Problem] = field(default_factory=list)
    doubts: list[Problem] = field(default_factory=list)
    """Each refuses its first record too, unless that has an `override` or another ledger has accepted it."""
    warnings: list[Problem] = field(default_factory=list)

    @property
    def records(self) -> list[Record]:
        return [*self.accepted, *self.consequences]
