"""The audit log: its events by user, type, contract and date, a page at a time or all as a sheet."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Annotated, NamedTuple
from unicodedata import normalize

from pydantic import AfterValidator

from adapters.files.output import replacing
from adapters.files.sheet_output import Cell, Sheet, sheet_format, write_sheet
from adapters.store.auditing.searching import Search, find
from adapters.store.log import Log
from adapters.store.writer import timestamp
from adapters.usecases.office import JAPAN, Office
from domain.events import Event, about
from domain.records.base import Day, Frozen
from domain.records.labels import RECORD_LABELS
from domain.text import Language, Text

_BATCH = 2000
_COLUMNS = (
    Text("Position", "位置"),
    Text("Recorded at", "記録日時"),
    Text("Recorded by", "記録者"),
    Text("Approved by", "承認者"),
    Text("Type", "記録種別"),
    Text("Record", "記録"),
    Text("Contract", "契約番号"),
    Text("Account", "請求先"),
    Text("Date", "日付"),
    Text("Details", "内容"),
    Text("Hash", "ハッシュ"),
    Text("Door", "経路"),
    Text("Login", "ログイン名"),
)


def _known_type(name: str) -> str:
    if (name := normalize("NFKC", name).strip().lower()) not in RECORD_LABELS:
        raise ValueError("must be a type of record, such as meter_read", "meter_read などの記録種別にしてください")
    return name


class Filter(Frozen):
    """`user` recorded or approved it. `since` and `until` are days on which it was recorded, in Japan."""

    user: str | None = None
    type: Annotated[str, AfterValidator(_known_type)] | None = None
    contract: str | None = None
    since: Day | None = None
    until: Day | None = None


class EventList(NamedTuple):
    events: list[Event]
    """Newest first."""
    has_older: bool


def page(office: Office, wanted: Filter, *, before: int | None = None, limit: int = 50) -> EventList:
    with office.store.reading() as log:
        search = _search(log, wanted)
        if before is not None:
            search = replace(search, through=min(search.through, before - 1))
        found = find(log, search, limit=limit + 1, newest_first=True)
    return EventList(found[:limit], len(found) > limit)


def newer(office: Office, wanted: Filter, after: int, *, limit: int = 50) -> int | None:
    """Returns the position with which the page of newer events begins, if there are any."""
    with office.store.reading() as log:
        search = _search(log, wanted)
        found = find(log, replace(search, after=max(search.after, after)), limit=limit)
    return found[-1].position if found else None


def events(office: Office, wanted: Filter) -> Iterator[Event]:
    """Gives the events, oldest first, up to the head as it is now.

    No connection is held while a slow reader takes its time.
    """
    with office.store.reading() as log:
        return _in_batches(office, _search(log, wanted))


def sheet(office: Office, wanted: Filter, language: Language) -> Sheet:
    names = {name: label(language) for name, label in RECORD_LABELS.items()}
    rows = (_row(event, names[event.record.type]) for event in events(office, wanted))
    return Sheet(Text("Audit log", "監査ログ")(language), [column(language) for column in _COLUMNS], rows)


def save(office: Office, wanted: Filter, path: Path, language: Language) -> int:
    """Saves them as CSV or xlsx, by the name's ending. Returns how many events."""
    form = sheet_format(path)
    with replacing(path) as draft, draft.open("wb") as file:
        return write_sheet(sheet(office, wanted, language), file, form).rows


def _search(log: Log, wanted: Filter) -> Search:
    after = _last_before(log, wanted.since) if wanted.since else 0
    through = _last_before(log, wanted.until + timedelta(days=1)) if wanted.until else log.position
    return Search(after, through, wanted.user, wanted.type, wanted.contract and wanted.contract.strip())


def _last_before(log: Log, day: date) -> int:
    return log.position_at(timestamp(datetime.combine(day, time.min, JAPAN) - timedelta(microseconds=1)))


def _in_batches(office: Office, search: Search) -> Iterator[Event]:
    while True:
        with office.store.reading() as log:
            found = find(log, search, limit=_BATCH)
        yield from found
        if len(found) < _BATCH:
            return
        search = replace(search, after=found[-1].position)


def _row(event: Event, name: str) -> list[Cell]:
    record, fields = event.record, vars(event.record)
    moment = datetime.fromisoformat(event.recorded_at).astimezone(JAPAN).isoformat(timespec="seconds")
    author = [moment, event.recorded_by, event.approved_by]
    subject = [record.type, name, fields.get("contract"), fields.get("account"), fields.get("date") or about(record)]
    return [event.position, *author, *subject, record.journal_line(), event.hash, event.door, event.login]
