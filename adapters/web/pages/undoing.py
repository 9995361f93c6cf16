"""Undoing an import: a note, then the effect in yen, then the confirmation."""

from fastapi import Response

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Undoing
from adapters.usecases.recording import imports
from adapters.views import Json
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Serial
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.entering import onward
from adapters.web.refusals import status_of
from domain.problems import Problem, Refused
from domain.text import Text

router = guarded_router(include_in_schema=False)

_FIELDS = [Field("note", Text("Why", "取り消す理由"), required=True)]


@router.get("/imports/{batch}/undo")
@needs("clerk")
def undo_form(call: Calling, batch: Serial) -> Response:
    return _show(call, imports.find(call.office, batch), Form(_FIELDS, []))


@router.post("/imports/{batch}/undo")
def undo_sent(call: Calling, batch: Serial) -> Response:
    imported, form = imports.find(call.office, batch), Form(_FIELDS, call.form.multi_items())
    undoing = Undoing(batch, form.value("note"))
    try:
        if not call.typed("_once"):
            return _show(call, imported, form, submissions.preview(call.office, undoing, call.language))
        receipt = submissions.submit(call.office, undoing)
    except Refused as refusal:
        form.problems += [one for one in refusal.problems if not one.record_type or one.field == "note"]
        later = [one for one in refusal.problems if one not in form.problems]
        return _show(call, imported, form, status=status_of(refusal), later=later)
    return onward(receipt, "/uploads") if receipt.approval else redirect(link("uploads", done="recorded"))


def _show(
    call: Call,
    imported: Json,
    form: Form,
    preview: Json | None = None,
    *,
    status: int = 200,
    later: list[Problem] | None = None,
) -> Response:
    return page(call, "undo.html", status=status, imported=imported, form=form, preview=preview, later=later)
