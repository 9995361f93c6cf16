"""The Contract aggregate: its events, and the decision whether more may be added."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import cast

from domain.contract.checks.objections import lapsed_conditions, objections
from domain.contract.checks.plausibility import doubts, slips
from domain.contract.checks.quantity_objections import misdated_amendments
from domain.contract.facts import Facts, PlacedFact, apply_voids
from domain.contract.opening import Opening
from domain.contract.timeline import Impossible, Timeline, lay_out
from domain.events import Decision, Event
from domain.problems import Problem, Refused, problem
from domain.records.agreement import Applied
from domain.records.base import Fact, Record
from domain.records.billing.documents import DocumentIssued
from domain.records.consequences import Consequence
from domain.records.notices import NoticeGiven
from domain.records.payments import BillReleased, DueDeferred, Voided
from domain.reference import Reference

Objector = Callable[[Timeline], Iterable[Problem]]
"""Finds objections that take the contract's money to see, such as a waiver of a charge that never arose."""


@dataclass(frozen=True, slots=True)
class Contract:
    """`supposed` records count as if they had been recorded after the events, and `drafts` as if issued."""

    id: str
    events: Sequence[Event] = ()
    supposed: Sequence[Record] = ()
    issued: Sequence[Event] = ()
    """Its invoices and notes, which are a stream of their own."""
    drafts: Sequence[DocumentIssued] = ()
    opening: Opening | None = None
    """With one, the events are only those that still matter, and its replay has only what the opening leaves open."""
    _facts: list[Facts] = field(default_factory=list, init=False, repr=False, compare=False)

    @property
    def version(self) -> int:
        return max(self.events[-1].version if self.events else 0, self.opening.facts.last if self.opening else 0)

    @property
    def documents_version(self) -> int:
        return max(self.issued[-1].version if self.issued else 0, self.opening.documents.last if self.opening else 0)

    def at(self, position: int) -> "Contract":
        """Returns the contract as it was known then, which is no earlier than when its opening was made."""
        events, issued = ([e for e in stream if e.position <= position] for stream in (self.events, self.issued))
        return Contract(self.id, events, issued=issued, opening=self.opening)

    def supposing(self, records: Iterable[Record]) -> "Contract":
        more = [*self.supposed, *records]
        return self if len(more) == len(self.supposed) else replace(self, supposed=more)

    def opened_at(self, opening: Opening) -> "Contract":
        """Returns the contract with only the events that a replay from that opening needs."""
        events, issued = (
            [event for event in stream if event.version > kept.last or event.version in kept.versions]
            for stream, kept in ((self.events, opening.facts), (self.issued, opening.documents))
        )
        return replace(self, events=events, issued=issued, opening=opening)

    def without(self, unwanted: Callable[[Fact], bool]) -> "Contract":
        """Returns the contract as if those facts had never been recorded."""
        kept = {id(fact) for fact in self.facts() if not unwanted(fact)}
        events = [event for event in self.events if id(event.record) in kept]
        return replace(self, events=events, supposed=[record for record in self.supposed if id(record) in kept])

    def has(self, kinds: Collection[type[Fact]]) -> bool:
        """Tells whether it has ever had a record of one of these types. It is quicker than asking its `facts`."""
        return any(type(e.record) in kinds for e in self.events) or any(
            type(record) in kinds for record in self.supposed
        )

    def documents(self) -> list[DocumentIssued]:
        """Returns its documents in the order of issue."""
        return [*(cast(DocumentIssued, event.record) for event in self.issued), *self.drafts]

    def live_documents(self) -> list[DocumentIssued]:
        """Returns those after the opening. The earlier ones that it carries are only there to be named."""
        return [document for document in self.documents() if not self.opening or document.date > self.opening.day]

    def placed_facts(self) -> list[PlacedFact]:
        stored = [PlacedFact(event.position, cast(Fact, event.record)) for event in self.events]
        return stored + [PlacedFact(0, cast(Fact, record)) for record in self.supposed]

    def facts(self) -> Facts:
        if not self._facts:
            facts = Facts(cast(list[Fact], [event.record for event in self.events] + list(self.supposed)))
            self._facts.append(
                Facts(fact for _, fact in apply_voids(self.placed_facts())[0]) if facts.of(Voided) else facts
            )
        return self._facts[0]

    def timeline(self, reference: Reference) -> Timeline | None:
        """Returns None if nothing stands, which is before the application or after its void."""
        facts = self.facts()
        # What a run or a policy recorded does not keep a voided contract alive.
        idle = all(
            isinstance(group[0], DueDeferred | BillReleased | NoticeGiven | Consequence) for group in facts.groups()
        )
        voided = idle and any(isinstance(entry.record, Applied) for entry in self.placed_facts())
        return lay_out(facts, self.documents(), reference, self.opening) if facts and not voided else None

    def best_timeline(self, reference: Reference) -> Timeline | None:
        """Returns a timeline even where a corrected edition no longer fits the facts. The statement then says so."""
        try:
            return self.timeline(reference)
        except Impossible as impossible:
            return impossible.timeline
        except Refused:  # It has no single application.
            return None

    def judge(
        self, decision: Decision, reference: Reference, *, today: date | None, objector: Objector
    ) -> Timeline | None:
        """Checks the decision's records against all that is known, and gives the timeline that they would make.

        Its problems and warnings go into the decision. With no `today`, as in a what-if, things may be measured in
        the future.
        """
        accepted = cast(list[Fact], decision.accepted)
        decision.problems += [
            _in_the_future(r, today) for r in accepted if today and r.date > today and r.is_observed()
        ]
        try:
            timeline = self.supposing(decision.records).timeline(reference)
        except Refused as refusal:
            decision.problems += refusal.problems
            if isinstance(refusal, Impossible):
                decision.problems += _against(accepted, objections(refusal.timeline))
            return None
        if timeline:
            found = _concerns(timeline, objector)
            refusals = _against(accepted, found)
            decision.problems += refusals + _against(accepted, misdated_amendments(timeline))
            if len(refusals) < len(found):
                known = self._known_concerns(reference, objector) + refusals
                decision.warnings += [concern for concern in found if concern not in known]
            if today:
                decision.doubts += doubts(timeline, accepted)
                decision.warnings += slips(timeline, decision.records, today)
        return timeline

    def _known_concerns(self, reference: Reference, objector: Objector) -> list[Problem]:
        try:
            timeline = self.timeline(reference)
        except Refused:
            return []
        return _concerns(timeline, objector) if timeline else []


def _concerns(timeline: Timeline, objector: Objector) -> list[Problem]:
    return [*objections(timeline), *objector(timeline), *lapsed_conditions(timeline)]


def _against(new: Sequence[Record], found: Iterable[Problem]) -> list[Problem]:
    def is_new(record: Record) -> bool:
        return any(record is other for other in new) and not cast(Fact, record).carried_over

    return [objection for objection in found if objection.records and is_new(objection.records[0])]


def _in_the_future(record: Fact, today: date) -> Problem:
    return problem(
        record, f"{record.date} is after today, {today}", f"{record.date} は今日 ({today}) より後です", field="date"
    )
