"""基本料金 under a two-part price: the contract's table, and what its quantities cost in a month."""

from decimal import Decimal
from typing import Literal, NamedTuple

from domain.contract.checks.conditions import choose_table, planned_profile
from domain.contract.terms import Quantities
from domain.money import truncate
from domain.months import Month, month_number
from domain.records.agreement import Applied
from domain.tariffs.edition import Edition
from domain.tariffs.prices import Rates, TwoPartPrice


class QuantityCharge(NamedTuple):
    """A charge on one contracted quantity."""

    kind: Literal["flow_charge", "day_charge", "night_charge"]
    rate: Decimal
    quantity: int
    amount: Decimal


class Basic(NamedTuple):
    """For one whole month."""

    rates: Rates
    parts: list[QuantityCharge]

    @property
    def amount(self) -> Decimal:
        return sum((part.amount for part in self.parts), self.rates.fixed)


def table_of(edition: Edition, application: Applied, quantities: Quantities) -> str:
    """Returns the plan's table, or else the one that the quantities earn."""
    price = edition.price
    assert isinstance(price, TwoPartPrice)
    if plan := price.plan(application.plan):
        return plan.table
    choice = price.choices and choose_table(price, application, planned_profile(edition, application, quantities))
    return choice.table if choice else price.default_table or next(iter(price.tables))


def basic_of(
    edition: Edition, application: Applied, quantities: Quantities, cycle: Month, table: str | None = None
) -> Basic:
    price = edition.price
    assert isinstance(price, TwoPartPrice)
    rates = price.rates(table or table_of(edition, application, quantities), month_number(cycle))

    def cost(rate: Decimal, quantity: int) -> tuple[Decimal, int, Decimal]:
        amount = truncate(rate * quantity) if price.truncate_parts else rate * quantity
        return rate, quantity, amount + 0 * rates.fixed  # Explanations write it with the fixed charge's decimals.

    parts = (
        [QuantityCharge("flow_charge", *cost(rates.flow_rate, quantities.max_flow))]
        if price.flow_rate is not None
        else []
    )
    if rates.day_rate:
        parts.append(QuantityCharge("day_charge", *cost(rates.day_rate, quantities.day_volume)))
    if rates.night_rate:
        parts.append(QuantityCharge("night_charge", *cost(rates.night_rate, quantities.night_volume)))
    return Basic(rates, parts)
