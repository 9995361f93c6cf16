"""What a user hands in to be recorded: a few records, or an uploaded file."""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import islice, repeat
from pathlib import Path, PureWindowsPath
from typing import Literal

from pydantic import Field
from sqlalchemy import select

from adapters.files.bank.agent_csv import is_an_agents_file
from adapters.files.reading import is_table, read_file
from adapters.files.sheets.cards import refuse_card_numbers
from adapters.files.sheets.headings.meanings import stated_meanings
from adapters.files.sheets.headings.survey import Survey, survey
from adapters.files.sheets.meters.hour_stamps import Stamps
from adapters.files.sheets.meters.load_meter import read_hourly
from adapters.files.source import Source, on_disk
from adapters.store import codec, office_tables
from adapters.store.log import Log
from adapters.store.store import Store
from adapters.usecases.contracts.editions import stored_editions
from adapters.usecases.office import Office
from adapters.usecases.recording import slips, undoing
from adapters.usecases.recording.importing import Handed, unchanged
from adapters.usecases.recording.meters.peaks import plan_peaks
from adapters.usecases.recording.meters.reductions import Span, plan_reductions
from adapters.usecases.recording.offers import Offer
from adapters.usecases.recording.sources import meanings
from adapters.usecases.recording.sources.by_invoice import with_contract
from domain.problems import Conflict, NotFound, Refused
from domain.records.accounts import Payer
from domain.records.base import Day, Fact, Frozen, Identifier, Line, Record
from domain.records.parsing import parse_model
from domain.records.reference_data import FileImported
from projections.whatif.emergency import Hours, StartHour

UPLOADS_KEPT = timedelta(days=7)
"""Unless an approval refers to them."""


LOAD_METER = "load_meter"
CURTAILED_HOURS = "curtailed_hours"
"""A load meter's hours, from which a curtailment's reductions are taken."""
_FOR_A_TABLE = {"record_type", "sheet", "encoding"}


class ReadingOptions(Frozen):
    """How to read a table. A `record_type` of `load_meter` is a load meter's hours, from which peaks are taken."""

    record_type: Line | None = None
    sheet: Line | None = None
    encoding: Literal["utf-8", "cp932"] | None = None
    contract: Identifier | None = None
    stamps: Stamps | None = None
    date: Day | None = None
    start_hour: StartHour | None = None
    hours: Hours | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    """The meanings that are given to headings. An empty one takes a meaning back."""
    meanings_at: int = 0
    """The log's position when the file came. What is approved must not be changed by a later meaning."""


@dataclass(frozen=True, slots=True)
class Typed:
    """With `seen_at`, a log position, they are refused if one of their contracts or accounts has changed since."""

    given: Sequence[Record]
    seen_at: int | None = None

    def handed(self, office: Office) -> AbstractContextManager[Handed]:
        return nullcontext(Handed.typed(self.given, self._unchanged))

    def _unchanged(self, log: Log) -> None:
        if self.seen_at is None:
            return
        if self.seen_at > (head := log.position):
            raise NotFound.because(f"the log ends at position {head}", f"記録は位置 {head} までです", field="seen_at")
        contracts = {record.contract for record in with_contracts(log, self.given) if isinstance(record, Fact)}
        then = log.at(self.seen_at).versions([codec.contract_stream(name) for name in contracts])
        unchanged({name: then[codec.contract_stream(name)] for name in contracts}, log)
        # An account's record states all its details, so a stale one would undo another's amendment.
        for name in (record.account for record in self.given if isinstance(record, Payer)):
            if any(event.position > self.seen_at for event in log.account_events(name, Payer)):
                en, ja = (
                    f"someone else has changed account {name} meanwhile",
                    f"請求先 {name} は別の操作で変更されました",
                )
                raise Conflict.because(en, ja, field="account")


@dataclass(frozen=True, slots=True)
class Upload:
    id: str
    owner: str
    name: str
    options: ReadingOptions
    content: bytes

    def survey(self, office: Office) -> Survey | None:
        """Describes the table's columns. Returns None for a file that is no table of records, or cannot be opened."""
        options = self.options
        with on_disk(self.content) as path, suppress(Refused):
            of_records = options.record_type not in (LOAD_METER, CURTAILED_HOURS) and not is_an_agents_file(
                self.content
            )
            if of_records and is_table(path, self.name):
                known = [*meanings.remembered(office, options.meanings_at), *stated_meanings(options.columns)]
                return survey(path, self.name, meanings=known, **options.model_dump(include=_FOR_A_TABLE))
        return None

    @contextmanager
    def handed(self, office: Office) -> Iterator[Handed]:
        with on_disk(self.content) as path:
            yield replace(self._read(office, path), upload=self.id)

    def _read(self, office: Office, path: Path) -> Handed:
        options = self.options
        if is_an_agents_file(self.content):
            return slips.handed(office, [(self.name, self.content)], options.encoding)
        if options.record_type not in (LOAD_METER, CURTAILED_HOURS):
            table, known = (
                options.model_dump(include={*_FOR_A_TABLE, "columns"}),
                meanings.remembered(office, options.meanings_at),
            )
            return Handed([read_file(path, name=self.name, editions=stored_editions(office), meanings=known, **table)])
        span = options.model_dump(include=set(Span.model_fields), exclude_none=True)
        curtailed = parse_model(Span, span) if options.record_type == CURTAILED_HOURS else None
        hours = options.model_dump(include={"sheet", "encoding", "contract", "stamps"})
        series, warnings = read_hourly(path, name=self.name, **hours)
        plan, versions = plan_reductions(office, series, curtailed) if curtailed else plan_peaks(office, series)
        return Handed.planned(replace(plan, warnings=warnings + plan.warnings), versions, self.name)


@dataclass(frozen=True, slots=True)
class Filed:
    """The records of files that were imported on the command line or by a program, and had to wait."""

    given: Sequence[Record]
    files: Sequence[FileImported]
    lines: Sequence[int]
    """How many of the records each file has. Those beyond them are of no file, and are skipped only one by one."""

    def handed(self, office: Office) -> AbstractContextManager[Handed]:
        items = iter([(0, record) for record in self.given])
        counts = zip(self.files, self.lines or repeat(0), strict=False)
        sources = [Source(file.name, [*islice(items, count)], file.sha256) for file, count in counts]
        return nullcontext(Handed([*sources, Source("", [*items])]))


@dataclass(frozen=True, slots=True)
class Undoing:
    batch: int
    note: str

    def handed(self, office: Office) -> AbstractContextManager[Handed]:
        return undoing.handed(office, self.batch, self.note)


Batch = Typed | Upload | Filed | Undoing | Offer


def keep_upload(office: Office, name: str, content: bytes, options: ReadingOptions | None = None) -> Upload:
    name = "".join(filter(str.isprintable, PureWindowsPath(name).name))[-200:]
    if not name or not content:
        raise Refused.because("choose a file that is not empty", "空でないファイルを選んでください", field="file")
    with office.store.reading() as log:
        options = (options or ReadingOptions()).model_copy(update={"meanings_at": log.position})
    upload, u = Upload(secrets.token_hex(12), office.user, name, options, content), office_tables.uploads.c
    with on_disk(upload.content) as path:
        refuse_card_numbers(path, name, options.encoding)
    referred = select(office_tables.approvals.c.upload).where(office_tables.approvals.c.upload.is_not(None))
    with office_tables.changing(office.store) as connection:
        connection.execute(
            office_tables.uploads.delete().where(u.created_at < office_tables.ago(UPLOADS_KEPT), u.id.not_in(referred))
        )
        row = {
            "id": upload.id,
            "owner": upload.owner,
            "name": name,
            "options": upload.options.model_dump_json(),
            "content": content,
        }
        connection.execute(office_tables.uploads.insert().values(created_at=office_tables.now(), **row))
    return upload


def with_last_meanings(office: Office, name: str, content: bytes, options: ReadingOptions) -> ReadingOptions:
    """Gives a file the meanings that its headings had in the user's last upload, which it may be a mended copy of."""
    u = office_tables.uploads.c
    latest = select(u.options).where(u.owner == office.user).order_by(u.created_at.desc()).limit(1)
    given = next(
        (ReadingOptions.model_validate_json(row.options).columns for row in office_tables.rows(office.store, latest)),
        {},
    )
    found = given and Upload("", office.user, name, options.model_copy(update={"columns": given}), content).survey(
        office
    )
    headings = {column.heading for column in found.columns} if isinstance(found, Survey) else set()
    return options.model_copy(update={"columns": {one: given[one] for one in given if one in headings}})


def find_upload(store: Store, upload: str, *, owner: str) -> Upload:
    """Returns a user's upload.

    Only its owner can hand it in. Otherwise they could approve their own file under another's name.
    """
    u = office_tables.uploads.c
    for row in office_tables.rows(store, select(office_tables.uploads).where(u.id == upload, u.owner == owner)):
        return Upload(row.id, row.owner, row.name, ReadingOptions.model_validate_json(row.options), row.content)
    raise NotFound.because("there is no such upload of yours", "このアップロードは見つかりません")


def with_contracts(log: Log, records: Iterable[Record]) -> Iterator[Record]:
    """Gives each record the contract of the invoice that it names.

    One that names an unknown invoice stays as it is, for the import to refuse with its row.
    """
    for record in records:
        found: Sequence[Record] = [record]
        with suppress(Refused):
            found = with_contract(log, record) if isinstance(record, Fact) else found
        yield from found
