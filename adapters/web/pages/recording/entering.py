"""How every form that records goes: it is checked, which shows its effect in yen, and then confirmed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response

from adapters import views
from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Typed, with_contracts
from adapters.usecases.approvals.submissions import Receipt
from adapters.usecases.auditing import verification
from adapters.usecases.billing import owed
from adapters.usecases.contracts import accounts, statements
from adapters.usecases.recording import applications
from adapters.views import Json
from adapters.web.forms.form import Field, Form, filled_with
from adapters.web.http.addresses import link
from adapters.web.http.guard import needs
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.parameters import seen_at
from domain.problems import Conflict, Refused
from domain.records.accounts import CallNoted, Payer
from domain.records.base import Fact, Record
from domain.records.reference_data import Setting
from domain.text import Text


@dataclass(frozen=True, slots=True)
class RecordForm:
    title: Text
    fields: Sequence[Field]
    records_of: Callable[[dict[str, Any]], Sequence[Record]]
    record_type: str | None = None
    contract: str | None = None
    tariff: str = ""
    known: Callable[[], Mapping[str, Any]] = dict
    """Gives what the form holds when it is opened."""


MakesForm = Callable[..., RecordForm]


def form_page(router: APIRouter, path: str) -> Callable[[MakesForm], MakesForm]:
    """Serves the form that the decorated function makes, and takes it back. Its parameters are a route's."""

    def serve(make: MakesForm) -> MakesForm:
        @router.get(path)
        @needs("clerk")
        def opened(call: Calling, entry: Annotated[RecordForm, Depends(make)]) -> Response:
            """Shows the form, filled in from the query and then from what is `known`."""
            typed = [*call.request.query_params.multi_items(), *filled_with(entry.fields, entry.known())]
            return _show(call, entry, Form(entry.fields, typed, entry.tariff))

        @router.post(path)
        def sent(call: Calling, entry: Annotated[RecordForm, Depends(make)]) -> Response:
            return _take(call, entry)

        return make

    return serve


def _take(call: Call, entry: RecordForm) -> Response:
    """Checks the form, or records it.

    It records only what was checked. If anything was typed since, the button checks again instead.
    """
    form, office = Form(entry.fields, call.form.multi_items(), entry.tariff), call.office
    seen, now = seen_at(call.typed("_seen")), verification.head(office).position
    try:
        records = entry.records_of(form.data())
        checked = digest_of(records)
        if records and call.typed("_once") and call.typed("_checked") == checked:
            with office.store.reading() as log:
                *_, last = with_contracts(log, records)
            return onward(submissions.submit(office, Typed(records, seen)), _page_of(last))
        # Someone who typed the contract's number has seen nothing of it yet that could have gone stale.
        subject = _subject_of(entry, form)
        known = subject and call.typed("_contract") == subject
        preview = submissions.preview(office, Typed(records, seen if known else now), call.language)
    except Conflict as conflict:
        changed = conflict.problems[0].contract or _subject_of(entry, form)
        form.status = 409
        return _show(call, entry, form, news=_history(call, entry, changed, after=seen or 0))
    except Refused as refusal:
        form.refuse(refusal)
        return _show(call, entry, form)
    return _show(call, entry, form, preview=preview | {"checked": checked})


def _show(
    call: Call, entry: RecordForm, form: Form, *, preview: Json | None = None, news: list[Json] | None = None
) -> Response:
    contract = _subject_of(entry, form)
    seen = preview["position"] if preview else verification.head(call.office).position
    return page(
        call,
        "record.html",
        status=form.status,
        entry=entry,
        form=form,
        preview=preview,
        news=news,
        seen=seen,
        contract=contract,
        owed=owed.by(call.office, contract, form.value("invoice")) if entry.record_type == "payment_received" else None,
        latest=_history(call, entry, contract)[:6],
        conditions=conditions_of(call, form) if entry.record_type == "applied" else None,
    )


def _subject_of(entry: RecordForm, form: Form) -> str:
    """Returns the contract or, on an account's own form, the account."""
    return entry.contract or form.value("account" if entry.record_type == "account" else "contract").strip()


def _page_of(record: Record) -> str:
    if isinstance(record, Setting):
        return "/approvals"
    if isinstance(record, Payer | CallNoted):
        return link("accounts", record.account)
    return link("contracts", record.contract) if isinstance(record, Fact) else "/prices"


def _history(call: Call, entry: RecordForm, subject: str, after: int = 0) -> list[Json]:
    try:
        events = (accounts.history if entry.record_type == "account" else statements.history)(call.office, subject)
    except Refused:  # The number is still being typed.
        return []
    return [
        views.event(event)
        for event in reversed(events)
        if event.position > after and event.record.type != "document_issued"
    ]


def conditions_of(call: Call, form: Form) -> list[Json]:
    try:
        return applications.conditions(call.office, form.data(), call.language)
    except Refused:  # No tariff has been chosen.
        return []


def digest_of(records: Iterable[Record]) -> str:
    """Returns what a form carries as `_checked`, so that it confirms only the records that were shown."""
    return sha256("\n".join(record.journal_line() for record in records).encode()).hexdigest()


def onward(receipt: Receipt, address: str) -> Response:
    if receipt.approval:
        return redirect(link("approvals", receipt.approval, done="requested"))
    return redirect(f"{address}?done={'recorded' if receipt.outcome.recorded else 'known'}")
