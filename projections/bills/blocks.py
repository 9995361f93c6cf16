"""The block price: a month's usage picks one block, whose basic charge and unit price apply to all of it."""

from collections.abc import Sequence
from fractions import Fraction
from string import ascii_uppercase

from domain.contract.meters.periods import Period
from domain.money import figure
from domain.months import Month, month_number, month_text
from domain.records.agreement import Applied, SetDiscountEnded
from domain.tariffs.prices import Block, BlockPrice
from projections.bills import names
from projections.bills.proration import MONTH
from projections.trace import Trace


def table_for(
    price: BlockPrice,
    name: str | None,
    application: Applied,
    notice: SetDiscountEnded | None,
    period: Period,
    why: Trace,
) -> str:
    """Returns the plan's table. A set discount lasts through the first reading on or after the notice that ends it."""
    plan = price.plan(name)
    assert plan
    table, clause, reading = plan.table, price.plan_clause or price.clause, None
    if application.set_discount and price.set_discount and plan.set_discount_with is not None:
        if notice is None or period.opened < notice.date or period.opened == application.date:
            table, clause = price.set_discount.table, price.set_discount.clause
        else:
            clause, reading = price.set_discount.end_clause, "set_discount_end"
    if why:
        why.step(
            "table",
            clause,
            names.plan(price, name),
            names.table(price, table),
            assumption=reading,
            uses=[application, notice],
        )
    return table


def of_season(price: BlockPrice, table: str, cycle: Month, why: Trace) -> Sequence[Block]:
    if why and isinstance(price.tables[table], dict):
        why.step("season", price.table_clause, month_text(cycle), names.season(price, month_number(cycle)))
    return price.blocks(table, month_number(cycle))


def block_for(blocks: Sequence[Block], usage: int, days: int | None, clause: str, why: Trace) -> Block:
    """Picks the block for a period's usage.

    A prorated period goes by its usage scaled to a month; one of no days, by its usage as it is.
    """
    scale = days or MONTH
    at = 0
    while (up_to := blocks[at].up_to) is not None and usage * MONTH > up_to * scale:
        at += 1
    block = blocks[at]
    if why:
        monthly = f"{usage:,} × {MONTH} ÷ {days} = {figure(Fraction(usage * MONTH, days))}" if days else f"{usage:,}"
        formula = f"{monthly} ≤ {up_to:,}" if up_to is not None else f"{monthly} > {blocks[at - 1].up_to or 0:,}"
        why.step("block", clause, formula, ascii_uppercase[at])
        why.step("basic_charge", clause, ascii_uppercase[at], block.basic)
        why.step("base_unit_price", clause, ascii_uppercase[at], block.unit)
    return block
