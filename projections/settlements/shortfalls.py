"""未達精算額: a term's gas fell short of its load factor, its flow multiple or its contracted take."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from domain.contract.terms import Term
from domain.money import ZERO, figure, round_to_sen, truncate
from domain.months import month_number
from domain.records.base import ChargeKind
from domain.tariffs.edition import Edition
from domain.tariffs.rules import Shortfall
from projections.bills.curtailment import leave_to_agreement
from projections.bills.general_rates import apply_cap
from projections.bills.tax import with_tax
from projections.bills.two_part import explain_amendments
from projections.pricing import Pricing
from projections.results import Charge
from projections.trace import Trace


@dataclass(frozen=True, slots=True)
class Target:
    """A yearly volume that a term must reach, and what counts toward it."""

    kind: ChargeKind
    rule: Shortfall
    volume: Decimal
    counted: int
    formula: str

    @property
    def missing(self) -> Decimal:
        return max(self.volume - self.counted, ZERO)


def peak_season_usage(term: Term) -> list[int]:
    assert term.edition.term
    season = term.edition.term.peak_season
    return [usage for cycle, usage in [*term.usage_by_cycle.items()][-12:] if month_number(cycle) in season]


def targets(edition: Edition, term: Term) -> list[Target]:
    """Gas that is paid for under the take-or-pay counts toward the other two."""
    used, take, found = sum(period.usage for period in term.periods), term.scaled(term.quantities.take_or_pay), []
    short = (
        f" × {term.scaled(plan):,} ÷ {plan:,}"
        if term.cycles < 12 and (plan := sum(term.over_the_year.monthly_usage))
        else ""
    )
    counted = max(used, take)
    if (load := edition.load_factor_shortfall) and (season := peak_season_usage(term)):
        months = min(len(term.usage_by_cycle), 12)
        volume = Decimal(sum(season) * load.percent * months) / (100 * len(season))
        formula = f"{sum(season):,} ÷ {len(season)} × {load.percent}% × {months}"
        whole = Decimal(truncate(volume)) if load.whole_volume else volume
        found.append(Target("load_factor_shortfall", load, whole, counted, formula))
    if multiple := edition.flow_multiple_shortfall:
        flow = term.over_the_year.max_flow
        volume = Decimal(term.scaled(flow * multiple.multiple))
        found.append(
            Target("flow_multiple_shortfall", multiple, volume, counted, f"{flow:,} × {multiple.multiple}{short}")
        )
    if edition.take_or_pay_shortfall:
        found.append(
            Target(
                "take_or_pay_shortfall",
                edition.take_or_pay_shortfall,
                Decimal(take),
                used,
                f"{term.quantities.take_or_pay:,}{short}",
            )
        )
    return found


def shortfalls(pricing: Pricing, term: Term) -> list[Charge]:
    """Returns a complete term's shortfalls.

    Of load factor and flow multiple only the higher is charged; on a tie, the first.
    """
    missed = [target for target in targets(pricing.edition_on(term.periods[-1].closed), term) if target.missing]
    if not missed:
        return []
    why = pricing.trace()
    if why:
        _explain_the_year(term, missed[0].rule.clause, why)
    price = _average_unit_price(pricing, term, missed[0].rule.clause, why)
    priced = [(target, _charge(pricing, term, target, price, why.branch())) for target in missed]
    rivals = [pair for pair in priced if pair[0].kind != "take_or_pay_shortfall"]
    kept = [pair for pair in priced if pair[0].kind == "take_or_pay_shortfall"]
    if rivals:
        higher = max(rivals, key=lambda pair: pair[1].amount or 0)
        if len(rivals) > 1:
            formula = "max(" + ", ".join(f"{charge.clause} {charge.amount:,}" for _, charge in rivals) + ")"
            higher[1].why.step("higher", higher[1].clause, formula, higher[1].amount or 0, assumption="year_end")
        kept.insert(0, higher)
    for target, charge in kept:
        apply_cap(pricing, charge, target.rule.cap, term.periods)
        leave_to_agreement(charge, term, term.end_month)
    return [charge for _, charge in kept]


def _explain_the_year(term: Term, clause: str, why: Trace) -> None:
    explain_amendments(term, term.end_month, clause, why)
    usages, readings = [period.usage for period in term.periods], [period.facts[-1] for period in term.periods]
    why.step("actual_year", clause, _added(usages), sum(usages), uses=readings)


def _explain_the_target(term: Term, target: Target, why: Trace) -> None:
    """Gives a step for each figure that the target's formula and its count use."""
    clause, year, used = target.rule.clause, term.over_the_year, sum(period.usage for period in term.periods)
    if target.kind == "load_factor_shortfall":
        why.step("peak_season_usage", clause, _added(season := peak_season_usage(term)), sum(season))
    elif target.kind == "flow_multiple_shortfall" and term.amendments:
        flows = f"({_added(term.in_cycle(cycle).max_flow for cycle in term.months)}) ÷ {term.cycles}"
        why.step("mean_flow", clause, flows, year.max_flow, rounding="cut", assumption="amended_year")
    if target.counted != used:
        why.step("counted_volume", clause, f"max({used:,}, {target.counted:,})", target.counted, uses=[term.agreement])


def _added(figures: Iterable[int]) -> str:
    return " + ".join(f"{one:,}" for one in figures)


def _average_unit_price(pricing: Pricing, term: Term, clause: str, why: Trace) -> Decimal:
    prices = {bill.period.cycle: bill.unit_price for bill in pricing.bills_of(term.periods)}
    weighted = [(term.planned(cycle), unit) for cycle, unit in prices.items()]
    planned = sum(weight for weight, _ in weighted)
    total = sum((weight * unit for weight, unit in weighted), ZERO)
    if why:
        why.step("planned_volume", clause, _added(weight for weight, _ in weighted), planned, uses=[term.agreement])
        why.step("planned_at_unit_prices", clause, " + ".join(f"{n:,} × {unit}" for n, unit in weighted), total)
    price = round_to_sen(total / planned) if planned else ZERO
    formula = f"{figure(total)} ÷ {planned:,}"
    why.step("average_unit_price", clause, formula, price, rounding="half_up_sen", assumption="year_end")
    return price


def _charge(pricing: Pricing, term: Term, target: Target, price: Decimal, why: Trace) -> Charge:
    rule = target.rule
    if why:
        _explain_the_target(term, target, why)
    why.step(
        "required_volume",
        rule.clause,
        target.formula,
        target.volume,
        assumption="short_term" if term.cycles < 12 else None,
        uses=[term.agreement, *(amendment.record for amendment in term.amendments)],
    )
    amount = truncate(target.missing * price * rule.factor)
    formula = f"({figure(target.volume)} − {target.counted:,}) × {price} × {rule.factor}"
    why.step(target.kind, rule.clause, formula, amount, rounding="cut_yen")
    day = term.periods[-1].closed
    return pricing.charge(target.kind, day, with_tax(pricing.edition_on(day), amount, why, rule.tax_class), rule, why)
