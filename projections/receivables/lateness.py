"""延滞利息 and 遅収料金: what paying late adds, on the part that was paid late."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from domain.contract.opening import CarriedLateness
from domain.money import Yen, contained_tax, figure, truncate
from domain.records.base import ChargeKind
from domain.tariffs.edition import Edition
from projections.pricing import Pricing
from projections.receivables.debts import Debt, Lot
from projections.results import Charge
from projections.settlements.discretion import apply_discretion
from projections.settlements.due_dates import charge_due_date
from projections.trace import Trace


def late_amount(edition: Edition, lot: Lot, *, bill: date, paid: Yen, due: date, why: Trace) -> Yen:
    """Returns the late charge. Once the days of grace have passed, they count too."""
    rule, days = edition.lateness, (lot.date - due).days
    if not rule or days <= rule.grace_days:
        return 0
    why.step("days_late", rule.clause, f"{bill}: {lot.date} − {due}", days, assumption="lateness", uses=[lot.source])
    if rule.rule == "surcharge":
        amount = truncate(paid * rule.rate)
        why.step("late_surcharge", rule.clause, f"{paid:,} × {1 + rule.rate} − {paid:,}", amount, rounding="cut_yen")
        return amount
    tax = contained_tax(paid, edition.tax.percent)
    amount = truncate((paid - tax) * days * rule.rate)
    formula = f"({paid:,} − {tax:,}) × {days} × {figure((rule.rate * 100).normalize())}%"
    why.step("late_interest", rule.clause, formula, amount, rounding="cut_yen")
    return amount


class Liable(NamedTuple):
    """A bill that can be late."""

    amount: Yen
    edition: Edition


@dataclass(slots=True)
class _Day:
    edition: Edition
    why: Trace
    amount: Yen = 0


_Sort = tuple[str, str, int] | None


def _sort_of(edition: Edition) -> _Sort:
    if not (rule := edition.lateness):
        return None
    return rule.rule, rule.tax_class, edition.tax.percent if rule.tax_class == "taxable" else 0


class Lateness:
    """Gathers a day's charges, one for each kind and rate of tax.

    Only as many yen of a bill can be late as the facts now say that it has.
    """

    def __init__(self, pricing: Pricing | None, bills: Mapping[str, Liable]) -> None:
        self._pricing, self._bills = pricing, bills
        self.yen_paid: Counter[str] = Counter()
        self._days: dict[date, dict[_Sort, _Day]] = {}

    def paid(self, debt: Debt, lot: Lot, amount: Yen, *, aimed: bool) -> bool:
        """Returns whether it was late."""
        if not (bill := self._bills.get(debt.item)):
            return False
        liable = min(amount, bill.amount - self.yen_paid[debt.item])
        self.yen_paid[debt.item] += amount
        if lot.date <= debt.due or lot.excused or not aimed or liable <= 0 or not self._pricing:
            return False
        sort = _sort_of(bill.edition)
        day = self._days.get(lot.date, {}).get(sort) or _Day(bill.edition, self._pricing.trace())
        if late := late_amount(bill.edition, lot, bill=debt.date, paid=liable, due=debt.due, why=day.why):
            day.amount, day.edition = day.amount + late, bill.edition
            self._days.setdefault(lot.date, {})[sort] = day
        return bool(late)

    def gave_back(self, debt: Debt, amount: Yen) -> None:
        """Notes that money has turned into credit.

        Money that had come in time became credit, so those yen may be asked for again, and be late.
        """
        self.yen_paid[debt.item] -= amount

    def uninvoiced(self, billed: Collection[str]) -> Iterator[CarriedLateness]:
        """Gives all of a day's if any is, so that each keeps its name."""
        for day in self.days():
            if any(charge.owed and charge.item not in billed for charge in self.charges(day)):
                yield from (CarriedLateness(day, one.amount, one.edition.date) for one in self._days[day].values())

    def bring_forward(self, late: CarriedLateness) -> None:
        assert self._pricing
        edition = self._pricing.edition_on(late.edition)
        self._days.setdefault(late.date, {})[_sort_of(edition)] = _Day(edition, self._pricing.trace(), late.amount)

    def on(self, day: date) -> Yen:
        return sum([one.amount for one in self._days[day].values()]) if day in self._days else 0

    def days(self) -> list[date]:
        return sorted(self._days)

    def charges(self, day: date) -> list[Charge]:
        found: list[Charge] = []
        for late in sorted(self._days.get(day, {}).values(), key=lambda late: late.edition.date):
            found.append(charge := self._charge(day, late))
            if any(one.kind == charge.kind for one in found[:-1]):
                charge.variant = f"{charge.tax_class}-{late.edition.tax.percent}"
        return found

    def _charge(self, day: date, late: _Day) -> Charge:
        rule, why = late.edition.lateness, late.why.branch()
        assert rule
        assert self._pricing
        kind: ChargeKind = "late_interest" if rule.rule == "interest" else "late_surcharge"
        if len(parts := [step.value for step in why.steps if step.name == kind]) > 1:
            why.step("sum", rule.clause, " + ".join(f"{part:,}" for part in parts), late.amount)
        charge = Charge(kind, day, late.amount, late.edition, rule.clause, rule.tax_class, why)
        charge.due = charge_due_date(self._pricing, apply_discretion(charge, self._pricing.timeline.facts))
        return charge
