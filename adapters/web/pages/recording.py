"""A form for every record."""

from dataclasses import replace
from datetime import date
from typing import cast

from fastapi import Response

from adapters.usecases.contracts import accounts
from adapters.usecases.contracts.editions import usable_reference
from adapters.usecases.recording.contract_numbers import free_number
from adapters.usecases.recording.guarding import GUARDED_TYPES
from adapters.views import Json
from adapters.web.forms.form import Form
from adapters.web.forms.records import FORM_TYPES, fuel_fields, menu, record_fields
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page
from adapters.web.http.request import Call, Calling
from adapters.web.pages.entering import Entry, conditions_of, entry_page
from domain.months import month_text, parse_month
from domain.problems import NotFound, Refused
from domain.records.accounts import Payer, payer_on
from domain.records.base import Record
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import parse_record
from domain.records.reference_data import FuelPrices
from projections.bills.fuel import LAG

router = guarded_router(include_in_schema=False)


@router.get("/record")
@needs("clerk")
def record_menu(call: Calling) -> Response:
    return page(call, "record_menu.html", menu=menu(), guarded=GUARDED_TYPES)


@router.post("/record/applied/conditions")
def conditions(call: Calling) -> Response:
    form = Form(record_entry(call, "applied").fields, call.form.multi_items())
    return page(call, "conditions.html", conditions=conditions_of(call, form))


@entry_page(router, "/record/{record_type}")
def record_entry(call: Calling, record_type: str) -> Entry:
    if record_type not in FORM_TYPES:
        raise NotFound.because("there is no such form", "この入力画面はありません")
    fields = record_fields(record_type, usable_reference(call.office))
    if record_type == "fuel_prices":
        fields = fuel_fields(fields, call.request.query_params.get("fuels", "").split(","))
    return Entry(
        RECORD_LABELS[record_type],
        fields,
        _with_subsidy if record_type == "fuel_prices" else lambda data: [parse_record({**data, "type": record_type})],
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


def _known(call: Call, record_type: str) -> Json:
    if record_type == "applied":
        return {"contract": free_number(call.office)}
    return _account_details(call) if record_type == "account" else {}


def _account_details(call: Call) -> dict[str, str]:
    """A record states all the details, so an amendment starts from the last ones."""
    account, today = call.request.query_params.get("account", "").strip(), call.office.today
    last = payer_on((cast(Payer, event.record) for event in accounts.history(call.office, account)), date.max)
    if not last:
        try:
            return {"date": str(today), "name": accounts.view(call.office, account)["name"]}
        except NotFound:
            return {"date": str(today)}
    details = last.model_dump(include={"name", "kana", "address", "phone", "email"}, exclude_none=True)
    terms = {"payer_names": "\n".join(last.payer_names), "combined": "true" if last.combined else ""}
    return details | terms | {"date": str(max(today, last.date))}
