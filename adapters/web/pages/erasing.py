"""Erasure: who is due, what would go, and the confirmation."""

from fastapi import Response

from adapters.usecases.erasing import erase, retention
from adapters.views.erasure import what_goes
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import ContractId, link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from domain.text import Text

router = guarded_router(include_in_schema=False)

_FIELDS = [Field("note", Text("Why", "消去する理由"), required=True)]


@router.get("/erasures")
def due_page(call: Calling, window: Paging) -> Response:
    found = retention.due(call.office)
    return page(call, "erasures.html", found=window.shown(window.of(found), len(found)))


@router.get("/contracts/{contract}/erasure")
@needs("clerk")
def erasure_form(call: Calling, contract: ContractId) -> Response:
    return _show(call, contract, Form(_FIELDS))


@router.post("/contracts/{contract}/erasure")
def erasure_confirmed(call: Calling, contract: ContractId) -> Response:
    form = Form(_FIELDS, call.form.multi_items())
    with form.catching_refusals():
        erase.erase(call.office, contract, form.value("note"))
        return redirect(link("erasures", done="recorded"))
    return _show(call, contract, form)


def _show(call: Call, contract: str, form: Form) -> Response:
    found, checked = None, Form(_FIELDS) if form.problems else form
    with checked.catching_refusals():
        found = erase.preview(call.office, contract)
    rows = what_goes(found, call.language) if found else []
    status = form.status if checked is not form or form.status == 404 else 200  # That it is too early is an answer.
    return page(call, "erasure.html", status=status, contract=contract, form=form, found=found, rows=rows)
