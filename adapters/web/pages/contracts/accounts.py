"""Accounts (請求先). The signed-in user's own page is in `people`."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import Query, Response

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Typed
from adapters.usecases.contracts import accounts
from adapters.usecases.recording import noting
from adapters.views.vocabulary import field_name
from adapters.web import lists
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import AccountId, link
from adapters.web.http.guard import guarded_router
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.entering import onward
from adapters.web.parameters import seen_at
from domain.text import Text

router = guarded_router(include_in_schema=False)


@router.get("/accounts")
def search(call: Calling, window: Paging, q: Annotated[str, Query(max_length=200)] = "") -> Response:
    return page(call, "payers.html", found=lists.payers(call, window, q), q=q)


@router.get("/accounts/{account}")
def account_page(call: Calling, account: AccountId) -> Response:
    return _show(call, account, Form(_fields([]), [("date", str(call.office.today))]))


@router.post("/accounts/{account}")
def note_sent(call: Calling, account: AccountId) -> Response:
    """Records a call note. It moves no money, so there is no effect to check first."""
    office, form = call.office, Form(_fields([]), call.form.multi_items())
    with form.catching_refusals():
        if retracted := seen_at(call.typed("retract")):
            records = noting.retraction(office, account, retracted)
        else:
            records = noting.noted(office, account, form.data())
        return onward(submissions.submit(office, Typed(records)), link("accounts", account))
    return _show(call, account, form)


def _show(call: Call, account: str, form: Form) -> Response:
    found = accounts.view(call.office, account)
    form.fields = _fields([one["contract"] for one in found["contracts"] if one["current"]])
    return page(call, "payer.html", status=form.status, account=found, form=form)


def _fields(contracts: Sequence[str]) -> list[Field]:
    holds = Text("Reminders wait until then.", "この日まで督促を止めます。")
    every = Text("If blank, all with an open invoice.", "空欄なら未入金のある全契約。")
    choices = {name: Text(name, name) for name in contracts}
    return [
        Field("note", field_name("call_noted", "note"), "note", required=True),
        Field("date", field_name("call_noted", "date"), "date"),
        Field("until", Text("Promises to pay by", "支払約束の期日"), "date", hint=holds),
        Field("contract", Text("Contract of the promise", "支払約束の対象契約"), "select", choices=choices, hint=every),
    ]
