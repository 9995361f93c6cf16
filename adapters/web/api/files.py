"""Files. The pages link here too."""

from typing import Any

from fastapi import Response
from pydantic import SkipValidation

from adapters.files.sheet_output import SheetFormat
from adapters.files.tables.template import template
from adapters.usecases import disputes, printing
from adapters.views import Json
from adapters.web import approvals, errands
from adapters.web.addresses import ContractId
from adapters.web.api.common import KEYED, TAKES_A_FILE, Content, api_router, as_sent
from adapters.web.batches import Upload, keep_upload
from adapters.web.guard import needs, takes_a_file
from adapters.web.paging import Serial
from adapters.web.responses import download
from adapters.web.visit import Visit, Visiting
from domain.problems import NotFound
from domain.records.base import Day
from domain.records.parsing import parse_model

router = api_router("files")
GIVES_A_FILE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"description": "A file.", "content": {"*/*": {}}}},
}
_STARTS_A_JOB: dict[str, Any] = {"status_code": 202, "dependencies": KEYED}


@router.get("/invoices/{number}/pdf", **GIVES_A_FILE)
def get_pdf(visit: Visiting, number: str) -> Response:
    """An invoice or note, ready to print."""
    printed = printing.pdf(visit.office, number)
    return download(printed.content, printed.file_name, "application/pdf")


@router.get("/contracts/{contract}/bills/{day}/dossier", **GIVES_A_FILE)
def get_dossier(visit: Visiting, contract: ContractId, day: Day) -> Response:
    """One HTML file that explains the bill, and that `yakkan verify --dossier` recomputes."""
    content = disputes.dossier(visit.office, contract, day, language=visit.language)
    return download(content, f"dossier-{contract}-{day}.html", "text/html")


@router.get("/approvals/{number}/file", **GIVES_A_FILE)
def get_requested_file(visit: Visiting, number: Serial) -> Response:
    """The upload that a request asks to record."""
    _, batch = approvals.find(visit.site.store, number)
    if not isinstance(batch, Upload):
        raise NotFound.because("this request has no file", "この申請にファイルはありません")
    return download(batch.content, batch.name)


@router.get("/templates/{record_type}", **GIVES_A_FILE)
def get_template(visit: Visiting, record_type: str, format: SheetFormat = "xlsx") -> Response:
    """An empty sheet with headings and an example."""
    return download(template(record_type, format, visit.language), f"{record_type}.{format}")


@router.get("/jobs/{job}/file", **GIVES_A_FILE)
def get_jobs_file(visit: Visiting, job: str) -> Response:
    """What a finished job has made, for the user who started it and for clerks."""
    found, user = visit.site.jobs.find(job), visit.signed_in
    if not (found.product and found.product.file and (found.user == user.name or user.may("clerk"))):
        raise NotFound.because("this job has no file for you", "この処理にダウンロードできるファイルはありません")
    return download(found.product.file.content, found.product.file.name)


@router.post("/reports", **_STARTS_A_JOB)
@needs("viewer")
def start_report(visit: Visiting, sent: SkipValidation[errands.Report]) -> Json:
    """Starts a job that makes a table for Excel."""
    return _start(visit, errands.Report, sent)


@router.post("/journals", **_STARTS_A_JOB)
@needs("viewer")
def start_journal(visit: Visiting, sent: SkipValidation[errands.Journal]) -> Json:
    """Starts a job that makes the accounting journal, in Yayoi's import format."""
    return _start(visit, errands.Journal, sent)


@router.post("/pdfs", **_STARTS_A_JOB)
@needs("viewer")
def start_pdfs(visit: Visiting, sent: SkipValidation[errands.Pdfs]) -> Json:
    """Starts a job that zips the PDFs of the documents issued between two dates."""
    return _start(visit, errands.Pdfs, sent)


@router.post("/debit-requests", **_STARTS_A_JOB)
def start_debit_request(visit: Visiting, sent: SkipValidation[errands.DebitRequest]) -> Json:
    """Starts a job that records a request for the unpaid invoices, and makes its Zengin file."""
    return _start(visit, errands.DebitRequest, sent)


@router.post("/debit-copies", **_STARTS_A_JOB)
def start_debit_copy(visit: Visiting, sent: SkipValidation[errands.DebitCopy]) -> Json:
    """Starts a job that makes a lost request file again."""
    return _start(visit, errands.DebitCopy, sent)


@router.post("/debit-results", openapi_extra=TAKES_A_FILE, **_STARTS_A_JOB)
@takes_a_file
def start_debit_result(visit: Visiting, content: Content, name: str = "result", dry_run: bool = False) -> Json:
    """Starts a job that records the bank's result file, which is the body, as payments and failures."""
    return _start(
        visit, errands.DebitResult, {"upload": keep_upload(visit.office, name, content).id, "dry_run": dry_run}
    )


def _start(visit: Visit, model: type[errands.Errand], sent: object) -> Json:
    return visit.site.start_errand(visit.office, parse_model(model, as_sent(sent)), visit.language).shown(
        visit.language
    )
