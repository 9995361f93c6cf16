"""契約最大時間流量超過精算額: a peak-season hour above the contracted flow."""

from collections.abc import Sequence
from dataclasses import replace

from domain.contract.basic_charge import basic_of
from domain.contract.floor import Peak, counts, tolerated_flow
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.money import Yen, figure, round_up, truncate
from domain.months import month_of
from domain.records.agreement import at_fault
from domain.records.payments import Waived
from domain.tariffs.edition import Edition
from projections.bills.curtailment import leave_to_agreement
from projections.bills.takeover import charged_earlier
from projections.bills.tax import with_tax
from projections.bills.two_part import explain_amendments
from projections.pricing import Pricing
from projections.results import Charge
from projections.settlements.discretion import apply_discretion
from projections.trace import Trace

YEAR = 12


def overage_amount(pricing: Pricing, term: Term, peak: Peak, months: int, why: Trace) -> Yen:
    """Returns the flow beyond the line, at a marked-up flow charge."""
    edition, flow, max_flow = pricing.edition_on(peak.record.date), peak.record.flow, peak.max_flow
    rule = edition.overage
    assert rule
    flow_rate = basic_of(edition, pricing.timeline.application, term.in_cycle(peak.cycle), peak.cycle).rates.flow_rate
    amount = truncate((flow - max_flow * rule.charged_from) * flow_rate * rule.rate_factor * months)
    formula = f"({flow:,} − {max_flow:,} × {rule.charged_from}) × {figure(flow_rate)} × {rule.rate_factor} × {months}"
    clause = rule.clause if months == YEAR else rule.recalculation_clause or rule.clause
    why.step("overage", clause, formula, amount, rounding="cut_yen", assumption="overage", uses=[peak.record])
    return with_tax(edition, amount, why, rule.tax_class)


def overages(pricing: Pricing, term: Term, earlier: list[Charge]) -> list[Charge]:
    """Returns the term's overages, with the supplier's discretion applied. `earlier` are the term before's.

    A later one is reduced only by what was charged. A waived peak shows its own figure, and bears on no other.
    """
    facts, months = pricing.timeline.facts, _months_run(pricing, term)
    waived = {waiver.date for waiver in facts.of(Waived) if waiver.kind == "overage"}
    charges: list[Charge] = []
    pending: dict[int, Peak] = {}  # By the contracted flow, since after an amendment a higher peak may cost less.
    highest: Peak | None = None
    charged, last_day = 0, None
    for peak in term.peaks:
        day, edition = peak.record.date, pricing.edition_on(peak.record.date)
        higher = not highest or peak.record.flow > highest.record.flow
        if not (peak.in_season and counts(edition, peak) and higher) or day == last_day:
            continue
        last_day, highest = day, highest if day in waived else peak
        stated = charged_earlier(pricing.timeline.facts, "overage", day)
        if stated is not None or _due_at_once(pricing, edition, term, peak, earlier):
            charge = _charge(pricing, term, peak, charged, YEAR)
            if stated is not None:
                charge.amount = stated
            leave_to_agreement(charge, term, peak.cycle)
            charges.append(apply_discretion(charge, facts))
            if day not in waived:
                charged, pending = charged + (charge.amount or 0), {}
        elif day in waived:
            charges += _resolve(pricing, term, peak, charged, months)
        else:
            pending[peak.max_flow] = peak
    if pending:
        standing = [one for peak in pending.values() for one in _resolve(pricing, term, peak, charged, months)]
        charges += sorted(standing, key=lambda one: one.computed or one.amount or 0)[-1:]
    elif highest and months < YEAR:
        charges += _refund(pricing, term, highest, charges, months)
    return charges


def _due_at_once(pricing: Pricing, edition: Edition, term: Term, peak: Peak, earlier: list[Charge]) -> bool:
    rule, flow = edition.overage, peak.max_flow
    assert rule
    if rule.due_at_once_above and peak.record.flow > round_up(flow * rule.due_at_once_above):
        return True
    return rule.due_at_once_after_waiver and waived_peak_before(pricing.timeline, term, earlier) > flow


def waived_peak_before(timeline: Timeline, term: Term, earlier: Sequence[Charge]) -> int:
    """Returns the highest peak in season of the term before, if one of its overages, which are `earlier`, was
    waived."""
    if term is timeline.terms[0]:
        return timeline.waived_peak()
    before = timeline.terms[term.number - timeline.terms[0].number - 1]
    waived = any(charge.status == "waived" for charge in earlier)
    return max((peak.record.flow for peak in before.peaks if peak.in_season and waived), default=0)


def _charge(pricing: Pricing, term: Term, peak: Peak, charged: Yen, months: int) -> Charge:
    edition, flow, why = pricing.edition_on(peak.record.date), peak.max_flow, pricing.trace()
    rule = edition.overage
    assert rule
    line = tolerated_flow(edition, flow) or 0
    stated = explain_amendments(term, peak.cycle, rule.clause, why)
    why.step("tolerance", rule.clause, f"{flow:,} × {rule.tolerance}", line, rounding="up", uses=[stated])
    amount = overage_amount(pricing, term, peak, months, why)
    if charged:
        why.step("less_charged", rule.clause, f"{amount:,} − {charged:,}", max(amount - charged, 0))
    return pricing.charge("overage", peak.record.date, max(amount - charged, 0), rule, why)


def _resolve(pricing: Pricing, term: Term, peak: Peak, charged: Yen, months: int) -> list[Charge]:
    """Decides a pending overage.

    A pending overage lapses if the next term's flow, or a successor's, covers the peak. It falls due if not.
    """
    timeline = pricing.timeline
    following = next((later for later in timeline.terms if later.number == term.number + 1), None)
    sequel = timeline.sequel if term.ends_contract else None
    successor = sequel.successor if sequel and sequel.after == "same_tariff" else None
    if (following.agreed.max_flow if following else (successor and successor.max_flow) or 0) >= peak.record.flow:
        return []
    charge = _charge(pricing, term, peak, charged, months)
    amount = charge.amount or 0
    if following:
        charge.arose = following.starts
        formula = f"{following.agreed.max_flow:,} < {peak.record.flow:,}"
        charge.why.step(
            "flow_not_raised", charge.clause, formula, amount, assumption="pending", uses=[following.agreement]
        )
    elif term.ends_contract and timeline.ending:
        charge.arose = timeline.ending.date
        uses = [timeline.ending, sequel]
        charge.why.step("ended", charge.clause, str(charge.arose), amount, assumption="pending", uses=uses)
    else:
        charge.status = "pending"
        charge.why.step("pending", charge.clause, f"< {peak.record.flow:,}", amount, assumption="pending")
    leave_to_agreement(charge, term, term.end_month)
    return [apply_discretion(charge, timeline.facts)]


def _months_run(pricing: Pricing, term: Term) -> int:
    """Returns the months to charge for.

    They are fewer than twelve if the tariff recalculates, and the contract ended early through no fault of the
    customer.
    """
    ending = pricing.timeline.ending
    if not ending or not term.ends_contract or term.complete:
        return YEAR
    rule = pricing.edition_on(ending.date).overage
    if not rule or not rule.recalculation_clause:
        return YEAR
    if at_fault(ending) and not (ending.reason == "customer_insolvency" and rule.recalculated_on_insolvency):
        return YEAR
    return max(min(term.cycles, YEAR) - max(term.end_month - month_of(ending.date), 0), 1)


def _refund(pricing: Pricing, term: Term, peak: Peak, charges: list[Charge], months: int) -> list[Charge]:
    """Gives back what stands above the recalculated amount, first from what is still to be agreed."""
    ending, why = pricing.timeline.ending, pricing.trace()
    assert ending
    rule = pricing.edition_on(ending.date).overage
    assert rule
    clause = rule.recalculation_clause or rule.clause
    owed = overage_amount(pricing, term, peak, months, why)
    standing = sum(charge.amount or 0 for charge in charges if charge.status != "waived")
    why.step(
        "recalculated", clause, f"{owed:,} − {standing:,}", owed - standing, assumption="recalculation", uses=[ending]
    )
    excess = max(standing - owed, 0)
    refund = pricing.charge("overage", ending.date, -excess, rule, why, clause=clause)
    unagreed = min(excess, sum(charge.amount or 0 for charge in charges if charge.status == "to_agree"))
    return [
        replace(refund, amount=-unagreed, status="to_agree", variant="unagreed"),
        replace(refund, amount=unagreed - excess, variant="refund"),
    ]
