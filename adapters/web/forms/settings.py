"""The form of the office's settings, and the records that its changes make."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel

from adapters.usecases.recording.settings import FIGURES
from adapters.web.forms.form import Field, filled_with
from adapters.web.forms.hints import YEN
from adapters.web.forms.records import model_fields
from domain.erasure import RETENTION_YEARS
from domain.holidays import LEAD_DAYS
from domain.problems import Refused
from domain.records.base import Record
from domain.records.labels import VALUE_LABELS
from domain.records.office_details import CHART_LABELS, Accounts, Collector, SlipAgent
from domain.records.parsing import parse_model
from domain.records.reference_data import AgentSet, ChartSet, CollectorSet, Setting, unit_of
from domain.reference import Reference
from domain.text import Text
from projections.collecting.reminders import Days

Model = TypeVar("Model", bound=BaseModel)

_DEFAULT_DAYS = {**Days()._asdict(), "debit_lead_days": LEAD_DAYS}
_COLLECTOR_LABELS = {"code": Text("Collector code", "委託者コード"), "name": Text("Name in kana", "委託者名（カナ）")}
_AGENT_LABELS = {
    "prefix": Text("Agent's code", "収納代行会社コード"),
    "name": Text("Name on its remittances", "振込人名義"),
}
_TAX_METHODS = {"inclusive": Text("With tax", "税込経理"), "exclusive": Text("Without tax", "税抜経理")}
_FIGURES_HINT = Text(
    "Left blank, the approval limit is 100,000 yen once a second user can approve.",
    "承認の上限が空欄のときは、ほかに承認できる利用者がいれば 100,000 円です。",
)
_CHART_HINT = Text("ACCOUNT or ACCOUNT/SUB-ACCOUNT.", "「勘定科目」か「勘定科目/補助科目」の形で入力します。")
_AGENTS_HINT = Text(
    "The codes in each supplier's barcodes. Without them, no slip is printed.",
    "事業者ごとの、バーコードに入れるコードです。未設定の事業者には払込票を印刷しません。",
)
_COLLECTORS_HINT = Text(
    "The account that each supplier's debits go to. Clear all its fields to remove one.",
    "事業者ごとの、口座振替の入金先です。削除するにはすべての欄を空にします。",
)


def settings_fields(reference: Reference) -> list[Field]:
    chart = [
        replace(field, label=CHART_LABELS[field.name], choices=_TAX_METHODS if field.choices else {})
        for field in model_fields(Accounts, "", reference)
    ]

    def by_supplier(model: type[BaseModel], labels: dict[str, Text]) -> list[Field]:
        details = [
            replace(field, label=labels.get(field.name, field.label)) for field in model_fields(model, "", reference)
        ]
        return [Field(supplier, name, "group", children=details) for supplier, name in reference.suppliers().items()]

    collectors, agents = by_supplier(Collector, _COLLECTOR_LABELS), by_supplier(SlipAgent, _AGENT_LABELS)
    return [
        Field(
            "figures",
            Text("Limits and days", "上限と日数"),
            "group",
            children=[*map(_figure, FIGURES)],
            hint=_FIGURES_HINT,
        ),
        Field("accounts", Text("Chart of accounts", "勘定科目"), "group", children=chart, hint=_CHART_HINT),
        Field("collectors", Text("Collectors", "振替の委託者"), "group", children=collectors, hint=_COLLECTORS_HINT),
        Field("slip_agents", Text("Agents for slips", "払込票の収納代行"), "group", children=agents, hint=_AGENTS_HINT),
    ]


def as_typed(reference: Reference) -> Iterator[tuple[str, str]]:
    data = {
        "figures": {name: reference.setting(name) for name in FIGURES},
        "accounts": reference.chart.model_dump(),
        "collectors": {supplier: collector.model_dump() for supplier, collector in reference.collectors.items()},
        "slip_agents": {supplier: agent.model_dump() for supplier, agent in reference.agents.items()},
    }
    return filled_with(settings_fields(reference), data)


def changes(data: dict[str, Any], shown: Reference, now: Reference) -> Iterator[Record]:
    """Gives records for what differs from the form as it was `shown`, so that it undoes nothing that was changed
    meanwhile.
    """
    for supplier in now.suppliers():
        for collector in _changed(Collector, data, "collectors", supplier, shown.collectors, now.collectors):
            yield CollectorSet(supplier=supplier, collector=collector)
        for agent in _changed(SlipAgent, data, "slip_agents", supplier, shown.agents, now.agents):
            yield AgentSet(supplier=supplier, agent=agent)
    for name in FIGURES:
        stated = {"setting": name, unit_of(name): data.get("figures", {}).get(name)}
        if (setting := _parsed(Setting, stated, f"figures.{name}", whole=True)).value != shown.setting(name):
            yield setting
    if (chart := _parsed(Accounts, data.get("accounts", {}), "accounts")) != shown.chart:
        yield ChartSet(chart=_amended(now.chart, shown.chart, chart))


def _changed(
    model: type[Model], data: dict[str, Any], group: str, supplier: str, shown: dict[str, Model], now: dict[str, Model]
) -> Iterator[Model | None]:
    """Gives a supplier's new details if they were changed, and None if they were cleared."""
    typed, was = data.get(group, {}).get(supplier), shown.get(supplier)
    if (new := _parsed(model, typed, f"{group}.{supplier}") if typed else None) != was:
        yield _amended(now[supplier], was, new) if new and was and supplier in now else new


def _figure(name: str) -> Field:
    if name == "retention_years":
        usual = Text(f"Blank for {RETENTION_YEARS}.", f"空欄なら {RETENTION_YEARS} 年です。")
        return Field(name, VALUE_LABELS[name], "number", hint=usual)
    if (days := _DEFAULT_DAYS.get(name)) is None:
        return Field(name, VALUE_LABELS[name], "number", unit=YEN)
    return Field(name, VALUE_LABELS[name], "number", hint=Text(f"Blank for {days}.", f"空欄なら {days} 日です。"))


def _amended(standing: Model, shown: Model, typed: Model) -> Model:
    return standing.model_copy(update={name: value for name, value in typed if value != getattr(shown, name)})


def _parsed(model: type[Model], data: dict[str, Any], path: str, *, whole: bool = False) -> Model:
    """Parses a part of the form.

    Its problems name the form's controls. `whole` is for a model that one control fills.
    """
    try:
        return parse_model(model, data)
    except Refused as refusal:
        placed = (replace(problem, field=path if whole else f"{path}.{problem.field}") for problem in refusal.problems)
        raise Refused(*placed) from None
