"""A form for every record, and for a change in mid-term."""

from fastapi import Response

from adapters.usecases.effects import usable_reference
from adapters.usecases.outlook import outlook
from adapters.web.addresses import ContractId
from adapters.web.forms.form import Field, Form
from adapters.web.forms.hints import M3
from adapters.web.forms.records import FORM_TYPES, amendment_fields, menu, record_fields
from adapters.web.guard import guarded_router, needs
from adapters.web.pages.entering import Entry, blank, conditions_of, take
from adapters.web.rendering import page
from adapters.web.requests import ChangeRequest
from adapters.web.scrutiny import GUARDED_TYPES
from adapters.web.visit import Visit, Visiting
from adapters.web.wording import field_name
from domain.problems import NotFound
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import parse_model, parse_record
from domain.text import Text

router = guarded_router(include_in_schema=False)


@router.get("/record")
@needs("clerk")
def record_menu(visit: Visiting) -> Response:
    return page(visit, "record_menu.html", menu=menu(), guarded=GUARDED_TYPES)


@router.get("/record/{record_type}")
@needs("clerk")
def record_form(visit: Visiting, record_type: str) -> Response:
    return blank(visit, _record_entry(visit, record_type))


@router.post("/record/{record_type}")
def record_sent(visit: Visiting, record_type: str) -> Response:
    return take(visit, _record_entry(visit, record_type))


@router.post("/record/applied/conditions")
def conditions(visit: Visiting) -> Response:
    form = Form(_record_entry(visit, "applied").fields, visit.form.multi_items())
    return page(visit, "conditions.html", conditions=conditions_of(visit, form))


@router.get("/contracts/{contract}/change")
@needs("clerk")
def change_form(visit: Visiting, contract: ContractId) -> Response:
    return blank(visit, _change_entry(visit, contract))


@router.post("/contracts/{contract}/change")
def change_sent(visit: Visiting, contract: ContractId) -> Response:
    return take(visit, _change_entry(visit, contract))


def _record_entry(visit: Visit, record_type: str) -> Entry:
    if record_type not in FORM_TYPES:
        raise NotFound.because("there is no such form", "この入力画面はありません")
    fields = record_fields(record_type, usable_reference(visit.office))
    return Entry(
        RECORD_LABELS[record_type], fields, lambda data: [parse_record({**data, "type": record_type})], record_type
    )


def _change_entry(visit: Visit, contract: str) -> Entry:
    tariff = outlook(visit.office, contract)["tariff"] or ""
    unread = Text("Only if there is no reading on the day.", "変更の日に検針がない場合だけ入力します。")
    inherited = Text("Whatever is blank stays as it is.", "空欄の項目は現在の契約を引き継ぎます。")
    amendments = amendment_fields(usable_reference(visit.office))
    fields = [
        Field("starts", Text("First day", "新契約の開始日"), "date", required=True),
        Field("successor", Text("New contract", "新契約の契約番号"), required=True),
        Field("index", field_name(None, "index"), "number", unit=M3, hint=unread),
        Field("unavoidable", field_name(None, "unavoidable"), "flag"),
        Field(
            "changes", Text("What changes", "変更する内容"), "group", required=True, children=amendments, hint=inherited
        ),
    ]
    title = Text("Change in mid-term", "期間中の契約変更")
    return Entry(
        title,
        fields,
        lambda data: parse_model(ChangeRequest, data).records(visit.office, contract),
        contract=contract,
        tariff=tariff,
    )
