"""緊急調整時の措置: a discount on the basic charge, and settlements left to agreement."""

from decimal import Decimal
from fractions import Fraction

from domain.contract.basic_charge import Basic
from domain.contract.meters.periods import Period
from domain.contract.terms import Term
from domain.money import figure
from domain.months import Month
from domain.tariffs.edition import Edition
from projections.bills.proration import MONTH, prorated_days
from projections.results import Charge
from projections.trace import Trace


def discount(edition: Edition, term: Term, period: Period, monthly: Basic, basic: Decimal, why: Trace) -> Fraction:
    """Returns the discount.

    Each part of the basic charge falls by the share of the period's hours and of the flow that was given up. A prorated
    period, and a short first or last one, bears its basic charge as a month of 30 days, and has that month's hours.
    `basic` is what the period bears.
    """
    short = (period.start or period.cut_short) and period.days < MONTH
    days = MONTH if short or prorated_days(edition, period) is not None else period.days
    flow, hours, total = term.in_cycle(period.cycle).max_flow, 24 * days, Fraction(0)
    if not edition.curtailment:
        return total
    clause = edition.curtailment.clause
    charges = [("fixed_discount", monthly.rates.fixed)]
    charges += [(part.kind.replace("charge", "discount"), part.rate * part.quantity) for part in monthly.parts]
    for cycle, curtailed, curtailed_hours in term.curtailments:
        if cycle != period.cycle:
            continue
        share = Fraction(curtailed_hours) * Fraction(curtailed.average_reduction) / (hours * flow)
        shares = f"{curtailed_hours} ÷ {hours} × {curtailed.average_reduction} ÷ {flow:,}"
        for name, charge in charges:
            if charge:
                part = Fraction(charge) * share
                why.step(name, clause, f"{figure(charge)} × {shares}", part, assumption="curtailment", uses=[curtailed])
                total += part
    if total > basic:
        why.step("discount_limit", clause, f"min({figure(total)}, {figure(basic)})", basic, assumption="curtailment")
    return min(total, Fraction(basic))


def leave_to_agreement(charge: Charge, term: Term, cycle: Month) -> None:
    """Leaves a settlement to be agreed, if the term was curtailed in or before the `cycle` in which it falls due."""
    curtailed = [*dict.fromkeys(spell.record for spell in term.curtailments if spell.cycle <= cycle)]
    if curtailed and charge.status == "due" and charge.edition.curtailment:
        charge.status = "to_agree"
        clause, dates = charge.edition.curtailment.clause, ", ".join(str(record.date) for record in curtailed)
        charge.why.step("to_agree", clause, dates, charge.amount or 0, assumption="to_agree", uses=curtailed)
