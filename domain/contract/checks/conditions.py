"""適用条件: who may have a tariff, and which of its tables they get."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from domain.contract.terms import Quantities
from domain.money import figure
from domain.records.agreement import Applied
from domain.records.labels import FIELD_LABELS, VALUE_LABELS
from domain.tariffs.edition import Edition
from domain.tariffs.prices import BlockPrice, TableChoice, TwoPartPrice
from domain.tariffs.rules import Bound, Condition, Measure
from domain.text import Text

UNBOUNDED = 9999
"""A percentage whose denominator is zero. It meets every lower bound."""

_MEASURES: dict[Measure, tuple[Text, str]] = {
    "annual_usage": (Text("annual usage", "契約年間使用量"), "monthly_usage"),
    "monthly_average": (Text("monthly average", "契約月平均使用量"), "monthly_usage"),
    "max_flow": (Text("contracted flow", "契約最大時間流量"), "max_flow"),
    "meter_capacity": (Text("meter capacity", "ガスメーターの能力"), "meter_capacity"),
    "load_factor": (Text("load factor (%)", "契約年間負荷率(%)"), "monthly_usage"),
    "flow_multiple": (Text("annual usage ÷ flow", "契約最大時間流量倍率"), "max_flow"),
    "take_percent": (Text("take ÷ annual usage (%)", "引取量の割合(%)"), "take_or_pay"),
}


@dataclass(frozen=True, slots=True)
class Profile:
    """A year's figures, planned or actual, as the conditions and tables measure them."""

    annual_usage: int
    monthly_average: int
    load_factor: int
    flow_multiple: int
    max_flow: int
    take_percent: int
    meter_capacity: Decimal


def profile(
    edition: Edition, application: Applied, *, annual: int, peak_season: Sequence[int], flow: int, take: int = 0
) -> Profile:
    counted = annual - annual % 12 if edition.term and edition.term.whole_monthly_average else annual
    peak = sum(peak_season)
    return Profile(
        annual_usage=annual,
        monthly_average=annual // 12,
        load_factor=counted * len(peak_season) * 100 // (12 * peak) if peak else UNBOUNDED,
        flow_multiple=annual // flow if flow else UNBOUNDED,
        max_flow=flow,
        take_percent=take * 100 // annual if annual else UNBOUNDED,
        meter_capacity=application.meter_capacity or Decimal(0),
    )


def planned_profile(edition: Edition, application: Applied, quantities: Quantities) -> Profile:
    plan = quantities.monthly_usage
    season = [plan[month - 1] for month in edition.term.peak_season] if edition.term else []
    flow, take = quantities.max_flow, quantities.take_or_pay
    return profile(edition, application, annual=sum(plan), peak_season=season, flow=flow, take=take)


def choose_table(price: TwoPartPrice, application: Applied, figures: Profile) -> TableChoice | None:
    for choice in price.choices:
        if (
            figures.flow_multiple in choice.flow_multiple
            and figures.load_factor in choice.load_factor
            and choice.equipment in (None, *application.equipment)
            and (application.other_equipment_kw or 0) >= (choice.other_equipment_kw or 0)
        ):
            return choice
    return None


@dataclass(frozen=True, slots=True)
class Finding:
    """One condition, checked against one application."""

    clause: str
    field: str
    met: bool
    demand: Text


def is_met(condition: Condition, application: Applied, figures: Profile) -> bool:
    if condition.flag:
        return bool(getattr(application, condition.flag))
    if condition.equipment:
        too_small = (application.boiler_kw or 0) < (condition.boiler_kw or 0)
        qualifying = (item for item in application.equipment if not (item == "steam_boiler" and too_small))
        return any(item in condition.equipment for item in qualifying)
    return any(_within(bound, getattr(figures, bound.measure)) for bound in condition.any_of)


def findings(
    edition: Edition, application: Applied, quantities: Quantities | None = None, *, only_unmet: bool = False
) -> Iterator[Finding]:
    """Gives every condition of the edition, in the text's order.

    Without a term's `quantities`, the application's count.
    """
    if edition.conditions:
        figures = planned_profile(edition, application, quantities or Quantities.of(application))
        for condition in edition.conditions:
            met = is_met(condition, application, figures)
            if not (only_unmet and met):
                field, demand = _describe(condition, figures)
                yield Finding(condition.clause, field, met, demand)
    if (found := set_discount_finding(edition, application)) and not (only_unmet and found.met):
        yield found


def _within(bound: Bound, value: int | Decimal) -> bool:
    return value >= (bound.at_least or 0) and (bound.below is None or value < bound.below)


def _describe(condition: Condition, figures: Profile) -> tuple[str, Text]:
    if condition.flag:
        label = FIELD_LABELS[condition.flag]
        return condition.flag, Text(f"required: {label.en.lower()}", f"{label.ja}が必要です")
    if condition.equipment:
        en = ", ".join(condition.equipment)
        ja = "、".join(VALUE_LABELS[item].ja for item in condition.equipment)
        if condition.boiler_kw:
            en += f" (a boiler counts from boiler_kw {condition.boiler_kw})"
            ja += f"（ボイラーは boiler_kw が {condition.boiler_kw} 以上）"
        return "equipment", Text(f"must use one of {en}", f"次のいずれかの機器が必要です: {ja}")
    parts = [_describe_bound(bound, figures) for bound in condition.any_of]
    demand = Text(", or ".join(part.en for part in parts), "、または".join(part.ja for part in parts))
    return _MEASURES[condition.any_of[0].measure][1], demand


def _describe_bound(bound: Bound, figures: Profile) -> Text:
    name, value = _MEASURES[bound.measure][0], figure(getattr(figures, bound.measure))
    side = Text("at least", "以上") if bound.below is None else Text("below", "未満")
    limit = figure(bound.below or bound.at_least or 0)
    return Text(
        f"{name.en} must be {side.en} {limit} and is {value}", f"{name.ja}は {limit} {side.ja}が必要（現在 {value}）"
    )


def set_discount_finding(edition: Edition, application: Applied) -> Finding | None:
    price = edition.price
    if not application.set_discount or not isinstance(price, BlockPrice) or not (plan := price.plan(application.plan)):
        return None
    clause = (price.set_discount or price).clause
    if plan.set_discount_with is None:
        demand = Text(f"the {application.plan} plan has no set discount", f"{plan.name.ja}に電気セット割はありません")
        return Finding(clause, "set_discount", False, demand)
    name, electricity = plan.set_discount_with, application.electricity_plan or ""
    demand = Text(
        "the set discount needs an electricity plan" + (f" named {name}" if name else ""),
        "電気セット割には" + (f"「{name}」の" if name else "") + "電気プランが必要です",
    )
    return Finding(clause, "electricity_plan", bool(electricity) and plan.takes_set_discount_with(electricity), demand)
