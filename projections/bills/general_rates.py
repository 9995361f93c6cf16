"""一般料金: what the same gas would have cost at the supplier's general rates, and the caps that rest on it."""

from collections.abc import Sequence
from decimal import Decimal

from domain.contract.meters.periods import Period
from domain.money import Yen, figure, floor_to_sen, truncate
from domain.records.reference_data import GeneralRates
from domain.reference import Reference
from domain.tariffs.edition import Edition
from projections.bills import blocks, fuel, proration
from projections.pricing import Pricing
from projections.results import Bill, Charge
from projections.trace import SILENT, Name, Trace


def general_adjustment(
    rates: GeneralRates, default: Edition, period: Period, reference: Reference, why: Trace = SILENT
) -> Decimal:
    """Returns the general rates' fuel adjustment, from the tariff that they name or else from the default.

    General rates include tax, so this does.
    """
    edition = reference.edition_near(rates.formula, period.closed) if rates.formula else default
    per_m3 = fuel.adjustment(edition, period, reference, why)
    return floor_to_sen(per_m3 * edition.tax.factor if edition.tax.added else per_m3)


def general_parts(
    rates: GeneralRates, edition: Edition, period: Period, reference: Reference
) -> tuple[Decimal, Decimal]:
    """Returns the basic charge and the unit price of one period."""
    irregular = period.start == "new_supply" or period.cut_short
    days = proration.unusual_days(edition.proration.usual, period) if irregular else None
    block = blocks.block_for(rates.blocks, period.usage, days, "", SILENT)
    basic = block.basic if days is None else proration.prorate(block.basic, days, "", SILENT)
    return basic, block.unit + general_adjustment(rates, edition, period, reference)


def general_total(pricing: Pricing, bills: Sequence[Bill], clause: str, why: Trace) -> Yen | None:
    """Returns what the bills would come to at general rates, or None if a period has none on record."""
    amounts = []
    for bill in bills:
        if not (rates := pricing.reference.general_rates_on(bill.edition.supplier, bill.date)):
            return None
        basic, unit = general_parts(rates, bill.fallback or bill.edition, bill.period, pricing.reference)
        amount = truncate(basic + unit * bill.period.usage)
        if why:
            formula = f"{bill.date}: {figure(basic)} + {unit} × {bill.period.usage:,}"
            reading = "general_formula" if rates.formula else "general_rates"
            why.step("general_bill", clause, formula, amount, rounding="cut_yen", assumption=reading, uses=[rates])
        amounts.append(amount)
    why.step("general_total", clause, " + ".join(f"{amount:,}" for amount in amounts), sum(amounts))
    return sum(amounts)


def margin(total: Yen, factor: Decimal, bills: Sequence[Bill], name: str, clause: str, why: Trace) -> Yen:
    """Returns how far `total`, marked up, lies above what the bills came to."""
    billed = sum(bill.unsubsidised for bill in bills)
    room = max(truncate(total * factor) - billed, 0)
    why.step("billed_in_term", clause, " + ".join(f"{bill.unsubsidised:,}" for bill in bills), billed)
    why.step(name, clause, f"max({total:,} × {factor} − {billed:,}, 0)", room, rounding="cut_yen")
    return room


def apply_cap(pricing: Pricing, charge: Charge, factor: Decimal | None, periods: Sequence[Period]) -> None:
    """Lowers the charge, so that it and the bills together stay within a multiple of the general rates."""
    if factor is None or not charge.amount:
        return
    bills, why = pricing.bills_of(periods), charge.why
    general = general_total(pricing, bills, charge.clause, why)
    if general is None:
        charge.status = "needs_general_rates"
        why.step(
            "uncapped",
            charge.clause,
            Name(charge.edition.supplier, charge.edition.supplier_name),
            charge.amount,
            assumption="general_rates",
        )
        return
    room = margin(general, factor, bills, "cap", charge.clause, why)
    why.step("capped", charge.clause, f"min({charge.amount:,}, {room:,})", min(charge.amount, room))
    charge.amount = min(charge.amount, room)


def general_difference(pricing: Pricing, charge: Charge, factor: Decimal, periods: Sequence[Period]) -> Charge:
    """Makes the charge what the general rates, marked up, would have brought beyond the bills."""
    bills = pricing.bills_of(periods)
    general = general_total(pricing, bills, charge.clause, charge.why)
    if general is None:
        charge.status = "needs_general_rates"
    else:
        charge.amount = margin(general, factor, bills, charge.kind, charge.clause, charge.why)
    return charge
