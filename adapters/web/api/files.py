"""Files. The pages link here too."""

from typing import Any

from fastapi import Response
from pydantic import SkipValidation

from adapters.files.sheet_output import SheetFormat
from adapters.files.sheets.template import template
from adapters.usecases.approvals import workflow
from adapters.usecases.approvals.batches import Filed, Upload, keep_upload
from adapters.usecases.auditing import disputes
from adapters.usecases.billing import closing, printing, watching
from adapters.usecases.collecting.writing_out import downloaded
from adapters.views import Json
from adapters.web.api.common import KEYED, TAKES_A_FILE, Content, api_router, as_sent
from adapters.web.http.addresses import ContractId
from adapters.web.http.guard import needs, takes_a_file
from adapters.web.http.paging import Serial
from adapters.web.http.request import Call, Calling
from adapters.web.http.responses import download
from adapters.web.jobs import files
from adapters.web.jobs.correspondence import Mailing, Notices
from adapters.web.jobs.renewals import Renewals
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
def get_pdf(call: Calling, number: str, compact: bool = False) -> Response:
    """Returns an invoice or note, ready to print."""
    printed = printing.pdf(call.office, number, compact=compact)
    return download(printed.content, printed.file_name, "application/pdf")


@router.get("/contracts/{contract}/bills/{day}/dossier", **GIVES_A_FILE)
def get_dossier(call: Calling, contract: ContractId, day: Day) -> Response:
    """Returns one HTML file that explains the bill, and that `yakkan verify --dossier` recomputes."""
    content = disputes.dossier(call.office, contract, day, kind="bill", language=call.language, key=call.site.key)
    return download(content, f"dossier-{contract}-{day}.html", "text/html")


@router.get("/contracts/{contract}/closing-statement", **GIVES_A_FILE)
def get_closing_statement(call: Calling, contract: ContractId) -> Response:
    """Returns the closing statement of a contract that has ended, as a PDF."""
    printed = closing.closing_statement(call.office, contract)
    return download(printed.content, printed.file_name, "application/pdf")


@router.get("/contracts/{contract}/watch-letter", **GIVES_A_FILE)
def get_watch_letter(call: Calling, contract: ContractId) -> Response:
    """Returns a letter to the customer on the term's progress and the charges in sight, as a PDF."""
    printed = watching.letter(call.office, contract)
    return download(printed.content, printed.file_name, "application/pdf")


@router.get("/contracts/{contract}/charges/{kind}/{day}/dossier", **GIVES_A_FILE)
def get_charge_dossier(call: Calling, contract: ContractId, kind: str, day: Day) -> Response:
    """Returns a dossier for the charges of one kind and date."""
    content = disputes.dossier(call.office, contract, day, kind=kind, language=call.language, key=call.site.key)
    return download(content, f"dossier-{contract}-{kind}-{day}.html", "text/html")


@router.get("/approvals/{number}/file", **GIVES_A_FILE)
def get_requested_file(call: Calling, number: Serial) -> Response:
    """Returns the upload that a request asks to record.

    Files from the command line or a program come as one journal.
    """
    _, batch = workflow.find(call.site.store, number)
    if isinstance(batch, Filed):
        return download(
            "".join(record.journal_line() + "\n" for record in batch.given).encode(), f"request-{number}.jsonl"
        )
    if not isinstance(batch, Upload):
        raise NotFound.because("this request has no file", "この申請にファイルはありません")
    return download(batch.content, batch.name)


@router.get("/templates/{record_type}", **GIVES_A_FILE)
def get_template(call: Calling, record_type: str, format: SheetFormat = "xlsx") -> Response:
    """Returns an empty sheet with headings and an example."""
    return download(template(record_type, format, call.language), f"{record_type}.{format}")


@router.get("/jobs/{job}/file", **GIVES_A_FILE)
def get_jobs_file(call: Calling, job: str) -> Response:
    """Returns what a finished job has made, for the user who started it and for clerks."""
    found, user = call.site.jobs.find(job), call.signed_in
    if not (found.product and found.product.file and (found.user == user.name or user.may("clerk"))):
        raise NotFound.because("this job has no file for you", "この処理にダウンロードできるファイルはありません")
    if paper := found.product.file.paper:
        downloaded(call.office, paper)
    return download(found.product.file.content, found.product.file.name)


@router.post("/reports", **_STARTS_A_JOB)
@needs("viewer")
def start_report(call: Calling, sent: SkipValidation[files.Report]) -> Json:
    """Starts a job that makes a table for Excel."""
    return _start(call, files.Report, sent)


@router.post("/reading-sheets", **_STARTS_A_JOB)
@needs("viewer")
def start_reading_sheet(call: Calling, sent: SkipValidation[files.ReadingSheet]) -> Json:
    """Starts a job that makes the meter readers' sheet: the live contracts that the month has yet to read."""
    return _start(call, files.ReadingSheet, sent)


@router.post("/journals", **_STARTS_A_JOB)
@needs("viewer")
def start_journal(call: Calling, sent: SkipValidation[files.Yayoi]) -> Json:
    """Starts a job that makes the accounting entries, in Yayoi's import format."""
    return _start(call, files.Yayoi, sent)


@router.post("/pdfs", **_STARTS_A_JOB)
@needs("viewer")
def start_pdfs(call: Calling, sent: SkipValidation[files.Pdfs]) -> Json:
    """Starts a job that zips the PDFs of the documents and covering statements issued between two dates.

    With `merge`, it makes one PDF of them instead.
    """
    return _start(call, files.Pdfs, sent)


@router.post("/renewals", **_STARTS_A_JOB)
@needs("viewer")
def start_renewals(call: Calling, sent: SkipValidation[Renewals]) -> Json:
    """Starts a job that lists the terms to renew. With `file`, it also makes their sheet, or zips their notices."""
    return _start(call, Renewals, sent)


@router.post("/notices", **_STARTS_A_JOB)
def start_notices(call: Calling, sent: SkipValidation[Notices]) -> Json:
    """Starts a job that makes the statutory papers that are due, or announces a tariff's latest `revision`."""
    return _start(call, Notices, sent)


@router.post("/mailings", **_STARTS_A_JOB)
def start_mailing(call: Calling, sent: SkipValidation[Mailing]) -> Json:
    """Starts a job that mails the documents that wait."""
    return _start(call, Mailing, sent)


@router.post("/debit-requests", **_STARTS_A_JOB)
def start_debit_request(call: Calling, sent: SkipValidation[files.DebitRequest]) -> Json:
    """Starts a job that records a request for the unpaid invoices, and makes its Zengin file."""
    return _start(call, files.DebitRequest, sent)


@router.post("/debit-copies", **_STARTS_A_JOB)
def start_debit_copy(call: Calling, sent: SkipValidation[files.DebitCopy]) -> Json:
    """Starts a job that makes a lost request file again."""
    return _start(call, files.DebitCopy, sent)


@router.post("/debit-results", openapi_extra=TAKES_A_FILE, **_STARTS_A_JOB)
@takes_a_file
def start_debit_result(call: Calling, content: Content, name: str = "result", dry_run: bool = False) -> Json:
    """Starts a job that records the bank's result file, which is the body, as payments and failures."""
    return _start(call, files.DebitResult, {"upload": keep_upload(call.office, name, content).id, "dry_run": dry_run})


def _start(call: Call, model: type[files.FileJob], sent: object) -> Json:
    return call.site.start_file_job(call.office, parse_model(model, as_sent(sent)), call.language).shown(call.language)
