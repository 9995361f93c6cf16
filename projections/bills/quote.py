"""The price of one regular month, with no contract behind it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Any

from domain.contract.conditions import findings
from domain.contract.contradictions import application_problems
from domain.contract.facts import Facts
from domain.contract.periods import Period
from domain.contract.terms import Quantities, Term
from domain.contract.timeline import Timeline
from domain.money import ZERO, Yen, contained_tax, figure, truncate
from domain.months import Month, last_day, month_text
from domain.problems import Problem, Refused, problem
from domain.records.agreement import Applied
from domain.records.parsing import parse_model
from domain.reference import Reference
from domain.text import Text
from projections.bills import blocks, fuel
from projections.bills.bill import bill_for
from projections.results import CannotPrice
from projections.trace import Trace


@dataclass(frozen=True, slots=True)
class Quote:
    amount: Yen
    unit_price: Decimal
    tax: Yen
    why: Trace


def quote(name: str, month: Month, usage: int, fields: Mapping[str, Any], reference: Reference) -> Quote:
    """`name` is a tariff, or a supplier for its general rates. `fields` are an application's."""
    closed = last_day(month)
    period = Period(closed - timedelta(days=30), closed, closed, 30, month, closing_index=usage, usage=usage)
    if name in reference.editions or name not in reference.suppliers():
        return _under_tariff(name, period, fields, reference)
    if fields:
        raise Refused.because(
            "general rates take no fields", "一般料金に指定できる項目はありません", field=next(iter(fields))
        )
    return _at_general_rates(name, period, reference)


def _under_tariff(tariff: str, period: Period, fields: Mapping[str, Any], reference: Reference) -> Quote:
    edition = reference.edition_near(tariff, period.closed)
    data: dict[str, Any] = {"contract": "quote", "date": period.opened, "customer": "-", "site": "-", "index": 0}
    if edition.term:  # Without a plan, every month is taken to be like this one.
        data["monthly_usage"] = [period.usage] * 12
    application = parse_model(Applied, {**data, **fields, "tariff": tariff})
    problems = [
        found
        for found in application_problems(application, edition)
        if not (found.field in ("meter_capacity", "take_or_pay") and found.field not in fields)  # They move no price.
    ]
    for unmet in findings(edition, application, None, only_unmet=True):
        if unmet.field != "electricity_plan" or application.electricity_plan:
            problems.append(
                problem(application, unmet.demand.en, unmet.demand.ja, field=unmet.field, clause=unmet.clause)
            )
    if problems:
        raise Refused(*(Problem(found.message, found.field, found.clause) for found in problems))

    terms = []
    if application.max_flow and application.monthly_usage:
        quantities = Quantities(application.max_flow, application.monthly_usage)
        terms = [Term(0, period.opened, period.cycle, edition, quantities, None, [period])]
    timeline = Timeline(application, Facts([]), edition, [period], terms, None, False, None, None)
    bill = bill_for(period, terms[0] if terms else None, timeline, reference, Trace())
    return Quote(bill.amount, bill.unit_price, bill.tax, bill.why)


def _at_general_rates(supplier: str, period: Period, reference: Reference) -> Quote:
    """The supplier's tariffs share their fuel adjustment with its general rates."""
    rates, month = reference.general_rates_on(supplier, period.closed), month_text(period.cycle)
    in_force = (reference.edition_on(tariff, period.closed) for tariff in sorted(reference.editions))
    edition = next((edition for edition in in_force if edition and edition.supplier == supplier), None)
    if not rates or not edition:
        missing = "edition" if rates else "general_rates"
        raise CannotPrice(
            Text(f"{supplier} has no {missing} for {month}", f"{supplier} の {month} の {missing} がありません")
        )
    why, clause = Trace(), "一般料金"
    block = blocks.block_for(rates.blocks, period.usage, None, clause, why)
    adjustment = fuel.adjustment(edition, period, reference, why)
    unit_price = block.unit + adjustment
    why.step("unit_price", edition.fuel.clause, f"{block.unit} + {adjustment}", unit_price, uses=[rates])
    subsidy = reference.subsidy(period.cycle, "")
    net = max(unit_price - subsidy.per_m3, ZERO) if subsidy else unit_price
    if subsidy:
        why.step("subsidy", clause, f"{unit_price} − {subsidy.per_m3}", net, reading="subsidy", uses=[subsidy])
    amount = truncate(block.basic + net * period.usage)
    why.step("amount", clause, f"{figure(block.basic)} + {net} × {period.usage:,}", amount, rounding="cut_yen")
    return Quote(amount, unit_price, contained_tax(amount, edition.tax.percent), why)
