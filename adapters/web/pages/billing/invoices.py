"""The register of invoices, and reissuing them."""

import re
from hashlib import sha256
from typing import get_args
from unicodedata import normalize

from fastapi import Response

from adapters.choices import StatusAsked
from adapters.usecases.billing import register, reissuing
from adapters.views import Json
from adapters.web import lists
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.parameters import ReissueRequest
from domain.records.labels import VALUE_LABELS
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_STATUSES = {name: VALUE_LABELS[name] for name in get_args(StatusAsked)}
_SORTS = {
    "date": Text("Issued", "発行日"),
    "due": Text("Due", "支払期限"),
    "amount": Text("Amount", "金額"),
    "open": Text("Open", "未入金額"),
    "customer": Text("Customer", "お客さま名"),
    "number": Text("Number", "請求書番号"),
}
_FILTERS = [
    Field("q", Text("Contract, or part of a number", "契約番号・請求書番号の一部")),
    Field("customer", Text("Customer", "お客さま名")),
    Field("status", Text("Status", "状態"), "select", choices=_STATUSES),
    Field("since", Text("Issued from", "発行日（から）"), "date"),
    Field("until", Text("Issued until", "発行日（まで）"), "date"),
    Field("min", Text("Yen, at least", "金額（以上）"), "number"),
    Field("max", Text("Yen, at most", "金額（以下）"), "number"),
    Field("sort", Text("Sort by", "並べ替え"), "select", choices=_SORTS),
    Field("descending", Text("Descending", "降順"), "flag"),
]
_REISSUE = [
    Field(
        "numbers",
        Text("Invoice numbers", "請求書番号"),
        "note",
        required=True,
        hint=Text("Part several with spaces or new lines.", "複数のときは空白か改行で区切ります。"),
    ),
    Field(
        "note",
        Text("Reason", "再発行の理由"),
        required=True,
        hint=Text("The new document prints this.", "再発行する書類に印字されます。"),
    ),
]


@router.get("/invoices")
def invoices(call: Calling, window: Paging, add_up: bool = False) -> Response:
    form = Form(_FILTERS, call.request.query_params.multi_items())
    data = form.data()
    contract = data.pop("q", "")
    if not register.names_a_contract(call.office, contract):
        contract, data["number"] = "", contract
    found = window.shown([], 0)
    with form.catching_refusals():
        found = lists.documents(call, window, parse_model(register.Query, data).of(about=contract), add_up=add_up)
    return page(call, "invoices.html", status=form.status, form=form, found=found)


@router.get("/reissue")
@needs("clerk")
def reissue_form(call: Calling, numbers: str = "", contract: str = "") -> Response:
    """Shows the form. With a `contract`, it offers those of its documents that a correction has made wrong."""
    offered = "\n".join(reissuing.outdated(call.office, contract)) if contract else numbers
    return page(call, "reissue.html", form=Form(_REISSUE, [("numbers", offered)]), preview=None)


@router.post("/reissue")
def reissue_sent(call: Calling) -> Response:
    """Reissues documents.

    It issues only what was checked. If that has changed since, the button checks again instead.
    """
    form = Form(_REISSUE, call.form.multi_items())
    data = form.data()
    if "numbers" in data:
        data["numbers"] = re.findall(r"[^\s,、]+", normalize("NFKC", data["numbers"]))
    with form.catching_refusals():
        asked = parse_model(ReissueRequest, data)
        preview = _preview(call, asked)
        if call.typed("_once") and call.typed("_checked") == preview["checked"]:
            issued = reissuing.reissue(call.office, asked.numbers, asked.note).documents
            contracts = {listed.document.contract for listed in issued}
            return redirect(link("invoices", q=contracts.pop() if len(contracts) == 1 else "", done="reissued"))
        return page(call, "reissue.html", form=form, preview=preview)
    return page(call, "reissue.html", status=form.status, form=form, preview=None)


def _preview(call: Call, asked: ReissueRequest) -> Json:
    rehearsal = reissuing.reissue(call.office, asked.numbers, asked.note, dry_run=True)
    new = {document.document.replaces: document for document in rehearsal.documents if document.document.replaces}
    stated = [(number, listed.document.issuer, listed.document.addressee) for number, listed in new.items()]
    return rehearsal.shown(call.language) | {
        "pairs": [(register.document(call.office, number).shown(), listed.shown()) for number, listed in new.items()],
        "checked": sha256(ascii([asked.note, stated]).encode()).hexdigest(),
    }
