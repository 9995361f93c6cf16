"""入金消込: the waiting credits beside their candidates, and those that are cleared."""

import re
from collections.abc import Sequence
from typing import Annotated, Any
from unicodedata import normalize

from fastapi import Query, Response

from adapters.usecases.billing import cash
from adapters.usecases.collecting import clearing
from adapters.usecases.contracts.statements import current_reference
from adapters.web import banking
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router
from adapters.web.http.paging import Paging, Window
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.entering import onward
from adapters.web.parameters import Asked
from adapters.web.refusals import status_of
from domain.problems import AwaitsApproval, Problem, Refused
from domain.records.base import Day
from domain.records.parsing import parse_model
from domain.text import Text
from projections.collecting.matching import OpenInvoice

router = guarded_router(include_in_schema=False)

_PAGE, _RECENT = 20, Window(0, 10)
_FILTER = [Field("date", Text("Day the money came", "入金日"), "date")]
_Place = Annotated[int, Query(ge=0, le=10**9)]


class _Filter(Asked):
    date: Day | None = None


@router.get("/bank")
def waiting_page(call: Calling, offset: _Place = 0) -> Response:
    """Shows the credits that wait. `offset` is the credit that gets the focus. The page is the one that holds it."""
    return _waiting_page(call, offset)


@router.post("/bank")
def decision_sent(call: Calling, offset: _Place = 0) -> Response:
    """Clears a credit. The next credit moves up into the place of this one."""
    try:
        if outcome := call.typed("outcome"):
            aside = parse_model(banking.SetAside, {"outcome": outcome, "note": call.typed("note").strip()})
            aside.carry_out(call.office, call.typed("credit"))
        elif method := call.typed("method"):
            typed = Form(
                [Field("fee", Text("", ""), "number"), Field("supplier", Text("", ""))], call.form.multi_items()
            )
            parse_model(banking.Payout, typed.data() | {"method": method}).carry_out(call.office, call.typed("credit"))
        elif _typed_numbers(call) and call.typed("numbers") != call.typed("_seen"):
            return _waiting_page(call, offset, typed=clearing.named(call.office, _typed_numbers(call)))
        else:
            parse_model(banking.Match, _chosen(call)).carry_out(call.office, call.typed("credit"))
    except AwaitsApproval:  # The guard answers a write that waits.
        raise
    except Refused as refusal:
        return _waiting_page(call, offset, status_of(refusal), refusal.problems)
    return redirect(link("bank", offset=offset or None, done="recorded"))


@router.get("/bank/cleared")
def cleared_page(call: Calling, window: Paging) -> Response:
    return _cleared_page(call, window)


@router.post("/bank/cleared")
def undo_sent(call: Calling, window: Paging) -> Response:
    try:
        if not (note := call.typed("note").strip()):
            raise Refused.because("say why it is undone", "消込を取り消す理由を記入してください", field="note")
        receipt = parse_model(banking.Unmatch, {"note": note}).carry_out(call.office, call.typed("credit"))
    except Refused as refusal:
        return _cleared_page(call, window, status_of(refusal), refusal.problems)
    return onward(receipt, "/bank")


@router.get("/bank/cash")
def cash_page(call: Calling) -> Response:
    form, day = Form(_FILTER, call.request.query_params.multi_items()), None
    with form.catching_refusals():
        day = parse_model(_Filter, form.data()).date
    return page(call, "cash.html", status=form.status, form=form, found=cash.of_day(call.office, day))


def _typed_numbers(call: Call) -> list[str]:
    return re.findall(r"[^\s,、]+", normalize("NFKC", call.typed("numbers")))


def _chosen(call: Call) -> dict[str, Any]:
    """Returns the invoices that the clerk chose.

    An amount beside a candidate chooses it. The one beside typed numbers is for the first of them.
    """
    boxes = [Field(name, Text("", ""), "number") for name in call.form if name.startswith("amount:")]
    form = Form(boxes, call.form.multi_items())
    typed = _typed_numbers(call)
    amounts = {name.removeprefix("amount:") or next(iter(typed), "?"): yen for name, yen in form.data().items()}
    invoices = dict.fromkeys([*form.values("invoice"), *(amount for amount in amounts if amount != "?"), *typed])
    if not invoices:
        raise Refused.because("choose an invoice, or type its number", "請求書を選ぶか、番号を入力してください")
    return {"invoices": list(invoices), "amounts": amounts, "learn": bool(call.typed("learn"))}


def _waiting_page(
    call: Call, at: int, status: int = 200, problems: Sequence[Problem] = (), typed: Sequence[OpenInvoice] = ()
) -> Response:
    """Renders the credits that wait.

    `typed` are the debts whose numbers were typed. They are shown before they are matched.
    """
    found = banking.waiting(call.office, Window(at - at % _PAGE, _PAGE))
    if not found["items"] and (last := found["total"] - 1) >= 0:
        found = banking.waiting(call.office, Window(last - last % _PAGE, _PAGE))
    ids = [one["id"] for one in found["items"]]
    refused = call.typed("credit") if call.typed("credit") in ids else None
    focus = refused or (ids[min(at - found["offset"], len(ids) - 1)] if ids and not problems else None)
    return page(
        call,
        "clearing.html",
        status=status,
        found=found,
        focus=focus,
        refused=refused,
        problems=problems,
        typed=typed,
        suppliers=current_reference(call.office).suppliers(),
        recent=banking.cleared(call.office, _RECENT),
    )


def _cleared_page(call: Call, window: Window, status: int = 200, problems: Sequence[Problem] = ()) -> Response:
    form = Form(_FILTER, call.request.query_params.multi_items())
    try:
        found = banking.cleared(call.office, window, parse_model(_Filter, form.data()).date)
    except Refused as refusal:
        found, status, problems = window.shown([], 0), status_of(refusal), refusal.problems
    return page(call, "cleared.html", status=status, form=form, found=found, problems=problems)
