"""What was imported. A file's stream holds its import, then perhaps its undoing, and so on by turns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import cast

from adapters.store import codec, schema
from adapters.store.log import EVENTS, Log
from adapters.store.writer import Addressed, timestamp
from adapters.usecases.office import Office
from adapters.views import Json
from domain.events import Event
from domain.problems import Conflict, NotFound
from domain.records.reference_data import FileImported, ImportUndone


@dataclass(frozen=True, slots=True)
class Imported:
    """The files of one import. Its events lie from `first` up to its number, which is its first mark's position."""

    marks: list[Event]
    first: int
    undone: Event | None

    @property
    def number(self) -> int:
        return self.marks[0].position

    @property
    def files(self) -> list[FileImported]:
        return [cast(FileImported, mark.record) for mark in self.marks]

    def shown(self) -> Json:
        mark = self.marks[0]
        return {
            "batch": self.number,
            "file": ", ".join(file.name for file in self.files),
            "recorded": self.files[0].recorded
            or min(self.number - self.first, sum(file.records for file in self.files)),
            "recorded_at": mark.recorded_at,
            **mark.author._asdict(),
            "undone_by": self.undone and self.undone.recorded_by,
            "undone_at": self.undone and self.undone.recorded_at,
        }


def listed(office: Office) -> list[Json]:
    """Returns the imports, oldest first."""
    with office.store.reading() as log:
        return [one.shown() for one in _every(log)]


def find(office: Office, batch: int) -> Json:
    """Returns an import that can still be undone."""
    with office.store.reading() as log:
        return to_undo(log, batch).shown()


def named(office: Office, undoing: ImportUndone) -> Json:
    """Describes an undo for an approver."""
    return {"batch": undoing.batch, "file": find(office, undoing.batch)["file"], "note": undoing.note}


def to_undo(log: Log, batch: int) -> Imported:
    found = next((one for one in _every(log) if one.number == batch), None)
    if not found:
        raise NotFound.because(
            f"there is no batch {batch}; see `yakkan imports`", f"取込 {batch} はありません", field="batch"
        )
    if found.undone:
        raise Conflict.because(f"batch {batch} is already undone", f"取込 {batch} は取消済みです", field="batch")
    return found


def standing(log: Log, digests: Sequence[str]) -> set[str]:
    """Returns the digests of the files that were imported and not undone."""
    versions = log.versions([codec.file_stream(digest) for digest in digests])
    return {digest for digest in digests if versions[codec.file_stream(digest)] % 2}


def imported(files: Sequence[FileImported], first: int, recorded: int) -> list[Addressed]:
    return [
        (codec.file_stream(file.sha256), file.model_copy(update={"first": first, "recorded": recorded}))
        for file in files
    ]


def undone(log: Log, undoing: ImportUndone) -> list[Addressed]:
    return [(codec.file_stream(file.sha256), undoing) for file in to_undo(log, undoing.batch).files]


def _every(log: Log) -> Iterator[Imported]:
    e = schema.events.c
    query = EVENTS.where(e.originator_id > codec.file_stream(""), e.originator_id < codec.file_stream("g"))
    events = sorted(log.events(query), key=lambda event: event.position)
    undone = {event.record.batch: event for event in events if isinstance(event.record, ImportUndone)}
    marks = [event for event in events if isinstance(event.record, FileImported)]
    for first, together in groupby(marks, key=lambda mark: _first(log, mark)):
        found = list(together)
        yield Imported(found, first, undone.get(found[0].position))


def _first(log: Log, mark: Event) -> int:
    """Returns the position at which an import began.

    Format 1 does not say, so there the events of one import are known by their time.
    """
    moment = datetime.fromisoformat(mark.recorded_at) - timedelta(microseconds=1)
    return cast(FileImported, mark.record).first or log.position_at(timestamp(moment)) + 1
