"""The price of one regular month, with no contract behind it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Any

from domain.contract.checks.conditions import set_discount_finding
from domain.contract.checks.contradictions import application_problems
from domain.contract.facts import Facts
from domain.contract.meters.fitted import Fitted
from domain.contract.meters.periods import Period
from domain.contract.terms import Quantities, Term
from domain.contract.timeline import Timeline
from domain.money import ZERO, Yen, contained_tax, figure, truncate
from domain.months import Month, last_day, month_text
from domain.problems import Problem, Refused
from domain.records.agreement import Applied
from domain.records.banking import BankAccount
from domain.records.parsing import parse_model
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Text
from projections.bills import blocks
from projections.bills.bill import bill_for
from projections.bills.general_rates import general_adjustment
from projections.results import CannotPrice
from projections.trace import Trace

_ANY_ACCOUNT = {
    "bank_code": "0001",
    "branch_code": "001",
    "account_type": "ordinary",
    "account_number": "1",
    "holder": "A",
}


@dataclass(frozen=True, slots=True)
class Quote:
    amount: Yen
    unit_price: Decimal
    tax: Yen
    why: Trace


def quote(name: str, month: Month, usage: int, fields: Mapping[str, Any], reference: Reference) -> Quote:
    """Prices one regular month.

    `name` is a tariff, or a supplier for its general rates. `fields` are an application's.
    """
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
    if "monthly_usage" in edition.required_fields:  # Without a plan, every month is taken to be like this one.
        data["monthly_usage"] = [period.usage] * 12
    application = parse_model(Applied, {**data, **fields, "tariff": tariff})
    # No mandate stands behind a quote, so a discount for direct debit is asked for by name.
    debited = [name for name in application.discounts if name in edition.discounts.keys() - edition.options.keys()]
    mandates = (
        [parse_model(BankAccount, {"contract": "quote", "date": period.opened, **_ANY_ACCOUNT})] if debited else []
    )
    chosen = tuple(name for name in application.discounts if name not in debited)
    application = application.model_copy(update={"discounts": chosen})

    problems = [
        found
        for found in application_problems(application, edition)
        if not (found.field in ("meter_capacity", "take_or_pay") and found.field not in fields)  # They move no price.
    ]
    unmet = set_discount_finding(edition, application)
    if unmet and not unmet.met and (unmet.field != "electricity_plan" or application.electricity_plan):
        problems.append(Problem(unmet.demand, unmet.field, unmet.clause))
    if problems:
        raise Refused(*(Problem(found.message, found.field, found.clause) for found in problems))

    term = Term(0, period.opened, period.cycle, edition, Quantities.of(application), None, [period])
    terms = [term] if edition.term else []
    facts = Facts(mandates)
    unread = [Fitted(application, facts, (application.date, application.index))]
    timeline = Timeline(
        application, facts, edition, [period], terms, None, False, None, None, (), (), unread, None, facts
    )
    bill = bill_for(period, term if terms else None, timeline, reference, Trace())
    return Quote(bill.amount, bill.unit_price, bill.tax, bill.why)


def _at_general_rates(supplier: str, period: Period, reference: Reference) -> Quote:
    rates, month = reference.general_rates_on(supplier, period.closed), month_text(period.cycle)
    in_force = (reference.edition_on(tariff, period.closed) for tariff in sorted(reference.editions))
    editions = [edition for edition in in_force if edition and edition.supplier == supplier]
    if not rates or not editions:
        missing = "edition" if rates else "general_rates"
        raise CannotPrice(
            Text(f"{supplier} has no {missing} for {month}", f"{supplier} の {month} の {missing} がありません")
        )
    edition = (
        reference.edition_near(rates.formula, period.closed)
        if rates.formula
        else _with_the_one_formula(editions, period, reference)
    )
    why, clause = Trace(), "一般料金"
    block = blocks.block_for(rates.blocks, period.usage, None, clause, why)
    adjustment = general_adjustment(rates, edition, period, reference, why)
    unit_price = block.unit + adjustment
    why.step("unit_price", edition.adjustment_clause, f"{block.unit} + {adjustment}", unit_price, uses=[rates])
    subsidy = reference.subsidy(period.cycle, "")
    net = max(unit_price - subsidy.per_m3, ZERO) if subsidy else unit_price
    if subsidy and subsidy.per_m3:
        why.step("subsidy", clause, f"{unit_price} − {subsidy.per_m3}", net, assumption="subsidy", uses=[subsidy])
    amount = truncate(block.basic + net * period.usage)
    why.step("amount", clause, f"{figure(block.basic)} + {net} × {period.usage:,}", amount, rounding="cut_yen")
    return Quote(amount, unit_price, contained_tax(amount, edition.tax.percent), why)


def _with_the_one_formula(editions: list[Edition], period: Period, reference: Reference) -> Edition:
    """Gives general rates the supplier's one fuel formula.

    General rates that name no formula can borrow one only if all the supplier's tariffs are adjusted alike.
    """

    def adjusted_by(edition: Edition) -> object:
        published = reference.adjustments.get((edition.tariff, period.cycle))
        return edition.tax.added, published.per_m3 if published else edition.fuel and edition.fuel.figures()

    if any(adjusted_by(edition) != adjusted_by(editions[0]) for edition in editions):
        supplier, names = editions[0].supplier, ", ".join(edition.tariff for edition in editions)
        raise CannotPrice(
            Text(
                f"{supplier}'s tariffs are not adjusted alike, so its general_rates must name their formula: "
                f"record them again with corrects, and with formula set to one of {names}",
                f"{supplier} の約款は原料費調整が同じでないため、一般料金表 (general_rates) に formula が必要です。"
                f"{names} のどれかを指定し、訂正として登録し直してください",
            )
        )
    return editions[0]
