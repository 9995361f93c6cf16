"""A term that awaits renewal: the next term's floor, the charges that depend on it, and a draft renewal."""

from dataclasses import dataclass
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.checks.plausibility import doubtful_peaks
from domain.contract.checks.repeats import skip_repeats
from domain.contract.terms import Term, carried_over
from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.months import DAY, Month, day_in
from domain.problems import Problem, Refused
from domain.records.agreement import Renewed
from domain.reference import Reference
from domain.text import Text
from projections.forecast import AT_PACE
from projections.money_objections import judged
from projections.results import Charge
from projections.statement import Statement, replay
from projections.whatif.more_gas import Gap, RestOfTerm
from projections.whatif.next_flow import NextTerm, cheapest, current_term
from projections.whatif.overlay import Overlay

_YEAR_END = ("_shortfall", "first_year_rate")
_UNREAD = Text("the term has no reading yet, or lacks its latest", "この契約期間の検針がまだないか、欠けています")
_CUT_OFF = Text("supply is cut off", "供給停止中です")
_NO_FLOW = Text("no flow meets the tariff's conditions", "適用条件を満たす流量がありません")


@dataclass(frozen=True, slots=True)
class Renewal:
    timeline: Timeline
    term: Term
    starts: date
    """The next term's first day, or the expected one."""
    pending: list[Charge]
    shortfalls: list[Gap]
    carried_flow: int
    advised_flow: int
    no_advice: Problem | None
    """Why `advised_flow` is only the flow that would carry over."""
    objection: Problem | None
    """What an import would say against a renewal at `advised_flow`."""

    @property
    def pending_yen(self) -> Yen:
        return sum(charge.amount or 0 for charge in self.pending)

    @property
    def lapses_at(self) -> int | None:
        """The least flow that lets the pending overage lapse."""
        days = {charge.date for charge in self.pending}
        return max((peak.record.flow for peak in self.term.peaks if peak.record.date in days), default=None)


def renewal_of(contract: Contract, reference: Reference, *, through: Month, today: date) -> Renewal | None:
    """Returns the term that awaits renewal.

    A `renewed` record, or a reading past a term's end, opens a later term. So only the last can be unrenewed.
    """
    timeline = contract.best_timeline(reference)
    if not timeline or not timeline.terms or timeline.ending or timeline.application.date > today:
        return None
    term, application = timeline.terms[-1], timeline.application
    if term.end_month > through:
        return None
    statement, starts, known = replay(contract, reference), _next_start(timeline, term), Overlay(contract, reference)
    carried = carried_over(term, reference.edition_near(application.tariff, starts), application).max_flow
    flow, no_advice, shortfalls = carried, None, _settled_shortfalls(statement, term)
    try:
        _check_forecastable(timeline, term)
        if not term.complete:
            shortfalls = RestOfTerm(known, AT_PACE).gaps()
        flow = _cheapest_flow(known, carried)
    except Refused as refusal:
        no_advice = refusal.problems[0]
    pending = [charge for charge in statement.charges if charge.kind == "overage" and charge.status == "pending"]
    objection = _objection(contract, reference, Renewed(contract=contract.id, date=starts, max_flow=flow), today)
    for peak, reason in doubtful_peaks(timeline):  # The floor rests on it, so the clerk must look first.
        if not objection and any(one.record is peak for one in term.peaks):
            objection = Problem(reason, "max_flow", contract=contract.id)
    return Renewal(timeline, term, starts, pending, shortfalls, carried, flow, no_advice, objection)


def _next_start(timeline: Timeline, term: Term) -> date:
    if term.complete:
        return term.periods[-1].closed + DAY
    read = timeline.periods[-1].closed if timeline.periods else timeline.application.date - DAY
    return day_in(term.end_month, read.day) + DAY


def _check_forecastable(timeline: Timeline, term: Term) -> None:
    if timeline.cut_off:
        raise Refused(Problem(_CUT_OFF))
    if not timeline.periods or timeline.periods[-1].gap or current_term(timeline) is not term:
        raise Refused(Problem(_UNREAD))


def _cheapest_flow(known: Overlay, carried: int) -> int:
    next_term = NextTerm(known, AT_PACE)
    if best := cheapest(next_term.options()):
        return best.flow
    raise Refused(next_term.option(carried).refusal or Problem(_NO_FLOW))


def _settled_shortfalls(statement: Statement, term: Term) -> list[Gap]:
    """Returns a complete term's shortfalls.

    After the term's last reading they are no forecast, and no more gas can avoid them.
    """
    last = term.periods[-1].closed if term.complete else None
    return [
        Gap(charge.kind, charge.amount, None, term.end_month, 0)
        for charge in statement.charges
        if charge.date == last and charge.kind.endswith(_YEAR_END) and charge.status != "waived"
    ]


def _objection(contract: Contract, reference: Reference, renewed: Renewed, today: date) -> Problem | None:
    decision = skip_repeats(contract, [renewed])
    judged(contract, decision, reference, today=today)
    return next(iter([*decision.problems, *decision.warnings]), None)
