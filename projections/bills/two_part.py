"""The two-part price: a basic charge by contracted flow, and a unit price by table and season."""

from decimal import Decimal

from domain.contract.conditions import Profile, choose_table
from domain.money import figure
from domain.months import Month, month_number, month_text
from domain.records.agreement import Applied
from domain.records.base import Record
from domain.tariffs.prices import TwoPartPrice
from projections.trace import Trace


def monthly_basic(price: TwoPartPrice, max_flow: int, why: Trace, source: Record | None) -> Decimal:
    basic = price.monthly_basic(max_flow)
    if why:
        flow_charge = basic - price.fixed
        formula, rounding = f"{figure(price.flow_rate)} × {max_flow:,}", "cut_yen" if price.truncate_parts else None
        why.step("flow_charge", price.basic_clause, formula, flow_charge, rounding=rounding, uses=[source])
        if price.fixed:
            why.step("basic_charge", price.basic_clause, f"{figure(price.fixed)} + {figure(flow_charge)}", basic)
    return basic


def table_for(price: TwoPartPrice, application: Applied, figures: Profile, why: Trace) -> str:
    choice = choose_table(price, application, figures)
    table = choice.table if choice else price.default_table
    if price.choices:
        formula = f"{figures.annual_usage:,} ÷ {figures.max_flow:,} → {figures.flow_multiple:,}; {figures.load_factor}%"
        clause = choice.clause if choice else price.unit_clause
        why.step("table", clause, formula, table, reading=None if choice else "no_table_fits")
    return table


def base_unit_price(price: TwoPartPrice, table: str, cycle: Month, why: Trace) -> Decimal:
    season = price.season(month_number(cycle))
    unit = price.tables[table][season]
    if why:
        why.step("base_unit_price", price.unit_clause, f"{month_text(cycle)} → {season}", unit)
    return unit
