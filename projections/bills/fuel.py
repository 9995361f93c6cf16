"""原料費調整: the unit price follows the price of imported fuel."""

from decimal import Decimal

from domain.contract.periods import Period
from domain.money import ZERO, figure, floor_to_sen, round_to_ten
from domain.months import Month, month_of, month_text
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Text
from projections.results import CannotPrice
from projections.trace import Trace

LAG = 3
"""Months from the end of the window to the month that it prices."""


def window_end(edition: Edition, period: Period) -> Month:
    return (period.cycle if edition.fuel.window_by == "cycle" else month_of(period.last_day)) - LAG


def adjustment(edition: Edition, period: Period, reference: Reference, why: Trace) -> Decimal:
    """Yen a m³, tax included; negative when fuel is cheap."""
    window = window_end(edition, period)
    key = ("fuel", id(edition), window)
    per_m3: Decimal | None = None if why else reference.memo.get(key)
    if per_m3 is None:
        per_m3 = reference.memo[key] = _per_m3(edition, _average_price(edition, window, reference, why), why)
    return per_m3


def _average_price(edition: Edition, window: Month, reference: Reference, why: Trace) -> int:
    rule, months = edition.fuel, f"{month_text(window - 2)} – {month_text(window)}"
    if missing := ", ".join(fuel for fuel in rule.weights if (window, fuel) not in reference.fuel):
        reason = Text(
            f"fuel_prices with window_end {month_text(window)} are missing: {missing}",
            f"window_end が {month_text(window)} の原料価格 (fuel_prices) がありません: {missing}",
        )
        raise CannotPrice(reason, rule.window_clause)
    why.step("fuel_window", rule.window_clause, months, month_text(window), reading="fuel_window")

    records = {fuel: reference.fuel[window, fuel] for fuel in rule.weights}
    prices = {fuel: round_to_ten(getattr(record, fuel)) for fuel, record in records.items()}
    average = round_to_ten(sum((prices[fuel] * weight for fuel, weight in rule.weights.items()), ZERO))
    formula = " + ".join(f"{fuel.upper()} {prices[fuel]:,} × {weight}" for fuel, weight in rule.weights.items())
    why.step("fuel_average", rule.average_clause, formula, average, rounding="half_up_10", uses=records.values())

    monthly_cap = rule.monthly_caps.get(month_text(window + LAG))
    for cap, clause in ((rule.cap, rule.average_clause), (monthly_cap, rule.monthly_caps_clause)):
        if cap is not None and average > cap:
            why.step("fuel_cap", clause or rule.average_clause, f"min({average:,}, {cap:,})", cap)
            average = cap
    return average


def _per_m3(edition: Edition, average: int, why: Trace) -> Decimal:
    rule, with_tax = edition.fuel, Decimal(100 + edition.tax.percent) / 100
    gap = int(Decimal(average - rule.base_price) / rule.gap_step) * rule.gap_step
    rounding, reading = ("cut_100", None) if rule.gap_step == 100 else (None, "no_gap_step")
    formula = f"{average:,} − {rule.base_price:,}"
    why.step("fuel_gap", rule.average_clause, formula, gap, rounding=rounding, reading=reading)

    per_m3 = floor_to_sen(rule.per_100_yen * gap * with_tax / 100)
    formula = f"{rule.per_100_yen} × {gap:,} ÷ 100 × {figure(with_tax)}"
    why.step("fuel_adjustment", rule.clause, formula, per_m3, rounding="down_sen")
    return per_m3
