"""Files for the bank, the accountant and Excel. Each walks the portfolio, and so is made by a job."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, ClassVar, Literal, TypeVar
from zipfile import ZipFile

from pydantic import Field

from adapters import choices, views
from adapters.files.documents import press
from adapters.files.documents.binding import bind
from adapters.files.sheet_output import Sheet, SheetFormat, write_sheet
from adapters.usecases.approvals.batches import find_upload
from adapters.usecases.billing import accounting, merging, monthly_run, printing, reports
from adapters.usecases.collecting import debits
from adapters.usecases.collecting.debit_results import read_result
from adapters.usecases.collecting.requested_debits import batch_of
from adapters.usecases.contracts.reading_sheet import reading_sheet
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.web.jobs.correspondence import LetterJob
from adapters.web.jobs.process import File, Product
from adapters.web.jobs.renewals import Renewals
from adapters.web.parameters import Asked, Position
from domain.months import parse_month
from domain.problems import Problem
from domain.records.base import Day, Grounds, Identifier, MonthText, Record, Slug
from domain.records.payments import Voided
from domain.text import Language

MOST_PDFS = 2000
"""They are zipped in memory. `yakkan pdf` has no limit."""
Batch = Annotated[int, Field(ge=1, lt=10**6)]
Typeset = TypeVar("Typeset", press.Printed, press.Batch)


class Report(Asked):
    job: ClassVar[str] = "report"
    kind: choices.Report
    contract: Identifier | None = None
    since: Day | None = None
    until: Day | None = None
    format: Literal["xlsx", "csv"] = "xlsx"

    def make(self, office: Office, language: Language) -> Product:
        contracts = [self.contract] if self.contract else []
        sheet = reports.report(office, self.kind, contracts, since=self.since, until=self.until, language=language)
        return _written(sheet, f"{self.kind}-{office.today}", self.format)


class ReadingSheet(Asked):
    job: ClassVar[str] = "reading_sheet"
    month: MonthText | None = None
    route: Identifier | None = None
    format: Literal["xlsx", "csv"] = "xlsx"

    def make(self, office: Office, language: Language) -> Product:
        month = self.month or f"{office.today:%Y-%m}"
        return _written(
            reading_sheet(office, parse_month(month), language, self.route), f"readings-{month}", self.format
        )


class Pdfs(Asked):
    job: ClassVar[str] = "pdfs"
    since: Day
    until: Day | None = None
    contract: Identifier | None = None
    merge: bool = False
    compact: bool = False
    notices: bool = False

    def make(self, office: Office, language: Language) -> Product:
        contracts = [self.contract] if self.contract else []
        wanted = printing.Wanted((), contracts, self.since, self.until, self.notices, self.compact)
        name, warnings = (
            f"{'notices' if self.notices else 'invoices'}-{self.since}",
            printing.unprintable(office, wanted),
        )
        if self.merge:
            count = merging.counted(office, wanted)
            file = File(
                f"{name}.pdf", bind(batch.content for batch in _noting(merging.batches(office, wanted), warnings))
            )
        else:
            merging.refuse_over(MOST_PDFS, count := printing.count(office, wanted))
            with ZipFile(zipped := io.BytesIO(), "w") as archive:
                for printed in _noting(printing.pdfs(office, wanted), warnings):
                    archive.writestr(printed.file_name, printed.content)
            file = File(f"{name}.zip", zipped.getvalue())
        return _counted({"written": count}, warnings, file if count else None)


def _noting(typeset: Iterable[Typeset], warnings: list[Problem]) -> Iterator[Typeset]:
    for one in typeset:
        warnings += one.warnings
        yield one


class Yayoi(Asked):
    job: ClassVar[str] = "journal"
    since: Day | None = None
    until: Day | None = None
    supplier: Slug | None = None
    after: Position | None = None

    def make(self, office: Office, language: Language) -> Product:
        journal = accounting.yayoi_file(office, accounting.Selection(**dict(self)))
        return Product(journal.shown, File(f"yayoi-{office.today}-{journal.position}.csv", journal.content))


class DebitRequest(Asked):
    job: ClassVar[str] = "debit_request"
    date: Day
    supplier: Slug | None = None
    due_by: Day | None = None
    override: Grounds | None = None
    dry_run: bool = False

    def make(self, office: Office, language: Language) -> Product:
        options = self.model_dump(exclude={"date"})
        return _for_the_bank(debits.request(office, self.date, **options))


class DebitCopy(Asked):
    job: ClassVar[str] = "debit_copy"
    date: Day
    supplier: Slug | None = None
    batch: Batch | None = None

    def make(self, office: Office, language: Language) -> Product:
        return _for_the_bank(debits.request_again(office, self.date, supplier=self.supplier, batch=self.batch))


class DebitResult(Asked):
    job: ClassVar[str] = "debit_result"
    upload: Identifier
    dry_run: bool = False

    def make(self, office: Office, language: Language) -> Product:
        file = find_upload(office.store, self.upload, owner=office.user)
        return Product(read_result(office, file.content, file.name, dry_run=self.dry_run).shown)


FileJob = Report | ReadingSheet | Pdfs | Yayoi | DebitRequest | DebitCopy | DebitResult | Renewals | LetterJob


class DebitWithdrawal(Asked):
    """Voids a request that the bank never took."""

    date: Day
    supplier: Slug
    batch: Batch | None = None
    note: Grounds

    def records(self, office: Office) -> list[Record]:
        return [
            Voided(
                contract=one.request.contract,
                date=self.date,
                record=one.request.type,
                event=one.position,
                note=self.note,
            )
            for one in batch_of(office, self.supplier, self.date, self.batch)
        ]


def _for_the_bank(made: debits.RequestFile) -> Product:
    listed = [views.record(request) | {"amount": request.amount} for request in made.requests[: monthly_run.LISTED]]
    name = f"zengin-{made.supplier}-{made.day}-{made.requests[0].batch}.txt" if made.content else None
    file = File(name, made.content, made.paper) if name else None
    return Product(lambda language: made.shown(language) | {"requests": listed}, file)


def _written(sheet: Sheet, stem: str, form: SheetFormat) -> Product:
    file = io.BytesIO()
    written = write_sheet(sheet, file, form)
    return _counted({"rows": written.rows}, written.warnings, File(f"{stem}.{form}", file.getvalue()))


def _counted(counts: Json, warnings: Sequence[Problem], file: File | None) -> Product:
    return Product(
        lambda language: counts | {"warnings": [views.problem(warning, language) for warning in warnings]}, file
    )
