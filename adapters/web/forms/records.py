"""A form for each type of record, made from the record's own fields."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from pydantic import BaseModel

from adapters.views.vocabulary import field_name
from adapters.web.forms.form import Field, Widget
from adapters.web.forms.hints import HINTS, PER_M3, UNITS
from domain.contract.checks.contradictions import DETAILS
from domain.contract.terms import QUANTITIES
from domain.records.base import Fact
from domain.records.catalog import RECORD_TYPES
from domain.records.fields import FieldSpec, fields_of, is_asked
from domain.records.labels import RECORD_LABELS, VALUE_LABELS
from domain.reference import FUELS, Reference
from domain.tariffs.edition import Edition
from domain.tariffs.prices import Plan
from domain.tariffs.rules import Discount
from domain.text import Text

FORM_TYPES = tuple(name for name in RECORD_TYPES if name != "edition")
"""An edition comes as a file."""

_GROUPS = {
    "supply": Text("Meter and supply", "検針・供給"),
    "agreement": Text("The contract", "契約"),
    "payments": Text("Money", "入金・精算"),
    "banking": Text("Direct debit", "口座振替"),
    "takeover": Text("Moving in", "移行"),
    "reference_data": Text("Prices and issuers", "価格・発行者"),
}
_WIDGETS: dict[str, Widget] = {
    "flag": "flag",
    "integer": "number",
    "decimal": "number",
    "date": "date",
    "month": "month",
}
OwnChoices = Callable[[Edition], Mapping[str, Plan | Discount]]
_OWN_CHOICES: dict[str, OwnChoices] = {"plan": lambda one: one.price.plans, "discounts": lambda one: one.options}
_APPLICATION_ORDER = ("tariff", "contract", "date", "customer", "customer_kana", "address", "account", "site", "index")
_NOT_AMENDED = frozenset(
    [*_APPLICATION_ORDER[1:], "new_supply", "meter_digits", "replaces", "mains_works", "note", "reference", *DETAILS]
)


def menu() -> dict[Text, list[str]]:
    """Returns the record types, grouped as the domain's modules group them."""
    groups: dict[Text, list[str]] = defaultdict(list, {title: [] for title in _GROUPS.values()})
    for name in FORM_TYPES:
        module = RECORD_TYPES[name].__module__.rpartition(".")[2]
        groups[_GROUPS["agreement" if module in ("accounts", "notices") else module]].append(name)
    return groups


def record_fields(record_type: str, reference: Reference) -> list[Field]:
    fields = model_fields(RECORD_TYPES[record_type], record_type, reference)
    if record_type == "setting":  # The latest always stands.
        return [field for field in fields if field.name != "corrects"]
    if record_type in ("renewed", "amended"):
        fields = [
            field
            for field in fields
            if field.name not in QUANTITIES or any(field.name in e.required_fields for e in _editions(reference))
        ]
    if record_type != "applied":
        return sorted(fields, key=lambda one: one.name not in ("contract", "invoice"))
    order = {name: n for n, name in enumerate(_APPLICATION_ORDER)} | {"override": 98, "note": 99, "reference": 99}
    used = [
        field for field in fields if any(field.name in edition.application_fields for edition in _editions(reference))
    ]
    return [_by_tariff(one, reference) for one in sorted(used, key=lambda one: order.get(one.name, 50))]


def amendment_fields(reference: Reference) -> list[Field]:
    """Returns the application's fields for a change, in which whatever is left blank stays as it is."""
    return [
        replace(field, required=False, default="", widget="yes_no" if field.widget == "flag" else field.widget)
        for field in record_fields("applied", reference)
        if field.name not in _NOT_AMENDED
    ]


def fuel_fields(fields: list[Field], needed: Collection[str]) -> list[Field]:
    """Returns the form of `fuel_prices`, which asks for the subsidy too. A bill waits for the `needed` fuels."""
    waits = Text("A bill waits for this price.", "料金の算定に必要です。")
    asked = [
        replace(field, required=True, hint=waits) if field.name in FUELS and field.name in needed else field
        for field in fields
    ]
    subsidy = Field("subsidy", RECORD_LABELS["subsidy"], "number", unit=PER_M3, hint=HINTS["fuel_prices.subsidy"])
    return sorted([*asked, subsidy], key=lambda one: one.name in ("note", "reference", "corrects"))


def model_fields(model: type[BaseModel], record_type: str, reference: Reference) -> list[Field]:
    specs = [spec for spec in fields_of(model).values() if is_asked(spec)]
    return [_field(spec, model, record_type, reference) for spec in specs]


def tariff_names(reference: Reference) -> dict[str, Text]:
    """Names each tariff with its supplier, unless the name already ends with a remark of its own."""
    latest = {edition.tariff: (edition.name, edition.supplier_name) for edition in _editions(reference)}
    return {
        tariff: name if name.ja.endswith("）") else Text(f"{name.en} ({by.en})", f"{name.ja}（{by.ja}）")
        for tariff, (name, by) in latest.items()
    }


def _field(spec: FieldSpec, model: type[BaseModel], record_type: str, reference: Reference) -> Field:
    choices = _choices(spec, reference)
    widget = _WIDGETS.get(spec.kind, "note" if spec.name in ("note", "override") else "text")
    own = _OWN_CHOICES.get(spec.name)
    if spec.model:
        widget = "rows" if spec.many else "group"
    elif choices or own:
        widget = "checks" if spec.many else "select"
    elif spec.many:
        widget = "lines" if spec.kind == "text" else "twelve"
    default = model.model_fields[spec.name].default
    made = Field(
        spec.name,
        field_name(record_type, spec.name),
        widget,
        spec.required and not (spec.name == "contract" and "invoice" in model.model_fields),
        choices,
        model_fields(spec.model, "", reference) if spec.model else (),
        UNITS.get(spec.name),
        HINTS.get(f"{record_type}.{spec.name}") or HINTS.get(spec.name),
        default if isinstance(default, str) else "",
        on_demand=spec.name == "override",
    )
    return _with_choices_of(own, made, reference) if own else made


def _with_choices_of(own: OwnChoices, one: Field, reference: Reference) -> Field:
    """Gives a field the choices of every tariff. Where several use one id, it bears all their names."""
    names, offered = defaultdict[str, dict[str, str]](dict), defaultdict[str, set[str]](set)
    for edition in _editions(reference):
        for choice, named in own(edition).items():
            names[choice][named.name.ja] = named.name.en
            offered[choice].add(edition.tariff)
    choices = {choice: Text(" / ".join(by.values()), "／".join(by)) for choice, by in names.items()}
    return replace(one, choices=choices, offered={choice: sorted(by) for choice, by in offered.items()})


def quote_fields(reference: Reference) -> list[Field]:
    """Returns a quote's fields. A quote has no mandate behind it, so it offers the discounts for direct debit too."""
    fields = [
        field
        for field in amendment_fields(reference)
        if field.name not in ("tariff", "override", "end_month", "discounts")
    ]
    if tariffs := [edition.tariff for edition in _editions(reference) if edition.discounts]:
        asked = Field("discounts", field_name(None, "discounts"), "checks", tariffs=tariffs)
        fields.append(_with_choices_of(lambda edition: edition.discounts, asked, reference))
    return fields


def _choices(spec: FieldSpec, reference: Reference) -> dict[str, Text]:
    match spec.name:
        case "tariff" | "tariffs" | "formula":
            return tariff_names(reference)
        case "supplier":
            return reference.suppliers()
        case "record":
            facts = (name for name, model in RECORD_TYPES.items() if issubclass(model, Fact) and name != "voided")
            return {name: RECORD_LABELS[name] for name in facts}
    return {choice: VALUE_LABELS.get(choice, Text(choice, choice)) for choice in spec.choices}


def _by_tariff(one: Field, reference: Reference) -> Field:
    editions = _editions(reference)
    using = [edition for edition in editions if one.name in edition.application_fields]
    if len(using) == len(editions):
        return one
    required = all(one.name in edition.required_fields for edition in using)
    return replace(one, required=required, tariffs=sorted({edition.tariff for edition in using}))


def _editions(reference: Reference) -> list[Edition]:
    return [published.edition for dated in reference.editions.values() for published in dated.values()]
