"""The rules other than the price that an edition can use, each with its figures and its clause."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated, Any, Literal, Self, cast, get_args

from pydantic import ConfigDict, Field, StringConstraints, model_validator

from domain.holidays import due_date
from domain.money import TaxClass
from domain.months import months_later
from domain.records.base import (
    After,
    Amount,
    Day,
    Equipment,
    Frozen,
    Fuel,
    Line,
    MonthText,
    PositiveAmount,
    PositiveQuantity,
    Quantity,
    Reason,
    Slug,
)
from domain.tariffs.prices import Decimals, MonthNumber, Rule, require
from domain.text import Text

Count = Annotated[int, Field(ge=0, le=1000)]
Factor = Annotated[Decimal, Field(gt=0, le=100, decimal_places=6)]
DayOfYear = Annotated[str, StringConstraints(pattern=r"^(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$")]
Measure = Literal[
    "annual_usage", "monthly_average", "max_flow", "meter_capacity", "load_factor", "flow_multiple", "take_percent"
]


class Transition(Rule):
    """Bills that stay with the edition before, wholly or for their days before this one."""

    apportion: bool = False
    first_closing: Day | None = None
    continuing_until: Day | None = None
    """Through this day, so does a first bill since the edition's date that began before it."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        whole = self.first_closing or self.continuing_until
        en, ja = "give either apportion or first_closing", "apportion か first_closing のどちらか一方が必要です"
        require(not whole if self.apportion else self.first_closing, en, ja)
        return self


class Periods(Rule):
    reading_day: Literal["closes", "opens"]
    """Whether the reading day is the last day of the old period or the first of the new one."""


class Tax(Rule):
    percent: Annotated[int, Field(ge=0, le=100)]
    added: bool = False
    """Whether the edition's yen are before tax, which is then added to each bill and charge."""

    @property
    def factor(self) -> Decimal:
        return Decimal(100 + self.percent) / 100


class Fallback(Rule):
    """Months whose bills take the prices and the adjustment of a block tariff of the same supplier."""

    months: Annotated[tuple[MonthNumber, ...], Field(min_length=1, max_length=11)]
    tariff: Slug
    plan: Slug | None = None


class Discount(Rule):
    """It comes off the bill once that is cut to the yen. Several each go by the same bill."""

    name: Text
    by: Literal["option", "direct_debit"] = "option"
    percent: Factor | None = None
    yen: PositiveAmount | None = None
    cap: PositiveAmount | None = None
    rounding: Literal["down", "up"] = "down"
    needs_usage: bool = False
    """Whether a period of 0 m³ goes without."""
    months: Annotated[int, Field(ge=1, le=1000)] | None = None
    """For how many cycles an option lasts."""
    instead_of: tuple[Slug, ...] = ()

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        require((self.percent is None) != (self.yen is None), "give percent or yen", "percent か yen が必要です")
        require(self.percent or not self.cap, "cap goes with percent", "cap は percent と一緒に使います")
        require(self.by == "option" or not self.months, "months is for an option", "months は option 専用です")
        return self


class Due(Rule):
    days: Count
    at_once_clause: Line | None = None
    """Under it, a cancellation for breach or insolvency makes open debts payable at once."""
    holidays: Annotated[tuple[DayOfYear, ...], Field(max_length=50)] | None = None
    """The supplier's own, besides weekends, national holidays and 29 December to 3 January."""

    def after(self, arose: date) -> date:
        """Returns the due date of a debt that arose on that day."""
        return due_date(arose, self.days, self.holidays or ())


class SlipFee(Rule):
    since: MonthText | None = None
    """The first cycle whose slips bear it."""
    since_clause: Line | None = None


class FuelAdjustment(Rule):
    average_clause: Line
    window_clause: Line
    window_by: Literal["last_day", "cycle"]
    base_price: Amount
    weights: Annotated[dict[Fuel, Factor], Field(min_length=1)]
    per_100_yen: Factor
    gap_step: Literal[1, 100]
    decimals: Decimals = 2
    cap: Amount | None = None
    monthly_caps: dict[MonthText, Amount] = Field(default_factory=dict)
    monthly_caps_clause: Line | None = None

    def figures(self) -> object:
        """Returns its figures, which are equal for two tariffs that share a formula."""
        return {name: value for name, value in self if not name.endswith("clause")}


class Usual(Frozen):
    """The lengths of a period, in days, that count as one month."""

    shortest: Count
    longest: Count


class Proration(Rule):
    usual: Usual
    """For a new supply's first period, a last period, and a changed reading day."""
    usual_regular: Usual | None = None
    last_for: tuple[Reason, ...]
    """A file that leaves it out means every reason. An edition stored in formats 1 to 3 means none."""
    reading_day_changed: bool = False
    to_yen: bool = False

    model_config = ConfigDict(json_schema_extra=lambda schema: cast(list[str], schema["required"]).remove("last_for"))

    @model_validator(mode="before")
    @classmethod
    def _spelt_out(cls, given: Any) -> Any:
        """Fills it in here, since a default would be left out of the log and of every copy."""
        every = ("customer_request", "customer_breach", "supplier_request", "supplier_breach", "rebuilding")
        return {"last_for": every, **given} if isinstance(given, dict) else given


class Bound(Frozen):
    measure: Measure
    at_least: Quantity | None = None
    below: Quantity | None = None

    @model_validator(mode="after")
    def _one_side(self) -> Self:
        require(
            (self.at_least is None) != (self.below is None), "give at_least or below", "at_least か below が必要です"
        )
        return self


class Condition(Rule):
    """One condition of application. It has a `flag`, `equipment` or `any_of`."""

    flag: Literal["accepts_curtailment", "dedicated_meter", "medium_pressure"] | None = None
    equipment: tuple[Equipment, ...] = ()
    boiler_kw: PositiveQuantity | None = None
    any_of: tuple[Bound, ...] = ()
    settled: bool = False
    """Whether the first year's settlement holds the actual figures to it."""

    @model_validator(mode="after")
    def _one_test(self) -> Self:
        require(
            sum(map(bool, (self.flag, self.equipment, self.any_of))) == 1,
            "give one of flag, equipment and any_of",
            "flag、equipment、any_of のどれか1つが必要です",
        )
        return self


class Bars(Frozen):
    """Clauses that speak against an application."""

    site_taken: Line | None = None
    within_a_year: Line | None = None
    arrears: Line | None = None


class LoadMeter(Rule):
    least_flow: Count


class Notice(Rule):
    months: Count = 0
    days: Count = 0

    def last_day_for(self, event: date) -> date:
        return months_later(event, -self.months) - timedelta(days=self.days)


class TermRule(Rule):
    peak_season: Annotated[tuple[MonthNumber, ...], Field(min_length=1, max_length=12)]
    whole_monthly_average: bool = False
    """Whether the planned load factor cuts the monthly average to a whole m³ first."""
    new_supply_extra_month: bool = False
    fixed: bool = False
    """Whether the tariff, and not the application, says when the first term ends."""
    plan_follows_usage: bool = False
    """Whether a renewal's quantities are measured, and not agreed."""
    plan_clause: Line | None = None
    load_meter: LoadMeter | None = None
    renewal_notice: Notice | None = None
    """How long before a term's end the customer must ask for other quantities."""
    switching_notice: Notice | None = None
    """How long before leaving for another retailer the customer must say so."""
    repeats_clause: Line | None = None
    """Under it, settlements that repeat are a breach."""


class Charging(Rule):
    tax_class: TaxClass = "taxable"


class Overage(Charging):
    tolerance: Factor
    charged_from: Factor
    """The multiple of the contracted flow beyond which the excess is measured."""
    rate_factor: Factor
    due_at_once_above: Factor | None = None
    due_at_once_after_waiver: bool = False
    recalculation_clause: Line | None = None
    recalculated_on_insolvency: bool = False


class Floor(Rule):
    binding: bool
    any_month: bool


class Shortfall(Charging):
    factor: Factor
    cap: Factor | None = None


class LoadFactorShortfall(Shortfall):
    percent: Count
    whole_volume: bool = False


class FlowMultipleShortfall(Shortfall):
    multiple: Annotated[int, Field(ge=1, le=8784)]


class FirstYear(Charging):
    conditions_clause: Line
    factor: Factor


class RemainingMonths(Charging):
    rule: Literal["remaining_months"]
    basis: dict[After, Literal["basic", "difference", "difference_if_less_gas"]]
    other_retailer_factor: Factor = Decimal(1)
    cap: Factor | None = None
    agreed_after_curtailment: bool = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        names = ", ".join(get_args(After))
        require(self.basis.keys() == set(get_args(After)), f"basis needs {names}", f"basis には {names} が必要です")
        require(
            {self.basis["gas_ends"], self.basis["general"], self.basis["other_retailer"]} == {"basic"},
            "only same_tariff and other_tariff have a successor to take a difference from",
            "差額を使えるのは same_tariff と other_tariff だけです",
        )
        return self


class GeneralDifference(Charging):
    rule: Literal["general_difference"]
    factor: Factor


class Fee(Charging):
    rule: Literal["fee"]
    amount: Amount
    term_months: Annotated[int, Field(ge=2, le=1000)]


class Lateness(Charging):
    rule: Literal["interest", "surcharge"]
    rate: Factor
    """Interest: a day, on the bill without its tax. Surcharge: once, on the whole."""
    grace_days: Count = 0
    tax_class: TaxClass = Field(...)
    """A file that leaves it out means `exempt` for interest, and `taxable` for a surcharge."""

    model_config = ConfigDict(json_schema_extra=lambda schema: cast(list[str], schema["required"]).remove("tax_class"))

    @model_validator(mode="before")
    @classmethod
    def _spelt_out(cls, given: Any) -> Any:
        """Fills it in here, since interest that formats 1 to 3 stored without it is `taxable`, in its copies too."""
        if not isinstance(given, dict):
            return given
        return {"tax_class": "exempt" if given.get("rule") == "interest" else "taxable", **given}


class AddOn(Charging):
    monthly: Amount
    from_month: Annotated[int, Field(ge=1, le=1000)]
