"""Uploading a bank's statement: it is tried first, and recorded only when confirmed."""

from dataclasses import replace

from fastapi import Response

from adapters.usecases.approvals.batches import Upload, find_upload, keep_upload
from adapters.usecases.collecting.bank_statements import accept_gaps, gaps, import_statements
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs, takes_a_file
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.uploading import attached
from domain.problems import Problem
from domain.text import Text
from projections.collecting.gaps import described

router = guarded_router(include_in_schema=False)

_FORMATS = Text(
    "A Zengin notice of credits or of movements, or a statement as CSV. Downloads may overlap.",
    "全銀形式の振込入金通知、入出金取引明細、または明細の CSV。期間が重なっても二重には記録しません。",
)
_UNKNOWN = Text(
    "this file's columns are not known; name three of its headings once",
    "このファイルの列が分かりません。3つの見出しを一度だけ指定してください",
)
_HEADINGS = [
    Field("day", Text("Heading of the day", "日付の見出し")),
    Field("credit", Text("Heading of the credit", "入金額の見出し")),
    Field("payer", Text("Heading of the payer", "振込人の見出し")),
]
_FIELDS = [
    Field("file", Text("The bank's file", "銀行のファイル"), "file", hint=_FORMATS),
    Field("columns", Text("Another bank's CSV", "その他の銀行の CSV"), "group", children=_HEADINGS),
]


@router.get("/bank/statements")
@needs("clerk")
def statement_form(call: Calling) -> Response:
    found = [described(gap) for gap in gaps(call.office)]
    return page(call, "bank_statement.html", form=Form(_FIELDS), upload=None, report=None, gaps=found)


@router.post("/bank/gaps")
def gaps_accepted(call: Calling) -> Response:
    accept_gaps(call.office, call.typed("note"))
    return redirect(link("bank", "statements", done="recorded"))


@router.post("/bank/statements")
@takes_a_file
def statement_sent(call: Calling) -> Response:
    form, confirmed = Form(_FIELDS, call.form.multi_items()), bool(call.typed("_once"))
    upload = shown = None
    with form.catching_refusals():
        upload = _upload(call, confirmed)
        columns = list(form.data().get("columns", {}).values())
        report = import_statements(call.office, [(upload.name, upload.content)], columns=columns, dry_run=not confirmed)
        if confirmed:
            return redirect(link("bank", done="recorded" if report.recorded else "known"))
        shown = report.shown(call.language)
    form.problems = [_for_the_page(problem) for problem in form.problems]
    return page(call, "bank_statement.html", status=form.status, form=form, upload=upload, report=shown, gaps=[])


def _upload(call: Call, confirmed: bool) -> Upload:
    """Returns the uploaded file. A browser forgets the chosen file, so the one that was tried is kept."""
    name, content = attached(call)
    if confirmed or (call.typed("_upload") and not name):
        return find_upload(call.site.store, "".join(filter(str.isalnum, call.typed("_upload"))), owner=call.office.user)
    return keep_upload(call.office, name, content)


def _for_the_page(one: Problem) -> Problem:
    """Words a problem for the page. A page has no command-line options, and a form's summary shows no rows."""
    if "--columns" in one.message.en:
        return Problem(_UNKNOWN, "columns")
    if one.place and (row := one.place.line):
        return replace(one, message=Text(f"row {row}: {one.message.en}", f"{row} 行目: {one.message.ja}"), field="file")
    return one
