"""An edition: one tariff's figures, rules and clauses from one date on."""

from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from domain.records.base import Day, Frozen, Note, Slug
from domain.tariffs import rules
from domain.tariffs.prices import BlockPrice, Rule, TwoPartPrice, require
from domain.text import Text

_NEED_TERMS = (
    "conditions",
    "curtailment",
    "overage",
    "floor",
    "load_factor_shortfall",
    "flow_multiple_shortfall",
    "take_or_pay_shortfall",
    "first_year",
    "mains_works",
)
_NEED_BLOCKS = ("suspension", "cut_off", "add_on", "deposit")
_EVERY_APPLICATION = (
    *("contract", "date", "tariff", "customer", "customer_kana", "address", "site", "index", "meter_digits"),
    *("new_supply", "replaces", "account", "override", "note", "reference", "carried_over"),
)


class Edition(Frozen):
    tariff: Slug
    name: Text
    supplier: Slug
    supplier_name: Text
    date: Day
    corrects: bool = False
    source: Note | None = None
    transition: rules.Transition | None = None

    periods: rules.Periods
    price: Annotated[TwoPartPrice | BlockPrice, Field(discriminator="rule")]
    fuel: rules.FuelAdjustment
    proration: rules.Proration
    rounding: Rule
    tax: rules.Tax
    due: rules.Due
    lateness: rules.Lateness | None = None
    slip_fee: rules.SlipFee | None = None
    bars: rules.Bars = rules.Bars()
    cancellation: (
        Annotated[rules.RemainingMonths | rules.GeneralDifference | rules.Fee, Field(discriminator="rule")] | None
    ) = None

    term: rules.TermRule | None = None
    conditions: tuple[rules.Condition, ...] = ()
    curtailment: Rule | None = None
    overage: rules.Overage | None = None
    floor: rules.Floor | None = None
    load_factor_shortfall: rules.LoadFactorShortfall | None = None
    flow_multiple_shortfall: rules.FlowMultipleShortfall | None = None
    take_or_pay_shortfall: rules.Shortfall | None = None
    first_year: rules.FirstYear | None = None
    mains_works: rules.Charging | None = None

    suspension: Rule | None = None
    cut_off: Rule | None = None
    add_on: rules.AddOn | None = None
    deposit: Rule | None = None

    @model_validator(mode="after")
    def _rules_fit_the_price(self) -> Self:
        two_part = isinstance(self.price, TwoPartPrice)
        misfits = [name for name in (_NEED_BLOCKS if two_part else ("term", *_NEED_TERMS)) if getattr(self, name)]
        if not two_part and not isinstance(self.cancellation, rules.Fee | None):
            misfits.append("cancellation")
        names, price = ", ".join(misfits), self.price.rule
        require(not misfits, f"{names} cannot go with a {price} price", f"{names} は {price} の料金と併用できません")
        require(self.term or not two_part, "a two_part price needs a term", "two_part の料金には term が必要です")
        require(self.overage or not self.floor, "a floor needs an overage", "floor には overage が必要です")
        if isinstance(self.price, BlockPrice) and any(plan.add_on for plan in self.price.plans.values()):
            require(self.add_on, "a plan has add_on, but there is no add_on", "プランが使う add_on がありません")
        return self

    @cached_property
    def required_fields(self) -> tuple[str, ...]:
        """What an application must say under this edition, besides what every one must."""
        if isinstance(self.price, BlockPrice):
            return ("plan",) if len(self.price.plans) > 1 else ()
        measures = {bound.measure for condition in self.conditions for bound in condition.any_of}
        needs = {
            "meter_capacity": "meter_capacity" in measures,
            "take_or_pay": "take_percent" in measures or self.take_or_pay_shortfall,
        }
        return ("max_flow", "monthly_usage", *(name for name, needed in needs.items() if needed))

    @cached_property
    def application_fields(self) -> frozenset[str]:
        """Every field of an application that means something under this edition."""
        if isinstance(self.price, BlockPrice):
            return frozenset([*_EVERY_APPLICATION, "plan", "set_discount", "electricity_plan"])
        uses: dict[str, object] = {
            "boiler_kw": any(condition.boiler_kw for condition in self.conditions),
            "flow_basis": self.term and self.term.load_meter,
            "negotiated": self.first_year or isinstance(self.cancellation, rules.GeneralDifference),
            "other_equipment_kw": any(choice.other_equipment_kw for choice in self.price.choices),
            **{str(condition.flag): True for condition in self.conditions if condition.flag},
        }
        common = ("accepts_curtailment", "end_month", "equipment", "mains_works")
        return frozenset(
            [*_EVERY_APPLICATION, *self.required_fields, *common, *(n for n, used in uses.items() if used)]
        )
