"""The forms of a what-if. They can state changes and records, and nothing that names a file."""

from dataclasses import replace
from typing import Any

from adapters.views.vocabulary import field_name
from adapters.web.forms.form import Field
from adapters.web.forms.records import amendment_fields, record_fields
from domain.events import Event, about
from domain.records.catalog import RECORD_TYPES
from domain.records.labels import RECORD_LABELS
from domain.reference import FUELS, Reference
from domain.text import Text

_BASES = {
    "plan": Text("The plan", "契約月別使用量"),
    "pace": Text("This term's pace", "今期のペース"),
    "last_year": Text("Last year's usage", "前年の実績"),
}
THROUGH = Field(
    "through",
    Text("Forecast through", "予測する最終月"),
    "month",
    hint=Text("Blank for the months already read.", "空欄なら検針済みの月だけです。"),
)
_A_YEAR_PAST = Text("Blank for twelve months past the change.", "空欄なら変更から12か月です。")
_PRICE_OR_PERCENT = Text("Yen a tonne, or a change such as +10%.", "1トンあたりの円か、+10% などの増減率を入力します。")
OUTLOOK = [
    Field("basis", Text("Forecast from", "予測の基にする量"), "select", choices=_BASES),
    Field(
        "usage_factor",
        Text("Usage times", "使用量の倍率"),
        "number",
        hint=Text("1.1 is 10% more.", "1.1 は1割増です。"),
    ),
    Field(
        "fuel",
        Text("Fuel prices in the forecast", "予測に使う原料価格"),
        "group",
        children=[Field(fuel, field_name(None, fuel)) for fuel in FUELS],
        hint=_PRICE_OR_PERCENT,
    ),
]
_SUPPOSED = ("peak_recorded", "curtailed", "renewed", "fuel_prices", "subsidy")


def contract_fields(reference: Reference, events: list[Event], *, with_terms: bool) -> list[Field]:
    starts = Text("Blank for the next period's first day.", "空欄なら次の料金算定期間の初日からとします。")
    recorded = {
        str(event.position): Text(f"{about(event.record)} {name.en}", f"{about(event.record)} {name.ja}")
        for event in reversed(events)
        if event.record.type in RECORD_TYPES and event.record.type not in ("applied", "voided")
        for name in [RECORD_LABELS[event.record.type]]
    }
    changes = [
        Field("from", Text("From", "変更の開始日"), "date", hint=starts),
        Field("from_the_start", Text("As if from the contract's start", "契約の当初からとする"), "flag"),
        Field(
            "new_contract", Text("As a new contract, not an amendment", "契約量の変更ではなく新しい契約とする"), "flag"
        ),
        *(field for field in amendment_fields(reference) if field.name != "override"),
    ]
    return [
        Field("set", Text("Another flow, plan or tariff", "流量、プラン、約款の変更"), "group", children=changes),
        replace(_supposed("cancelled", reference), name="cancel"),
        *(_supposed(name, reference) for name in (_SUPPOSED[:3] if with_terms else ())),
        Field("remove", Text("Without this record", "なかったことにする記録"), "select", choices=recorded),
        replace(THROUGH, hint=_A_YEAR_PAST),
        *OUTLOOK,
    ]


def portfolio_fields(reference: Reference) -> list[Field]:
    edition = Field("file", Text("A draft edition (TOML)", "改定案の版（TOML）"), "file")
    return [edition, *(_supposed(name, reference) for name in _SUPPOSED[3:]), THROUGH, *OUTLOOK]


def scenario_data(typed: dict[str, Any], next_period: str | None = None) -> dict[str, Any]:
    """Returns a form's data, as `parse_scenario` takes it."""
    data = {name: value for name, value in typed.items() if name not in _SUPPOSED}
    data["add"] = [{"type": name, **typed[name]} for name in _SUPPOSED if name in typed]
    if changes := data.get("set"):
        starts, data["new_contract"] = changes.pop("from", None), changes.pop("new_contract", False)
        if not changes.pop("from_the_start", False):
            data["from"] = starts or next_period
    return data | {"remove": [data["remove"]] if "remove" in data else []}


def _supposed(record_type: str, reference: Reference) -> Field:
    asked = [
        field for field in record_fields(record_type, reference) if field.name not in ("contract", "note", "reference")
    ]
    children = [replace(field, required=False, default="") for field in asked]
    return Field(record_type, RECORD_LABELS[record_type], "group", children=children)
