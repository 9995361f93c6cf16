"""Forms that record several things as one: a change in mid-term, a move, a successor, and mending an application."""

from dataclasses import replace
from typing import Any

from adapters import views
from adapters.usecases.contracts.editions import usable_reference
from adapters.usecases.contracts.term_progress import outlook
from adapters.usecases.recording import changing
from adapters.usecases.recording.contract_numbers import free_number
from adapters.views import Json
from adapters.views.vocabulary import field_name
from adapters.web.forms.form import Field
from adapters.web.forms.hints import M3
from adapters.web.forms.records import amendment_fields, record_fields
from adapters.web.http.addresses import ContractId
from adapters.web.http.guard import guarded_router
from adapters.web.http.request import Calling
from adapters.web.pages.recording.entering import RecordForm, form_page
from adapters.web.parameters import ChangeRequest, MoveRequest
from domain.records.base import Record
from domain.records.parsing import parse_model, parse_record
from domain.text import Text

router = guarded_router(include_in_schema=False)

_LEAVING = [
    Field("date", Text("Day of leaving", "退去日"), "date", required=True),
    Field(
        "index",
        Text("Final index", "退去時の指示数"),
        "number",
        unit=M3,
        hint=Text("Blank if that day has its reading.", "その日の検針が記録済みなら空欄にします。"),
    ),
    Field("unavoidable", field_name(None, "unavoidable"), "flag"),
    Field(
        "forward_to",
        Text("Forwarding address", "転居先の住所"),
        hint=Text("For the last invoice.", "最後の請求書の送り先です。"),
    ),
]
_IF_BLANK = {
    "date": Text("Blank if no day is vacant in between.", "空欄なら、空室の期間なしで前の契約に続けます。"),
    "index": Text("Blank for the final index.", "空欄なら退去時の指示数を引き継ぎます。"),
}
_AMEND_FIRST = Text(
    "This begins a new term. To raise the flow, or change the plan or the take, record an amendment instead.",
    "契約期間が改まります。流量の増加や、契約使用量、引取量の変更は「契約量の変更」で記録してください。",
)
_SET_BY_A_MOVE = ("site", "replaces", "new_supply")


@form_page(router, "/contracts/{contract}/change")
def change_entry(call: Calling, contract: ContractId) -> RecordForm:
    tariff = outlook(call.office, contract)["tariff"] or ""
    unread = Text("Only if there is no reading on the day.", "変更の日に検針がない場合だけ入力します。")
    inherited = Text("Whatever is blank stays as it is.", "空欄の項目は現在の契約を引き継ぎます。")
    amendments = amendment_fields(usable_reference(call.office))
    fields = [
        Field("starts", Text("First day", "新契約の開始日"), "date", required=True, hint=_AMEND_FIRST),
        Field("successor", Text("New contract", "新契約の契約番号"), required=True),
        Field("index", field_name(None, "index"), "number", unit=M3, hint=unread),
        Field("unavoidable", field_name(None, "unavoidable"), "flag"),
        Field(
            "changes", Text("What changes", "変更する内容"), "group", required=True, children=amendments, hint=inherited
        ),
    ]
    title = Text("Change to a new contract", "新しい契約への切替")
    return RecordForm(
        title,
        fields,
        lambda data: parse_model(ChangeRequest, data).records(call.office, contract),
        contract=contract,
        tariff=tariff,
        known=lambda: {"successor": free_number(call.office, contract)},
    )


@form_page(router, "/contracts/{contract}/handover")
def move_entry(call: Calling, contract: ContractId) -> RecordForm:
    arriving = [
        replace(field, required=False, hint=_IF_BLANK[field.name]) if field.name in _IF_BLANK else field
        for field in record_fields("applied", usable_reference(call.office))
        if field.name not in _SET_BY_A_MOVE
    ]
    carried = Text(
        "The site, its address and its meter carry over. The account, direct debit and discounts do not.",
        "供給地点、住所、メーターを引き継ぎます。請求先、口座振替、割引は引き継ぎません。",
    )
    fields = [
        Field("cancelled", Text("Moving out", "退去するお客さま"), "group", required=True, children=_LEAVING),
        Field(
            "applied", Text("Moving in", "入居するお客さま"), "group", required=True, children=arriving, hint=carried
        ),
    ]
    return RecordForm(
        Text("Move out and in", "退去と入居"),
        fields,
        lambda data: parse_model(MoveRequest, data).records(call.office, contract),
        contract=contract,
        known=lambda: changing.move_defaults(call.office, contract),
    )


@form_page(router, "/contracts/{contract}/follow")
def follow_entry(call: Calling, contract: ContractId) -> RecordForm:
    return RecordForm(
        Text("The contract that follows", "後続の契約の登録"),
        record_fields("applied", usable_reference(call.office)),
        lambda data: [parse_record({**data, "type": "applied"})],
        "applied",
        known=lambda: changing.follower_defaults(call.office, contract),
    )


@form_page(router, "/contracts/{contract}/mend")
def mend_entry(call: Calling, contract: ContractId) -> RecordForm:
    def records_of(data: dict[str, Any]) -> list[Record]:
        why = data.pop("voided", {}).get("note")
        return changing.mend_records(call.office, contract, data, why)

    def on_record() -> Json:
        return views.record(changing.application_of(call.office, contract).record)

    about = Text(
        "For a mistake only: the contract is worked out again from its first day.",
        "入力の誤りを直す画面です。契約の初日にさかのぼって計算し直します。",
    )
    why = Field("note", Text("What was wrong", "訂正の理由"), "note", required=True)
    fields = [
        Field("voided", Text("The mistake", "誤りの内容"), "group", required=True, children=[why], hint=about),
        *(field for field in record_fields("applied", usable_reference(call.office)) if field.name != "contract"),
    ]
    return RecordForm(
        Text("Mend the application", "申込みの訂正"), fields, records_of, "applied", contract, known=on_record
    )
