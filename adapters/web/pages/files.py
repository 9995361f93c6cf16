"""Bank and accounting files, reports and PDFs."""

from dataclasses import replace

from fastapi import Response

from adapters.usecases.effects import usable_reference
from adapters.usecases.reports import TITLES
from adapters.web import errands
from adapters.web.addresses import link
from adapters.web.batches import keep_upload
from adapters.web.errands import Errand
from adapters.web.forms.form import Field, Form
from adapters.web.forms.records import model_fields
from adapters.web.guard import guarded_router, needs, takes_a_file
from adapters.web.pages.entering import Entry, blank, take
from adapters.web.pages.uploading import attached
from adapters.web.refusals import status_of
from adapters.web.rendering import page, redirect
from adapters.web.visit import Visit, Visiting
from domain.problems import NotFound, Refused
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_EXPORTS: dict[str, type[Errand]] = {one.job: one for one in (errands.Report, errands.Journal, errands.Pdfs)}
_DEBITS: dict[str, type[Errand]] = {
    one.job: one for one in (errands.DebitRequest, errands.DebitResult, errands.DebitCopy)
}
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
        Field("since", Text("From", "開始日"), "date"),
        Field("until", Text("Through", "終了日"), "date"),
        Field("after", Text("An earlier journal's position", "前回の記録位置"), "number", hint=_AFTER),
        Field("date", Text("Debit day", "振替日"), "date"),
        Field("due_by", Text("Only what is due by", "支払期限がこの日までの分"), "date"),
        Field("upload", Text("The bank's result file", "銀行の振替結果ファイル"), "file"),
    ]
}


@router.get("/files")
def files_page(visit: Visiting) -> Response:
    return _files_page(visit, {})


@router.post("/files")
@needs("viewer")
def export(visit: Visiting) -> Response:
    return _start(visit, _EXPORTS)


@router.get("/debits")
@needs("clerk")
def debits_page(visit: Visiting) -> Response:
    return _files_page(visit, {}, _DEBITS)


@router.post("/debits")
@takes_a_file
def debit(visit: Visiting) -> Response:
    return _start(visit, _DEBITS)


@router.get("/debits/withdrawal")
@needs("clerk")
def withdrawal_form(visit: Visiting) -> Response:
    return blank(visit, _withdrawal(visit))


@router.post("/debits/withdrawal")
def withdrawal_sent(visit: Visiting) -> Response:
    return take(visit, _withdrawal(visit))


def _start(visit: Visit, offered: dict[str, type[Errand]]) -> Response:
    """One that records is rehearsed first. The rehearsal's page has the button that confirms it."""
    if (name := visit.typed("errand")) not in offered:
        raise NotFound.because("there is no such form", "この入力画面はありません")
    model, typed = offered[name], [(key.removeprefix(f"{name}."), value) for key, value in visit.form.multi_items()]
    form = Form(_fields(visit, model), typed)
    try:
        data = form.data() | ({"dry_run": not visit.typed("_once")} if "dry_run" in model.model_fields else {})
        if model is errands.DebitResult and "upload" not in data:
            data["upload"] = keep_upload(visit.office, *attached(visit, f"{name}.upload")).id
        job = visit.site.start_errand(visit.office, parse_model(model, data), visit.language)
    except Refused as refusal:
        return _files_page(visit, {name: refusal}, offered)
    return redirect(link("jobs", job.id))


def _files_page(visit: Visit, refusals: dict[str, Refused], offered: dict[str, type[Errand]] = _EXPORTS) -> Response:
    forms = {}
    for name, model in offered.items():  # Each within a group of its name, so that no two controls share an id.
        forms[name] = Form(
            [Field(name, Text("", ""), "group", children=_fields(visit, model))], visit.form.multi_items()
        )
        forms[name].problems += refusals[name].problems if name in refusals else ()
    status = next(map(status_of, refusals.values()), 200)
    jobs = [job.summary(visit.language) for job in visit.site.jobs.recent(*offered)]
    return page(visit, "files.html", status=status, forms=forms, jobs=jobs, debits=offered is _DEBITS)


def _fields(visit: Visit, model: type[Errand | errands.DebitWithdrawal]) -> list[Field]:
    fields = [one for one in model_fields(model, "", usable_reference(visit.office)) if one.name != "dry_run"]
    return [replace(_OWN_FIELDS.get(one.name, one), required=one.required) for one in fields]


def _withdrawal(visit: Visit) -> Entry:
    return Entry(
        Text("Withdraw a debit request", "振替依頼の取消"),
        _fields(visit, errands.DebitWithdrawal),
        lambda data: parse_model(errands.DebitWithdrawal, data).records(visit.office),
    )
