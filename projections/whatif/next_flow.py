"""The cheapest flow that the tariff allows for the next term."""

from dataclasses import dataclass
from decimal import Decimal

from domain.contract.basic_charge import table_of
from domain.contract.takeover import past_peaks
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.money import Yen, round_up
from domain.months import DAY, months_later
from domain.problems import Problem, Refused
from domain.records.agreement import Renewed
from domain.records.supply import PeakRecorded
from domain.tariffs.prices import TwoPartPrice
from projections.forecast import FORECAST, Outlook, expected_usage
from projections.settlements.shortfalls import targets
from projections.statement import Statement, replay
from projections.whatif.overlay import Overlay


@dataclass(frozen=True, slots=True)
class FlowOption:
    flow: int
    cost: Yen | None = None
    """The next term's bills and settlements, and any pending overage that this flow makes fall due."""
    overage: Yen = 0
    table: str | None = None
    refusal: Problem | None = None


def current_term(timeline: Timeline) -> Term:
    """Returns the term of the latest reading."""
    return next((term for term in reversed(timeline.terms) if term.periods), timeline.terms[0])


class NextTerm:
    """The next term as forecast, with this term's peaks coming again a year later."""

    def __init__(self, known: Overlay, outlook: Outlook) -> None:
        timeline = known.timeline
        self.term, self._ahead = current_term(timeline), known.copy()
        term, ahead = self.term, self._ahead
        ahead.contract = ahead.contract.without(
            lambda fact: any(fact is later.agreement for later in timeline.terms[term.number + 1 :])
        )
        ahead.extend(expected_usage(timeline, outlook), outlook, term.end_month + 12)
        self._last_day = ahead.timeline.terms[term.number].periods[-1].closed

        # The months of this term that are still to come are expected to peak as they did a year ago.
        read = timeline.periods[-1].closed if timeline.periods else timeline.application.date
        recorded = [*past_peaks(timeline.recent_periods()), *timeline.facts.of(PeakRecorded)]
        peaks = [peak for peak in recorded if months_later(read, -12) < peak.date]
        self.peaks = sorted({peak.flow for peak in peaks if peak.flow})
        again = (
            peak.model_copy(update={"date": day, "note": FORECAST})
            for peak in peaks
            for day in (months_later(peak.date, 12), months_later(peak.date, 24))
            if self._last_day < day <= months_later(self._last_day, 12)
        )
        ahead.contract = ahead.contract.supposing(again)

    @property
    def least_flow(self) -> int:
        """It covers every recorded peak and the busiest month. Without peaks nothing shows that less would do."""
        following = self._ahead.timeline.terms[self.term.number + 1]
        hourly = (
            round_up(Decimal(max(period.usage, following.planned(period.cycle))) / (24 * period.days))
            for period in following.periods
        )
        return max(self.peaks[-1] if self.peaks else self.term.quantities.max_flow, *hourly)

    def option(self, flow: int) -> FlowOption:
        overlay = self._ahead.copy()
        try:
            overlay.add([Renewed(contract=overlay.contract.id, date=self._last_day + DAY, max_flow=flow)])
        except Refused as refusal:
            return FlowOption(flow, refusal=refusal.problems[0])
        return self._priced(flow, replay(overlay.contract, overlay.reference))

    def options(self) -> list[FlowOption]:
        """Prices each flow that could be the cheapest.

        Cost is piecewise linear in the flow, so the cheapest lies beside a line that some rule draws.
        """
        flows, least = {line + step for line in self._lines() for step in (-1, 0, 1)}, self.least_flow
        return [self.option(flow) for flow in sorted(flows) if least <= flow < 10**7]

    def _lines(self) -> set[int]:
        timeline = self._ahead.timeline
        following = timeline.terms[self.term.number + 1]
        edition, annual = following.edition, sum(following.quantities.monthly_usage)
        lines = {self.least_flow, self.term.quantities.max_flow, following.quantities.max_flow, *self.peaks}
        if edition.overage:
            lines |= {int((peak - 1) / edition.overage.tolerance) + 1 for peak in self.peaks}
        multiples = (
            [c.flow_multiple.at_least for c in edition.price.choices] if isinstance(edition.price, TwoPartPrice) else []
        )
        for bound in (bound for condition in edition.conditions for bound in condition.any_of):
            limit = int(bound.at_least or bound.below or 0)
            lines |= {limit} if bound.measure == "max_flow" else set()
            multiples += [limit] if bound.measure == "flow_multiple" else []
        if rule := edition.flow_multiple_shortfall:
            volumes = [volume for target in targets(edition, following) for volume in (target.volume, target.counted)]
            lines |= {int(volume) // rule.multiple for volume in volumes}
        return lines | {annual // multiple for multiple in multiples if multiple}

    def _priced(self, flow: int, statement: Statement) -> FlowOption:
        """Adds up the next term's cost.

        A charge that is pending or to be agreed counts in full: it is a cost put off, not one avoided.
        """
        assert statement.timeline
        if statement.blocked:
            return FlowOption(flow, refusal=Problem(statement.blocked[0].reason, clause=statement.blocked[0].clause))
        charges = [c for c in statement.charges if (c.arose or c.date) > self._last_day and c.status != "waived"]
        bills = sum(bill.amount for bill in statement.bills if bill.date > self._last_day)
        following = statement.timeline.terms[self.term.number + 1]
        price, application, table = following.edition.price, statement.timeline.application, None
        if isinstance(price, TwoPartPrice) and price.choices:
            table = table_of(following.edition, application, following.quantities)
        overage = sum(charge.amount or 0 for charge in charges if charge.kind == "overage")
        return FlowOption(flow, bills + sum(charge.amount or 0 for charge in charges), overage, table)


def cheapest(options: list[FlowOption]) -> FlowOption | None:
    """Returns the cheapest option. Of equals, that is the larger flow, which leaves more room."""
    return min((o for o in options if o.cost is not None), key=lambda o: (o.cost, -o.flow), default=None)
