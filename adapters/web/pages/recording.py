"""A form for every record, and for a change in mid-term."""

from fastapi import Response

from adapters.usecases.approvals.policy import GUARDED_TYPES
from adapters.usecases.contracts.term_progress import outlook
from adapters.usecases.recording.effects import usable_reference
from adapters.web.forms.form import Field, Form
from adapters.web.forms.hints import M3
from adapters.web.forms.records import FORM_TYPES, amendment_fields, menu, record_fields
from adapters.web.http.addresses import ContractId
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page
from adapters.web.http.request import Call, Calling
from adapters.web.http.wording import field_name
from adapters.web.pages.entering import Entry, blank, conditions_of, take
from adapters.web.parameters import ChangeRequest
from domain.problems import NotFound
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import parse_model, parse_record
from domain.text import Text

router = guarded_router(include_in_schema=False)


@router.get("/record")
@needs("clerk")
def record_menu(call: Calling) -> Response:
    return page(call, "record_menu.html", menu=menu(), guarded=GUARDED_TYPES)


@router.get("/record/{record_type}")
@needs("clerk")
def record_form(call: Calling, record_type: str) -> Response:
    return blank(call, _record_entry(call, record_type))


@router.post("/record/{record_type}")
def record_sent(call: Calling, record_type: str) -> Response:
    return take(call, _record_entry(call, record_type))


@router.post("/record/applied/conditions")
def conditions(call: Calling) -> Response:
    form = Form(_record_entry(call, "applied").fields, call.form.multi_items())
    return page(call, "conditions.html", conditions=conditions_of(call, form))


@router.get("/contracts/{contract}/change")
@needs("clerk")
def change_form(call: Calling, contract: ContractId) -> Response:
    return blank(call, _change_entry(call, contract))


@router.post("/contracts/{contract}/change")
def change_sent(call: Calling, contract: ContractId) -> Response:
    return take(call, _change_entry(call, contract))


def _record_entry(call: Call, record_type: str) -> Entry:
    if record_type not in FORM_TYPES:
        raise NotFound.because("there is no such form", "この入力画面はありません")
    fields = record_fields(record_type, usable_reference(call.office))
    return Entry(
        RECORD_LABELS[record_type], fields, lambda data: [parse_record({**data, "type": record_type})], record_type
    )


def _change_entry(call: Call, contract: str) -> Entry:
    tariff = outlook(call.office, contract)["tariff"] or ""
    unread = Text("Only if there is no reading on the day.", "変更の日に検針がない場合だけ入力します。")
    inherited = Text("Whatever is blank stays as it is.", "空欄の項目は現在の契約を引き継ぎます。")
    amendments = amendment_fields(usable_reference(call.office))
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
        lambda data: parse_model(ChangeRequest, data).records(call.office, contract),
        contract=contract,
        tariff=tariff,
    )
