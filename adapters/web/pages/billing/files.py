"""Bank and accounting files, reports and PDFs."""

from dataclasses import replace

from fastapi import Response

from adapters.usecases.approvals.batches import keep_upload
from adapters.usecases.billing.reports import TITLES
from adapters.usecases.contracts.editions import usable_reference
from adapters.web.forms.form import Field, Form
from adapters.web.forms.records import model_fields
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs, takes_a_file
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.jobs import files
from adapters.web.jobs.files import FileJob
from adapters.web.pages.recording.entering import RecordForm, form_page
from adapters.web.pages.recording.uploading import attached
from adapters.web.refusals import status_of
from domain.problems import NotFound, Refused
from domain.records.labels import FIELD_LABELS
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_EXPORTS: dict[str, type[FileJob]] = {
    one.job: one for one in (files.Report, files.Yayoi, files.Pdfs, files.ReadingSheet)
}
_DEBITS: dict[str, type[FileJob]] = {one.job: one for one in (files.DebitRequest, files.DebitResult, files.DebitCopy)}
_AFTER = Text("For only what has changed since that journal.", "入力すると、その書き出し以後の差分だけになります。")
_OWN_FIELDS = {
    one.name: one
    for one in [
        Field(
            "kind",
            Text("Report", "帳票"),
            "select",
            True,
            dict(TITLES.items()),
            default="invoices",
        ),
        Field(
            "format",
            Text("Format", "形式"),
            "select",
            choices={"xlsx": Text("Excel", "Excel"), "csv": Text("CSV", "CSV")},
            default="xlsx",
        ),
        Field(
            "month", Text("Month to read", "検針月"), "month", hint=Text("Blank for this month.", "空欄なら今月です。")
        ),
        Field("since", Text("From", "開始日"), "date"),
        Field("until", Text("Through", "終了日"), "date"),
        Field("merge", Text("As one PDF of those that go by post", "郵送する分を 1 つの PDF にまとめる"), "flag"),
        Field("compact", Text("Households on A5", "家庭用は A5 の簡易版にする"), "flag"),
        Field("notices", Text("Statutory papers, in place of invoices", "請求書ではなく法定書面"), "flag"),
        Field("after", Text("An earlier journal's position", "前回の記録位置"), "number", hint=_AFTER),
        Field("date", Text("Debit day", "振替日"), "date"),
        Field("due_by", Text("Only what is due by", "支払期限がこの日までの分"), "date"),
        Field(
            "override",
            FIELD_LABELS["override"],
            hint=Text("Only if the rehearsal asks for one.", "確認の画面で求められたときだけ記入します。"),
        ),
        Field("upload", Text("The bank's result file", "銀行の振替結果ファイル"), "file"),
    ]
}


@router.get("/files")
def files_page(call: Calling) -> Response:
    return _files_page(call, {})


@router.post("/files")
@needs("viewer")
def export(call: Calling) -> Response:
    return _start(call, _EXPORTS)


@router.get("/debits")
@needs("clerk")
def debits_page(call: Calling) -> Response:
    return _files_page(call, {}, _DEBITS)


@router.post("/debits")
@takes_a_file
def debit(call: Calling) -> Response:
    return _start(call, _DEBITS)


@form_page(router, "/debits/withdrawal")
def withdrawal_entry(call: Calling) -> RecordForm:
    return RecordForm(
        Text("Withdraw a debit request", "振替依頼の取消"),
        _fields(call, files.DebitWithdrawal),
        lambda data: parse_model(files.DebitWithdrawal, data).records(call.office),
    )


def _start(call: Call, offered: dict[str, type[FileJob]]) -> Response:
    """Starts a job. One that records is rehearsed first. The rehearsal's page has the button that confirms it."""
    if (name := call.typed("errand")) not in offered:
        raise NotFound.because("there is no such form", "この入力画面はありません")
    model, typed = offered[name], [(key.removeprefix(f"{name}."), value) for key, value in call.form.multi_items()]
    form = Form(_fields(call, model), typed)
    try:
        data = form.data() | ({"dry_run": not call.typed("_once")} if "dry_run" in model.model_fields else {})
        if model is files.DebitResult and "upload" not in data:
            data["upload"] = keep_upload(call.office, *attached(call, f"{name}.upload")).id
        job = call.site.start_file_job(call.office, parse_model(model, data), call.language)
    except Refused as refusal:
        return _files_page(call, {name: refusal}, offered)
    return redirect(link("jobs", job.id))


def _files_page(call: Call, refusals: dict[str, Refused], offered: dict[str, type[FileJob]] = _EXPORTS) -> Response:
    forms = {}
    for name, model in offered.items():  # Each within a group of its name, so that no two controls share an id.
        forms[name] = Form([Field(name, Text("", ""), "group", children=_fields(call, model))], call.form.multi_items())
        forms[name].problems += refusals[name].problems if name in refusals else ()
    status = next(map(status_of, refusals.values()), 200)
    jobs = [job.summary(call.language) for job in call.site.jobs.recent(*offered)]
    collects = bool(usable_reference(call.office).collectors)
    return page(call, "files.html", status=status, forms=forms, jobs=jobs, debits=offered is _DEBITS, collects=collects)


def _fields(call: Call, model: type[FileJob | files.DebitWithdrawal]) -> list[Field]:
    fields = [field for field in model_fields(model, "", usable_reference(call.office)) if field.name != "dry_run"]
    return [replace(_OWN_FIELDS.get(field.name, field), required=field.required) for field in fields]
