"""The two-part price: a basic charge by what is contracted, and a unit price by table and season."""

from typing import cast

from domain.contract.basic_charge import Basic, basic_of
from domain.contract.checks.conditions import Profile, choose_table, planned_profile
from domain.contract.terms import Quantities, Term
from domain.money import figure
from domain.months import Month, month_number, month_text
from domain.records.agreement import Applied
from domain.records.base import Fact
from domain.tariffs.edition import Edition
from domain.tariffs.prices import TwoPartPrice
from projections.bills import names
from projections.trace import Name, Trace


def monthly_basic(
    edition: Edition, application: Applied, term: Term | None, cycle: Month, why: Trace, table: str | None = None
) -> Basic:
    basic = basic_of(edition, application, term.in_cycle(cycle) if term else Quantities.of(application), cycle, table)
    if why:
        price, fixed = _price(edition), basic.rates.fixed
        agreement = explain_amendments(term, cycle, price.basic_clause, why) if term else None
        clause, rounding = price.basic_clause, "cut_yen" if price.truncate_parts else None
        if plan := price.plan(application.plan):
            chosen, its_table = names.plan(price, application.plan), names.table(price, plan.table)
            why.step("table", price.plan_clause or price.clause, chosen, its_table, uses=[application])
        for kind, rate, quantity, amount in basic.parts:
            why.step(
                kind,
                clause,
                f"{figure(rate)} × {quantity:,}",
                amount,
                rounding=rounding,
                uses=[agreement],
            )
        if fixed or len(basic.parts) != 1:
            formula = " + ".join(figure(one) for one in (fixed, *(part.amount for part in basic.parts)))
            why.step("basic_charge", clause, formula, basic.amount)
    return basic


def explain_amendments(term: Term, cycle: Month, clause: str, why: Trace) -> Fact | None:
    """Gives a step for each amendment up to that cycle, and returns the record that last stated the quantities."""
    before, stated = term.agreed, cast(Fact | None, term.agreement)
    for since, record, after in term.amendments:
        if since <= cycle:
            for name, old, new in (
                ("amended_flow", before.max_flow, after.max_flow),
                ("amended_plan", sum(before.monthly_usage), sum(after.monthly_usage)),
                ("amended_take", before.take_or_pay, after.take_or_pay),
            ):
                if old != new:
                    formula = f"{month_text(since)}: {old:,} → {new:,}"
                    why.step(name, clause, formula, new, assumption="amendment", uses=[stated, record])
            before, stated = after, record
    return stated


def table_for(price: TwoPartPrice, application: Applied, figures: Profile, why: Trace) -> str:
    """Returns the table that the figures earn, under a price with `choices`."""
    choice = choose_table(price, application, figures)
    table = choice.table if choice else price.default_table or ""
    formula = f"{figures.annual_usage:,} ÷ {figures.max_flow:,} → {figures.flow_multiple:,}; {figures.load_factor}%"
    clause = choice.clause if choice else price.unit_clause
    why.step("table", clause, formula, names.table(price, table), assumption=None if choice else "no_table_fits")
    return table


def explain_unit_price(
    edition: Edition, application: Applied, term: Term | None, cycle: Month, basic: Basic, why: Trace
) -> None:
    """Explains the base unit price and, with `term`, how its quantities chose the table."""
    price = _price(edition)
    if term and price.choices:
        table_for(price, application, planned_profile(edition, application, term.in_cycle(cycle)), why)
    formula: list[str | Name] = [month_text(cycle)]
    if price.seasons:
        formula += [" → ", names.season(price, month_number(cycle))]
    why.step("base_unit_price", price.unit_clause, formula, basic.rates.unit)


def _price(edition: Edition) -> TwoPartPrice:
    assert isinstance(edition.price, TwoPartPrice)
    return edition.price
