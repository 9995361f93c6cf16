"""Records that make, change and end a contract."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from domain.records.base import (
    After,
    Amount,
    Day,
    Equipment,
    Fact,
    Flow,
    Frozen,
    Identifier,
    Line,
    MeterDigits,
    MonthlyUsage,
    MonthText,
    Quantity,
    Reason,
    Slug,
    Volume,
)

Discounts = Annotated[tuple[Slug, ...], Field(max_length=50)]
RouteOrder = Annotated[int, Field(ge=0, lt=10**9)]


class MainsWorks(Frozen):
    date: Day
    cost: Amount


class Applied(Fact):
    """The contract was made. Which optional fields it needs is up to its tariff."""

    type: Literal["applied"] = "applied"
    tariff: Slug
    customer: Line
    site: Identifier
    index: Volume
    new_supply: bool = False
    meter_digits: MeterDigits | None = None
    customer_kana: Line | None = None
    address: Line | None = None
    replaces: Identifier | None = None
    account: Identifier | None = None
    use: Literal["household", "commercial", "industrial", "other"] | None = None
    phone: Line | None = None
    meter: Identifier | None = None
    meter_expiry: MonthText | None = None
    route: Identifier | None = None
    route_order: RouteOrder | None = None

    max_flow: Flow | None = None
    monthly_usage: MonthlyUsage | None = None
    accepts_curtailment: bool = False
    end_month: MonthText | None = None
    equipment: tuple[Equipment, ...] = ()
    mains_works: MainsWorks | None = None
    boiler_kw: Quantity | None = None
    flow_basis: Literal["meter", "load_meter"] = "meter"
    meter_capacity: Quantity | None = None
    negotiated: bool = False
    other_equipment_kw: Quantity | None = None
    take_or_pay: Volume | None = None
    day_volume: Volume | None = None
    night_volume: Volume | None = None
    dedicated_meter: bool = False
    medium_pressure: bool = False

    plan: Slug | None = None
    set_discount: bool = False
    electricity_plan: Line | None = None
    discounts: Discounts = ()


class NameChanged(Fact):
    type: Literal["name_changed"] = "name_changed"
    customer: Line
    customer_kana: Line | None = None

    during_supply = True


class AddressChanged(Fact):
    type: Literal["address_changed"] = "address_changed"
    address: Line


class DetailsChanged(Fact):
    """Those that it leaves out stay. A `meter` that is no further one's number becomes the first meter's."""

    type: Literal["details_changed"] = "details_changed"
    phone: Line | None = None
    meter: Identifier | None = None
    meter_expiry: MonthText | None = None
    route: Identifier | None = None
    route_order: RouteOrder | None = None


class AccountChanged(Fact):
    """Another account pays the bills that close from `date` on."""

    type: Literal["account_changed"] = "account_changed"
    account: Identifier


class NewQuantities(Fact):
    """Those that it leaves out stay as they would have been."""

    max_flow: Flow | None = None
    monthly_usage: MonthlyUsage | None = None
    take_or_pay: Volume | None = None
    day_volume: Volume | None = None
    night_volume: Volume | None = None


class Renewed(NewQuantities):
    type: Literal["renewed"] = "renewed"


class Amended(NewQuantities):
    """変更: the quantities change from a period's first day. The term, its floor and its settlements go on."""

    type: Literal["amended"] = "amended"


class DiscountsChanged(Fact):
    """All the discounts that the contract opts into, for bills that close from `date` on."""

    type: Literal["discounts_changed"] = "discounts_changed"
    discounts: Discounts = ()

    during_supply = True


class MainsLaid(Fact):
    """Mains works finished after the application. `cost` is the supplier's share, before tax."""

    type: Literal["mains_laid"] = "mains_laid"
    cost: Amount

    during_supply = True


class SetDiscountEnded(Fact):
    type: Literal["set_discount_ended"] = "set_discount_ended"

    during_supply = True


class AddOnEnded(Fact):
    type: Literal["add_on_ended"] = "add_on_ended"

    during_supply = True


class Successor(Frozen):
    monthly_usage: MonthlyUsage
    max_flow: Flow | None = None
    monthly_basic: Quantity | None = None
    day_volume: Volume | None = None
    night_volume: Volume | None = None


class Cancelled(Fact):
    type: Literal["cancelled"] = "cancelled"
    reason: Reason
    index: Volume | None = None
    unavoidable: bool = False
    after: After = "gas_ends"
    successor: Successor | None = None

    during_supply = True

    def is_observed(self) -> bool:
        return self.index is not None


class ElectricityEnded(Fact):
    """The electricity contract of a set plan ended, which ends the gas contract too."""

    type: Literal["electricity_ended"] = "electricity_ended"
    index: Volume | None = None

    during_supply = True
    reason: ClassVar[Reason] = "customer_request"
    unavoidable: ClassVar[bool] = False
    after: ClassVar[After] = "gas_ends"
    successor: ClassVar[None] = None

    def is_observed(self) -> bool:
        return self.index is not None


Ending = Cancelled | ElectricityEnded


CUSTOMERS_SIDE: tuple[Reason, ...] = ("customer_request", "rebuilding", "customer_breach")


def ground(ending: Ending) -> Reason:
    """Returns why the contract ended. Insolvency counts as a breach, wherever a tariff does not say otherwise."""
    return "customer_breach" if ending.reason == "customer_insolvency" else ending.reason


def at_fault(ending: Ending) -> bool:
    return ground(ending) == "customer_breach" or (ending.reason in CUSTOMERS_SIDE and not ending.unavoidable)
