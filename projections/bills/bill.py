"""One period's bill: basic charge and volume charge, less discounts and subsidy."""

from decimal import Decimal
from fractions import Fraction

from domain.contract.conditions import planned_profile
from domain.contract.periods import Period
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.holidays import due_date
from domain.money import ZERO, Yen, contained_tax, figure, truncate
from domain.months import DAY
from domain.records.agreement import SetDiscountEnded
from domain.records.supply import SupplySuspended
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.prices import BlockPrice, TwoPartPrice
from domain.text import Text
from projections.bills import blocks, curtailment, fuel, proration, two_part
from projections.results import Bill, CannotPrice
from projections.trace import SILENT, Trace


def bill_for(
    period: Period,
    term: Term | None,
    timeline: Timeline,
    reference: Reference,
    why: Trace = SILENT,
    *,
    table: str | None = None,
) -> Bill:
    """Raises `CannotPrice`. `table` prices a two-part bill at another table than the term's own."""
    if period.gap:
        raise CannotPrice(period.gap)
    edition = edition_for(timeline, period, reference)
    if why:
        _explain_period(edition, period, reference, why)

    price = edition.price
    discount: Fraction | int = 0
    if isinstance(price, TwoPartPrice):
        assert term
        basic, base_unit = _two_part(edition, price, period, term, timeline, table, why)
        discount = curtailment.discount(edition, term, period, basic, why) if term.curtailments else 0
    else:
        basic, base_unit = _blocks(edition, price, period, timeline, why)

    adjustment = fuel.adjustment(edition, period, reference, why)
    unit_price = base_unit + adjustment
    if why:
        formula = f"{base_unit} {'−' if adjustment < 0 else '+'} {abs(adjustment)}"
        why.step("unit_price", edition.fuel.clause, formula, unit_price)
    if basic + unit_price * period.usage < 0:
        en = f"the unit price comes to {unit_price} yen and the bill below zero; check the edition and the fuel prices"
        ja = f"単位料金が {unit_price} 円となり、料金がマイナスになります。約款の版と原料価格を確認してください"
        raise CannotPrice(Text(en, ja), edition.fuel.clause)
    subsidy = _subsidy(edition, period, term, unit_price, reference, why) if reference.subsidies else ZERO
    amount = _total(edition, basic, discount, unit_price - subsidy, period.usage, why)
    unsubsidised = _total(edition, basic, discount, unit_price, period.usage, SILENT) if subsidy else amount

    tax, due = contained_tax(amount, edition.tax.percent), due_date(period.closed, edition.due.days)
    bill = Bill(period, edition, unit_price, adjustment, basic, discount, subsidy, unsubsidised, amount, tax, due, why)
    if why:
        bill.afterwards, percent = Trace(), edition.tax.percent
        formula = f"{amount:,} × {percent} ÷ {100 + percent}"
        bill.afterwards.step("tax", edition.tax.clause, formula, tax, rounding="cut_yen")
        bill.afterwards.step("due", edition.due.clause, f"{period.closed} + {edition.due.days}", due, reading="due")
    return bill


def edition_for(timeline: Timeline, period: Period, reference: Reference) -> Edition:
    """The edition in force on the closing date, unless it leaves this bill to the one before."""
    tariff, clause = timeline.application.tariff, None
    edition = reference.edition_on(tariff, period.closed)
    while edition and (rule := edition.transition):
        # Before a takeover's first period lies another system's bill, closed the day before.
        began = period.opened - DAY * (period.opened > timeline.supply_started and period.start == "switch")
        continuing = began < edition.date and rule.continuing_until and period.closed <= rule.continuing_until
        if period.closed >= rule.first_closing and not continuing:
            break
        edition, clause = reference.edition_on(tariff, edition.date - DAY), rule.clause
    if not edition:
        reason = Text(
            f"no edition of {tariff} on record covers a bill of {period.closed}",
            f"{period.closed} の料金に適用できる {tariff} の版が登録されていません",
        )
        raise CannotPrice(reason, clause)
    return edition


def _explain_period(edition: Edition, period: Period, reference: Reference, why: Trace) -> None:
    clause, published = edition.periods.clause, reference.editions[edition.tariff][edition.date]
    why.step("edition", clause, edition.tariff, edition.date, reading="edition", uses=[published])
    why.step("days", clause, f"{period.first_day} – {period.last_day}", period.days, reading="periods")
    counted = period.closing_index - period.opening_index
    formula = f"{period.closing_index:,} − {period.opening_index:,}"
    if moved := period.usage - counted:  # An exchange, a rollover or a resettled estimate.
        formula += f" {'−' if moved < 0 else '+'} {abs(moved):,}"
    name = "estimated_usage" if period.estimated else "usage"
    reading = "estimates" if period.resettled_from is not None else "meter" if moved else None
    why.step(name, clause, formula, period.usage, reading=reading, uses=period.facts)


def _two_part(
    edition: Edition, price: TwoPartPrice, period: Period, term: Term, timeline: Timeline, table: str | None, why: Trace
) -> tuple[Decimal, Decimal]:
    basic = two_part.monthly_basic(price, term.quantities.max_flow, why, term.agreement)
    if (days := proration.prorated_days(edition.proration, period)) is not None:
        basic = proration.prorate(basic, days, edition.proration.clause, why, to_yen=edition.proration.to_yen)
    if table is None and price.choices:
        figures = planned_profile(edition, timeline.application, term.quantities)
        table = two_part.table_for(price, timeline.application, figures, why)
    return basic, two_part.base_unit_price(price, table or price.default_table, period.cycle, why)


def _blocks(
    edition: Edition, price: BlockPrice, period: Period, timeline: Timeline, why: Trace
) -> tuple[Decimal, Decimal]:
    table = blocks.table_for(price, timeline.application, timeline.facts.first(SetDiscountEnded), period, why)
    days, clause = proration.prorated_days(edition.proration, period), edition.proration.clause
    suspensions = timeline.facts.of(SupplySuspended)
    if edition.suspension and suspensions and (suspended := proration.suspended_days(period, suspensions)):
        whole, clause = proration.MONTH if days is None else days, edition.suspension.clause
        unusable = suspended == period.days and not period.usage
        days = 0 if unusable else max(whole - suspended, 0)
        formula = f"{period.days if unusable else whole} − {suspended}"
        why.step("supplied_days", clause, formula, days, reading="suspension", uses=suspensions)
    block = blocks.block_for(price.tables[table], period.usage, days, price.table_clause, why)
    if days is None:
        return block.basic, block.unit
    return proration.prorate(block.basic, days, clause, why, to_yen=edition.proration.to_yen), block.unit


def _subsidy(
    edition: Edition, period: Period, term: Term | None, unit_price: Decimal, reference: Reference, why: Trace
) -> Decimal:
    subsidy = reference.subsidy(period.cycle, edition.tariff)
    if not subsidy or (term and subsidy.annual_below and sum(term.quantities.monthly_usage) >= subsidy.annual_below):
        return ZERO
    per_m3 = min(subsidy.per_m3, max(unit_price, ZERO))
    formula = f"{unit_price} − {per_m3}"
    why.step("subsidy", edition.fuel.clause, formula, unit_price - per_m3, reading="subsidy", uses=[subsidy])
    return per_m3


def _total(edition: Edition, basic: Decimal, discount: Fraction | int, unit: Decimal, usage: int, why: Trace) -> Yen:
    price, volume = edition.price, unit * usage
    cut = isinstance(price, TwoPartPrice) and price.truncate_parts
    if cut:
        volume = Decimal(truncate(volume))
    amount = max(truncate(Fraction(basic + volume) - discount), 0) if discount else truncate(basic + volume)
    if why:
        clause = price.volume_clause if isinstance(price, TwoPartPrice) else price.clause
        why.step("volume_charge", clause, f"{unit} × {usage:,}", volume, rounding="cut_yen" if cut else None)
        formula = f"{figure(basic)} + {figure(volume)}" + (f" − {figure(discount)}" if discount else "")
        clauses = ", ".join(dict.fromkeys([price.clause, edition.rounding.clause]))
        why.step("amount", clauses, formula, amount, rounding="cut_yen")
    return amount
