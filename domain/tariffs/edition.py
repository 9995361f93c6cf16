"""An edition: one tariff's figures, rules and clauses from one date on."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import Annotated, Self

from pydantic import Field, model_validator

from domain.months import Month, month_number
from domain.records.base import Day, Frozen, Note, Slug
from domain.tariffs import rules
from domain.tariffs.prices import BlockPrice, Rule, TwoPartPrice, require
from domain.text import Text

_NEED_TERMS = (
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
_MEASURED_WITHOUT_TERMS = ("annual_usage", "monthly_average", "meter_capacity")
_EVERY_APPLICATION = (
    *("contract", "date", "tariff", "customer", "customer_kana", "address", "site", "index", "meter_digits"),
    *("new_supply", "replaces", "account", "use", "override", "note", "reference", "carried_over"),
    *("phone", "meter", "meter_expiry", "route", "route_order"),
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
    fallback: rules.Fallback | None = None
    discounts: Annotated[dict[Slug, rules.Discount], Field(max_length=50)] = Field(default_factory=dict)
    fuel: rules.FuelAdjustment | None = None
    """Without a formula, each month needs the adjustment that the supplier published."""
    subsidised: bool = True
    """Whether the government's subsidy for city gas comes off its unit price."""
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
        price = self.price
        two_part = isinstance(price, TwoPartPrice)
        misfits = [name for name in (_NEED_BLOCKS if two_part else ("term",)) if getattr(self, name)]
        names = ", ".join(misfits)
        en, ja = f"{names} cannot go with a {price.rule} price", f"{names} は {price.rule} の料金と併用できません"
        require(not misfits, en, ja)
        names = ", ".join(dict.fromkeys(self._what_needs_a_term()))
        en, ja = f"{names} needs a two_part price with a term", f"{names} には two_part の料金と term が必要です"
        require(self.term or not names, en, ja)
        require(self.overage or not self.floor, "a floor needs an overage", "floor には overage が必要です")
        if self.overage and isinstance(price, TwoPartPrice):
            require(price.flow_rate is not None, "an overage needs a flow_rate", "overage には flow_rate が必要です")
        if any(plan.add_on for plan in price.plans.values()):
            require(self.add_on, "a plan has add_on, but there is no add_on", "プランが使う add_on がありません")
        return self

    def _what_needs_a_term(self) -> Iterator[str]:
        yield from (name for name in _NEED_TERMS if getattr(self, name))
        if isinstance(self.price, TwoPartPrice):
            yield from (
                name for name in ("flow_rate", "day_rate", "night_rate", "choices") if getattr(self.price, name)
            )
        if not isinstance(self.cancellation, rules.Fee | None):
            yield "cancellation"
        yield from sorted(self._measures - {*_MEASURED_WITHOUT_TERMS})
        yield from ("settled" for condition in self.conditions if condition.settled)

    @model_validator(mode="after")
    def _every_month_has_one_price(self) -> Self:
        months = [*chain(*self.price.seasons.values()), *(self.fallback.months if self.fallback else ())]
        require(
            sorted(months) == (list(range(1, 13)) if self.price.seasons else sorted(set(months))),
            "seasons must hold each of the twelve months once, except those of a fallback",
            "seasons には、fallback の月を除く12か月を1回ずつ入れてください",
        )
        own = self.fallback and self.fallback.tariff == self.tariff
        require(not own, "fallback must name another tariff", "fallback には別の約款を指定してください")
        return self

    @model_validator(mode="after")
    def _discounts_name_each_other(self) -> Self:
        for name, discount in self.discounts.items():
            for other in discount.instead_of:
                require(
                    other in self.discounts and not self.discounts[other].instead_of,
                    f"{name} is instead_of {other}, which must be a discount that is instead of none",
                    f"{name} の instead_of の {other} は、instead_of を持たない別の割引にしてください",
                )
        return self

    def falls_back_in(self, cycle: Month) -> bool:
        return bool(self.fallback and month_number(cycle) in self.fallback.months)

    def cannot_fall_back_to(self, other: "Edition") -> Text | None:
        name, plan = other.tariff, self.fallback.plan if self.fallback else None
        if other.supplier != self.supplier or not isinstance(other.price, BlockPrice) or other.fallback:
            return Text(
                f"{name} must be a blocks tariff of {self.supplier} with no fallback of its own",
                f"{name} は、fallback を持たない {self.supplier} の blocks の約款にしてください",
            )
        if (other.tax.percent, other.tax.added) != (self.tax.percent, self.tax.added):
            return Text(f"{name} must treat tax as this tariff does", f"{name} と消費税の扱いが異なります")
        if not other.price.plan(plan):
            plans = ", ".join(other.price.plans)
            return Text(f"fallback.plan must be one of {plans}", f"fallback.plan は {plans} のどれかにしてください")
        return None

    @property
    def adjustment_clause(self) -> str:
        return (self.fuel or self.price).clause

    @cached_property
    def words(self) -> dict[str, dict[str, Text]]:
        """What people call the ids that it defines, by the field of a record that holds them."""
        return {
            "tariff": {self.tariff: self.name},
            "supplier": {self.supplier: self.supplier_name},
            "plan": {name: plan.name for name, plan in self.price.plans.items()},
            "discounts": {name: discount.name for name, discount in self.discounts.items()},
        }

    @cached_property
    def options(self) -> dict[str, rules.Discount]:
        """The discounts that a contract may opt into."""
        return {name: discount for name, discount in self.discounts.items() if discount.by == "option"}

    @cached_property
    def required_fields(self) -> tuple[str, ...]:
        """What an application must say under this edition, besides what every one must."""
        needs = {
            "plan": self.price.plans and not self.price.implied_plan,
            "max_flow": self.term,
            "monthly_usage": self.term or self._measures & {"annual_usage", "monthly_average"},
            "meter_capacity": "meter_capacity" in self._measures,
            "take_or_pay": "take_percent" in self._measures or self.take_or_pay_shortfall,
            "day_volume": getattr(self.price, "day_rate", None),
            "night_volume": getattr(self.price, "night_rate", None),
        }
        return tuple(name for name, needed in needs.items() if needed)

    @cached_property
    def application_fields(self) -> frozenset[str]:
        """Every field of an application that means something under this edition."""
        price = self.price
        uses: dict[str, object] = {
            **dict.fromkeys(("accepts_curtailment", "end_month", "mains_works"), self.term),
            **dict.fromkeys(("set_discount", "electricity_plan"), isinstance(price, BlockPrice)),
            "plan": price.plans,
            "discounts": self.options,
            "equipment": self.term or any(condition.equipment for condition in self.conditions),
            "boiler_kw": any(condition.boiler_kw for condition in self.conditions),
            **dict.fromkeys(("flow_basis", "meter_capacity"), self.term and self.term.load_meter),
            "negotiated": self.first_year or isinstance(self.cancellation, rules.GeneralDifference),
            "other_equipment_kw": any(choice.other_equipment_kw for choice in getattr(price, "choices", ())),
            **{str(condition.flag): True for condition in self.conditions if condition.flag},
        }
        return frozenset([*_EVERY_APPLICATION, *self.required_fields, *(name for name, used in uses.items() if used)])

    @property
    def _measures(self) -> set[str]:
        return {bound.measure for condition in self.conditions for bound in condition.any_of}
