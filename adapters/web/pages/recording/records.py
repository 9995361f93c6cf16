"""A form for every record."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import cast

from fastapi import Response

from adapters.usecases.contracts import accounts
from adapters.usecases.contracts.editions import usable_reference
from adapters.usecases.recording.contract_numbers import free_number
from adapters.views import Json
from adapters.web.forms.form import Form
from adapters.web.forms.records import FORM_TYPES, fuel_fields, menu, record_fields
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.entering import RecordForm, conditions_of, form_page
from domain.months import month_text, parse_month
from domain.problems import NotFound, Refused
from domain.records.accounts import Payer, payer_on
from domain.records.base import Record
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import parse_record
from domain.records.reference_data import FuelPrices
from projections.bills.fuel import LAG

router = guarded_router(include_in_schema=False)

_SUBJECTS = {"account": "account", "issuer": "supplier"}
"""The records that state all of something's details, each with the field that says whose."""


@router.get("/record")
@needs("clerk")
def record_menu(call: Calling) -> Response:
    return page(call, "record_menu.html", menu=menu())


@router.post("/record/applied/conditions")
def conditions(call: Calling) -> Response:
    form = Form(record_entry(call, "applied").fields, call.form.multi_items())
    return page(call, "conditions.html", conditions=conditions_of(call, form))


@form_page(router, "/record/{record_type}")
def record_entry(call: Calling, record_type: str) -> RecordForm:
    if record_type not in FORM_TYPES:
        raise NotFound.because("there is no such form", "この入力画面はありません")
    fields = record_fields(record_type, usable_reference(call.office))
    if record_type == "fuel_prices":
        fields = fuel_fields(fields, call.request.query_params.get("fuels", "").split(","))
    return RecordForm(
        RECORD_LABELS[record_type],
        fields,
        _with_subsidy if record_type == "fuel_prices" else partial(_records, call, record_type),
        record_type,
        known=lambda: _known(call, record_type),
    )


def _with_subsidy(data: Json) -> list[Record]:
    per_m3 = data.pop("subsidy", None)
    prices = cast(FuelPrices, parse_record({**data, "type": "fuel_prices"}))
    if per_m3 is None:
        return [prices]
    month = month_text(parse_month(prices.window_end) + LAG)
    try:
        return [
            prices,
            parse_record({"type": "subsidy", "month": month, "per_m3": per_m3, "corrects": prices.corrects}),
        ]
    except Refused as refusal:
        raise Refused(*(replace(found, field="subsidy") for found in refusal.problems)) from None


def _records(call: Call, record_type: str, data: Json) -> list[Record]:
    """Returns the form's records.

    A blank clears a detail only if the form was opened with it. Otherwise the detail stays.
    """
    if record_type in _SUBJECTS and (subject := data.get(_SUBJECTS[record_type])) != _opened_for(call, record_type):
        data = _on_record(call, record_type, subject or "") | data
    return [parse_record({**data, "type": record_type})]


def _known(call: Call, record_type: str) -> Json:
    if record_type == "applied":
        return {"contract": free_number(call.office)}
    if record_type not in _SUBJECTS:
        return {}
    subject, today = _opened_for(call, record_type), str(call.office.today)
    details = _on_record(call, record_type, subject)
    if record_type == "account" and not details:
        with suppress(NotFound):
            details = {"name": accounts.view(call.office, subject)["name"]}
    return details | {"date": max(today, details.get("date", today))} if details or record_type == "account" else {}


def _opened_for(call: Call, record_type: str) -> str:
    """Returns the account or the supplier that the link names, or else the only supplier that has an issuer."""
    issuers = [*usable_reference(call.office).issuers] if record_type == "issuer" else []
    return call.request.query_params.get(_SUBJECTS[record_type], issuers[0] if len(issuers) == 1 else "").strip()


def _on_record(call: Call, record_type: str, subject: str) -> Json:
    last: Record | None
    if record_type == "issuer":
        last = usable_reference(call.office).issuer_on(subject, date.max)
    else:
        last = payer_on((cast(Payer, event.record) for event in accounts.history(call.office, subject)), date.max)
    return last.model_dump(mode="json", exclude={"note", "reference", "corrects"}) if last else {}
