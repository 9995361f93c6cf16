"""Undoing an import: a note, then the effect in yen, then the confirmation."""

from fastapi import Response

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Undoing
from adapters.usecases.recording import imports
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Serial
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Calling
from adapters.web.pages.recording.entering import onward
from domain.text import Text

router = guarded_router(include_in_schema=False)

_FIELDS = [Field("note", Text("Why", "取り消す理由"), required=True)]


@router.get("/imports/{batch}/undo")
@needs("clerk")
def undo_form(call: Calling, batch: Serial) -> Response:
    imported = imports.find(call.office, batch)
    return page(call, "undo.html", imported=imported, form=Form(_FIELDS), preview=None, later=None)


@router.post("/imports/{batch}/undo")
def undo_sent(call: Calling, batch: Serial) -> Response:
    imported, form = imports.find(call.office, batch), Form(_FIELDS, call.form.multi_items())
    undoing, preview = Undoing(batch, form.value("note")), None
    with form.catching_refusals():
        if call.typed("_once"):
            receipt = submissions.submit(call.office, undoing)
            return onward(receipt, "/uploads") if receipt.approval else redirect(link("uploads", done="recorded"))
        preview = submissions.preview(call.office, undoing, call.language)
    later = [problem for problem in form.problems if problem.record_type and problem.field != "note"]
    form.problems = [problem for problem in form.problems if problem not in later]
    return page(call, "undo.html", status=form.status, imported=imported, form=form, preview=preview, later=later)
