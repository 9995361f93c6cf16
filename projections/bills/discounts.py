"""割引: what a contract opted into, or earns by paying by direct debit."""

from domain.contract import mandates
from domain.contract.meters.periods import Period
from domain.contract.terms import expected_first_cycle
from domain.contract.timeline import Timeline
from domain.money import Yen, figure, round_up, truncate
from domain.records.base import Fact
from domain.tariffs.edition import Edition
from domain.tariffs.rules import Discount
from projections.results import Granted
from projections.trace import Name, Trace


def granted(edition: Edition, timeline: Timeline, period: Period, bill: Yen, why: Trace) -> list[Granted]:
    """Returns the discounts that the bill gets, in the edition's order. Together they take off no more than `bill`."""
    held = {name: ground for name in edition.discounts if (ground := _ground(edition, name, timeline, period))}
    replaced = {other for name in held for other in edition.discounts[name].instead_of}
    found, left = [], bill
    for name, ground in held.items():
        if name not in replaced:
            rule = edition.discounts[name]
            amount, formula, rounding = _size(rule, bill)
            if amount > left:
                amount, formula = left, f"min({formula}, {left:,})"
            reading = "discount" if rule.by == "option" else "direct_debit"
            why.step(
                "discount",
                rule.clause,
                [Name(name, rule.name), f": {formula}"],
                amount,
                rounding=rounding,
                assumption=reading,
                uses=[ground],
            )
            found.append(Granted(rule, amount))
            left -= amount
    if found and why:
        clauses = ", ".join(dict.fromkeys(one.rule.clause for one in found))
        why.step("discounted", clauses, " − ".join(f"{n:,}" for n in (bill, *(one.amount for one in found))), left)
    return found


def _ground(edition: Edition, name: str, timeline: Timeline, period: Period) -> Fact | None:
    """Returns the record by which this bill has the discount."""
    rule, day = edition.discounts[name], period.closed
    if rule.needs_usage and not period.usage:
        return None
    if rule.by == "direct_debit":
        for account in mandates.accounts_on(timeline.facts, day):
            if not (failed := mandates.lasting_failure(timeline.facts, account)) or failed.date > day:
                return account
        return None
    chosen = timeline.discounts_on(day).get(name)
    if chosen and rule.months:
        since = timeline.supply_started if chosen is timeline.application else chosen.date
        return chosen if period.cycle < expected_first_cycle(since) + rule.months else None
    return chosen


def _size(rule: Discount, bill: Yen) -> tuple[Yen, str, str | None]:
    """Returns the yen, with their formula and their rounding."""
    if rule.percent is None:
        return rule.yen or 0, f"{rule.yen:,}", None
    exact, formula = bill * rule.percent / 100, f"{bill:,} × {figure(rule.percent)}%"
    amount, rounding = (round_up(exact), "up") if rule.rounding == "up" else (truncate(exact), "cut_yen")
    if rule.cap:
        return min(amount, rule.cap), f"min({formula}, {rule.cap:,})", rounding
    return amount, formula, rounding
