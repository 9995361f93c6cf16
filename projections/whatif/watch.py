"""A running flow contract against its commitments: its gas, its peak, and what its pace will cost."""

from dataclasses import dataclass, replace

from domain.contract.aggregate import Contract
from domain.contract.floor import Peak, counts, tolerated_flow
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.problems import Problem, Refused
from domain.records.billing.documents import TermProgress
from domain.reference import Reference
from projections.commitments import progress
from projections.in_sight import at_the_terms_end, in_sight
from projections.results import Charge


@dataclass(frozen=True, slots=True)
class Watched:
    timeline: Timeline
    term: Term
    gas: TermProgress
    charges: list[Charge]
    unpriced: Problem | None
    """Why `charges` may lack some."""

    @property
    def peak(self) -> Peak | None:
        return max(self.term.peaks, key=lambda peak: peak.record.flow, default=None)

    @property
    def peak_limit(self) -> int:
        """The highest flow that has no consequence: on the day of a peak that passed it, or else in the next period."""
        term, peak = self.term, self.peak
        coming = term.periods[-1].cycle + 1 if term.periods else term.months.start
        flow = peak.max_flow if peak and counts(term.edition, peak) else term.in_cycle(coming).max_flow
        return tolerated_flow(self.term.edition, flow) or flow


def watched(contract: Contract, reference: Reference) -> Watched | None:
    """Returns None unless it is a flow contract that still runs. After a term's last reading, the next is watched."""
    timeline = contract.best_timeline(reference)
    if not timeline or not (term := timeline.running_term) or timeline.ended:
        return None
    try:
        foreseen = at_the_terms_end(contract, timeline, reference)
    except Refused as refusal:
        return Watched(timeline, term, progress(term), [], refusal.problems[0])
    unpriced = next((Problem(blocked.reason, clause=blocked.clause) for blocked in foreseen.blocked), None)
    if not (term.complete and foreseen.timeline):
        return Watched(timeline, term, progress(term), in_sight(timeline, foreseen), unpriced)
    following = foreseen.timeline.terms[-1]
    gas = progress(term := replace(following, periods=[])).model_copy(update={"projected": progress(following).used})
    return Watched(timeline, term, gas, in_sight(timeline, foreseen), unpriced)
