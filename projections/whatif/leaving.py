"""What leaving would cost in each month that remains."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.months import DAY, Month, month_of
from domain.problems import Problem
from domain.records.agreement import Cancelled
from domain.tariffs.rules import Fee
from projections.forecast import Outlook, expected_usage, reading_days
from projections.statement import replay
from projections.whatif.next_flow import current_term
from projections.whatif.overlay import Overlay


@dataclass(frozen=True, slots=True)
class Exit:
    date: date
    charges: dict[str, Yen]
    """By kind, what leaving adds to or takes from the charges that staying would have brought by then."""
    uncertain: bool
    """Some of it is to be agreed, or waits for general rates."""

    @property
    def cost(self) -> Yen:
        return sum(self.charges.values())


def exits(known: Overlay, outlook: Outlook) -> list[Exit]:
    """Returns the cost of leaving at the customer's own request, on each reading day to the end of the term."""
    timeline, found = known.timeline, []
    usage = expected_usage(timeline, outlook)
    for cycle, day in reading_days(timeline, _last_month(timeline)):
        staying = known.copy()
        staying.extend(usage, outlook, cycle)
        leaving = staying.copy()
        leaving.cancel(Cancelled(contract=known.contract.id, date=day, reason="customer_request"))

        charges, open_ended = Counter[str](), Counter[str]()
        for overlay, sign in ((leaving, 1), (staying, -1)):
            for charge in replay(overlay.contract, overlay.reference).charges:
                if charge.status not in ("pending", "waived"):
                    charges[charge.kind] += sign * (charge.amount or 0)
                    open_ended[charge.kind] += sign * (charge.status != "due")
        found.append(Exit(day, {kind: yen for kind, yen in charges.items() if yen}, any(open_ended.values())))
    return found


def _last_month(timeline: Timeline) -> Month:
    if timeline.terms:
        term = current_term(timeline)
        return term.end_month + 12 * term.complete
    read = timeline.periods[-1].cycle if timeline.periods else month_of(timeline.application.date)
    if not isinstance(fee := timeline.edition.cancellation, Fee):
        return read + 1
    before_supply = month_of(timeline.supply_started) - 1
    return read + fee.term_months - (read - before_supply) % fee.term_months


def last_month_escape(known: Overlay, outlook: Outlook) -> list[Problem]:
    """Returns the settlements in sight that the customer would escape by leaving a day before the term's last
    reading."""
    timeline, leaving = known.timeline, known.copy()
    if not timeline.terms:
        return []
    leaving.extend(expected_usage(timeline, outlook), outlook, _last_month(timeline))
    day = leaving.timeline.periods[-1].closed - DAY
    leaving.cancel(Cancelled(contract=known.contract.id, date=day, reason="customer_request"))
    return replay(leaving.contract, leaving.reference).warnings
