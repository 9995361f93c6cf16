"""One period's bill: basic charge and volume charge, less discounts and subsidy."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.contract.basic_charge import Basic
from domain.contract.meters.periods import Period
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.money import ZERO, Yen, ceil_to_sen, contained_tax, figure, floor_to, floor_to_sen, truncate
from domain.records.agreement import Applied, SetDiscountEnded
from domain.records.supply import SupplySuspended
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.prices import BlockPrice, TwoPartPrice
from domain.text import Text
from projections.bills import blocks, curtailment, discounts, fuel, proration, two_part
from projections.bills.editions import edition_for, editions_within, in_season
from projections.bills.tax import with_tax
from projections.results import Bill, CannotPrice, Granted, Share
from projections.trace import SILENT, Name, Trace


class _Rates(NamedTuple):
    """What one edition asks for a period."""

    priced_by: Edition
    basic: Decimal
    discount: Fraction | int
    unit_price: Decimal
    adjustment: Decimal
    subsidy: Decimal


def bill_for(
    period: Period,
    term: Term | None,
    timeline: Timeline,
    reference: Reference,
    why: Trace = SILENT,
    *,
    table: str | None = None,
    wholly_under: Edition | None = None,
) -> Bill:
    """Raises `CannotPrice`. `table` prices a two-part bill at another table than the term's own."""
    if period.gap:
        raise CannotPrice(period.gap)
    edition = wholly_under or edition_for(timeline, period, reference)
    spans = [(edition, period.days)] if wholly_under else editions_within(edition, timeline, period, reference)
    if why:
        _explain_period(spans[0][0], period, reference, why)
    parts, shares = list[tuple[_Rates, int]](), list[Share]()
    for one, days in spans:
        if why and parts:
            _explain_edition(one, reference, why)
        rates, usage = _rates(one, period, term, timeline, reference, table, why), period.usage
        if spans[1:]:
            shares.append(share := _share(edition, one, days, rates.basic, rates.unit_price, period, shares, why))
            usage = share.usage
            rates = rates._replace(basic=share.basic, discount=rates.discount * Fraction(days, period.days))
        parts.append((rates, usage))

    def total(why: Trace, *, subsidised: bool) -> tuple[Yen, list[Granted]]:
        amounts = [_charges(one, usage, why, subsidised=subsidised, is_part=bool(shares)) for one, usage in parts]
        amount = sum(amounts)
        if shares and edition.transition:
            formula = " + ".join(f"{one:,}" for one in amounts)
            why.step(_sum_name(edition), edition.transition.clause, formula, amount, assumption="apportion")
        granted = discounts.granted(edition, timeline, period, amount, why) if edition.discounts else []
        return with_tax(edition, amount - sum(one.amount for one in granted), why), granted

    priced_by, basic, discount, unit_price, adjustment, subsidy = rates
    if shares:
        basic, discount = sum((one.basic for one in shares), ZERO), sum((one.discount for one, _ in parts), Fraction())
    amount, granted = total(why, subsidised=True)
    unsubsidised = total(SILENT, subsidised=False)[0] if subsidy or shares else amount

    tax, due = contained_tax(amount, edition.tax.percent), edition.due.after(period.closed)
    bill = Bill(period, edition, unit_price, adjustment, basic, discount, subsidy, unsubsidised, amount, tax, due, why)
    bill.granted, bill.fallback, bill.shares = granted, None if priced_by is edition else priced_by, shares
    if why:
        bill.afterwards, percent = Trace(), edition.tax.percent
        if not edition.tax.added:
            formula = f"{amount:,} × {percent} ÷ {100 + percent}"
            bill.afterwards.step("tax", edition.tax.clause, formula, tax, rounding="cut_yen")
        bill.afterwards.step("due", edition.due.clause, f"{period.closed} + {edition.due.days}", due, assumption="due")
    return bill


def _rates(
    edition: Edition,
    period: Period,
    term: Term | None,
    timeline: Timeline,
    reference: Reference,
    table: str | None,
    why: Trace,
) -> _Rates:
    priced_by = in_season(edition, timeline, period, reference, why)
    price, plan = priced_by.price, _plan(edition, priced_by, timeline.application)
    discount: Fraction | int = 0
    if isinstance(price, TwoPartPrice):
        monthly = two_part.monthly_basic(edition, timeline.application, term, period.cycle, why, table)
        basic, base_unit = _two_part(edition, monthly, period, term, timeline, table, why)
        if term and term.curtailments:
            discount = curtailment.discount(edition, term, period, monthly, basic, why)
    else:
        basic, base_unit = _blocks(edition, price, plan, period, timeline, why)

    adjustment = fuel.adjustment(priced_by, period, reference, why)
    unit_price = _adjusted(priced_by, base_unit, adjustment, why)
    if basic + unit_price * period.usage < 0:
        en = f"the unit price comes to {unit_price} yen and the bill below zero; check the edition and the fuel prices"
        ja = f"単位料金が {unit_price} 円となり、料金がマイナスになります。約款の版と原料価格を確認してください"
        raise CannotPrice(Text(en, ja), priced_by.adjustment_clause)
    subsidy = _subsidy(edition, period, term, timeline, unit_price, reference, why) if reference.subsidies else ZERO
    return _Rates(priced_by, basic, discount, unit_price, adjustment, subsidy)


def _share(
    last: Edition,
    edition: Edition,
    days: int,
    basic: Decimal,
    unit_price: Decimal,
    period: Period,
    earlier: Sequence[Share],
    why: Trace,
) -> Share:
    """Returns one edition's share of a split period.

    The gas is cut to a whole m³, and the `last` edition takes the rest.
    """
    assert last.transition
    clause, rest = last.transition.clause, period.usage - sum(one.usage for one in earlier)
    usage, part = rest if edition is last else period.usage * days // period.days, f"× {days} ÷ {period.days}"
    share = Share(edition.date, days, usage, floor_to_sen(basic * days / period.days), unit_price)
    formula = f"{period.usage:,} − {period.usage - rest:,}" if edition is last else f"{period.usage:,} {part}"
    why.step("share_usage", clause, formula, usage, rounding=None if edition is last else "down")
    why.step("share_basic", clause, f"{figure(basic)} {part}", share.basic, rounding="down_sen")
    return share


def _explain_edition(edition: Edition, reference: Reference, why: Trace) -> None:
    name, published = Name(edition.tariff, edition.name), reference.editions[edition.tariff][edition.date]
    why.step("edition", edition.periods.clause, name, edition.date, assumption="edition", uses=[published])


def _explain_period(edition: Edition, period: Period, reference: Reference, why: Trace) -> None:
    clause = edition.periods.clause
    _explain_edition(edition, reference, why)
    why.step("days", clause, f"{period.first_day} – {period.last_day}", period.days, assumption="periods")
    for part in period.parts:
        _explain_usage(part, clause, why, f"{part.meter.number(part.last_day) or ''}: " if part.meter else "")
    if period.parts:
        why.step("usage", clause, " + ".join(f"{x.usage:,}" for x in period.parts), period.usage, assumption="meters")
    else:
        _explain_usage(period, clause, why)


def _explain_usage(period: Period, clause: str, why: Trace, meter: str = "") -> None:
    counted = period.closing_index - period.opening_index
    formula = f"{meter.removeprefix(': ')}{period.closing_index:,} − {period.opening_index:,}"
    if moved := period.usage - counted:  # An exchange, a rollover or a resettled estimate.
        formula += f" {'−' if moved < 0 else '+'} {abs(moved):,}"
    name = "estimated_usage" if period.estimated else "usage"
    reading = "estimates" if period.resettled_from is not None else "meter" if moved else None
    why.step(name, clause, formula, period.usage, assumption=reading, uses=period.facts)


def _plan(edition: Edition, priced_by: Edition, application: Applied) -> str | None:
    """Returns the name of the plan that prices the bill."""
    name = edition.fallback.plan if edition.fallback and priced_by is not edition else application.plan
    if priced_by.price.plans and not priced_by.price.plan(name):
        reason = Text(f"this edition has no plan {name}", f"この版にプラン {name} はありません")
        unnamed = Text(
            "this edition needs a default_plan for a contract that names none",
            "プランの指定がない契約のため、この版には default_plan が必要です",
        )
        raise CannotPrice(reason if name else unnamed, priced_by.price.plan_clause)
    return name


def _two_part(
    edition: Edition,
    monthly: Basic,
    period: Period,
    term: Term | None,
    timeline: Timeline,
    table: str | None,
    why: Trace,
) -> tuple[Decimal, Decimal]:
    basic = monthly.amount
    if (days := proration.prorated_days(edition, period)) is not None:
        basic = proration.prorate(basic, days, edition.proration.clause, why, to_yen=edition.proration.to_yen)
    if why:
        two_part.explain_unit_price(edition, timeline.application, None if table else term, period.cycle, monthly, why)
    return basic, monthly.rates.unit


def _blocks(
    edition: Edition, price: BlockPrice, plan: str | None, period: Period, timeline: Timeline, why: Trace
) -> tuple[Decimal, Decimal]:
    table = blocks.table_for(price, plan, timeline.application, timeline.facts.first(SetDiscountEnded), period, why)
    days, clause = proration.prorated_days(edition, period), edition.proration.clause
    suspensions = timeline.facts.of(SupplySuspended)
    if edition.suspension and suspensions and (suspended := proration.suspended_days(period, suspensions)):
        whole, clause = proration.MONTH if days is None else days, edition.suspension.clause
        unusable = suspended == period.days and not period.usage
        days = 0 if unusable else max(whole - suspended, 0)
        formula = f"{period.days if unusable else whole} − {suspended}"
        why.step("supplied_days", clause, formula, days, assumption="suspension", uses=suspensions)
    block = blocks.block_for(
        blocks.of_season(price, table, period.cycle, why), period.usage, days, price.table_clause, why
    )
    if days is None:
        return block.basic, block.unit
    return proration.prorate(block.basic, days, clause, why, to_yen=edition.proration.to_yen), block.unit


def _adjusted(edition: Edition, base_unit: Decimal, adjustment: Decimal, why: Trace) -> Decimal:
    exact = base_unit + adjustment
    cut = floor_to(exact, edition.price.decimals)
    if why:
        formula = f"{base_unit} {'−' if adjustment < 0 else '+'} {abs(adjustment)}"
        why.step("unit_price", edition.adjustment_clause, formula, cut, rounding="down" if cut != exact else None)
    return cut


def _subsidy(
    edition: Edition,
    period: Period,
    term: Term | None,
    timeline: Timeline,
    unit_price: Decimal,
    reference: Reference,
    why: Trace,
) -> Decimal:
    subsidy, clause = reference.subsidy(period.cycle, edition.tariff), edition.adjustment_clause
    planned = sum((term.in_cycle(period.cycle) if term else timeline.application).monthly_usage or ())
    if not (subsidy and subsidy.per_m3 and edition.subsidised) or (
        subsidy.annual_below and planned >= subsidy.annual_below
    ):
        return ZERO
    per_m3 = subsidy.per_m3
    if edition.tax.added:
        per_m3, formula = ceil_to_sen(per_m3 / edition.tax.factor), f"{per_m3} ÷ {edition.tax.factor}"
        why.step("subsidy_before_tax", clause, formula, per_m3, rounding="up_sen", assumption="subsidy_before_tax")
    per_m3 = min(per_m3, max(unit_price, ZERO))
    why.step("subsidy", clause, f"{unit_price} − {per_m3}", unit_price - per_m3, assumption="subsidy", uses=[subsidy])
    return per_m3


def _sum_name(edition: Edition) -> str:
    return "charges" if edition.discounts or edition.tax.added else "amount"


def _charges(rates: _Rates, usage: int, why: Trace, *, subsidised: bool, is_part: bool) -> Yen:
    edition, basic, discount, unit, _, subsidy = rates
    unit -= subsidy if subsidised else 0
    price, volume = edition.price, unit * usage
    if cut := price.truncate_parts:
        volume = Decimal(truncate(volume))
    amount = max(truncate(Fraction(basic + volume) - discount), 0) if discount else truncate(basic + volume)
    if why:
        clause = price.volume_clause if isinstance(price, TwoPartPrice) else price.clause
        why.step("volume_charge", clause, f"{unit} × {usage:,}", volume, rounding="cut_yen" if cut else None)
        formula = f"{figure(basic)} + {figure(volume)}" + (f" − {figure(discount)}" if discount else "")
        clauses = ", ".join(dict.fromkeys([price.clause, edition.rounding.clause]))
        why.step(
            "share_amount" if is_part else _sum_name(edition),
            clauses,
            formula,
            amount,
            rounding="cut_yen",
        )
    return amount
