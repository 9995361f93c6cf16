"""Which statutory papers a contract is owed, and what a revision does to its usual bill."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from domain.contract.timeline import Timeline
from domain.months import DAY
from domain.records.agreement import DiscountsChanged
from domain.records.notices import NoticeGiven, Occasion, ShortFormsAgreed, TypicalBill
from domain.records.reference_data import EditionPublished, UnitAdjustment
from domain.reference import Reference
from domain.tariffs.edition import Edition
from projections.bills.bill import bill_for
from projections.results import CannotPrice


class Due(NamedTuple):
    occasion: Occasion
    since: date
    """The first day of what it announces."""
    listed: date = date.min
    """A term that renews by itself needs its paper only once it has begun."""


def due_notices(timeline: Timeline, reference: Reference) -> list[Due]:
    """A contract that was taken over had its first paper from the old system."""
    first = reference.notices_since(timeline.edition.supplier)
    if first == date.max or timeline.ended:
        return []
    return [one for one in dict.fromkeys(_occasions(timeline)) if one.since >= first and not is_given(timeline, one)]


def is_given(timeline: Timeline, due: Due) -> bool:
    return any((one.occasion, one.date) == due[:2] for one in timeline.facts.of(NoticeGiven))


def _occasions(timeline: Timeline) -> Iterator[Due]:
    if not timeline.takeover:
        yield Due("contract", timeline.application.date)
    running = timeline.running_term
    for term in (one for one in timeline.terms if running and one.number >= running.number):
        if term.number and not (timeline.ending and timeline.ending.date < term.starts):
            yield Due("renewal", term.starts, date.min if term.agreement else term.starts)
        yield from (Due("amendment", one.record.date) for one in term.amendments)
    yield from (Due("amendment", one.date) for one in timeline.facts.of(DiscountsChanged))


def takes_short_forms(timeline: Timeline, day: date) -> bool:
    said = [one for one in timeline.facts.of(ShortFormsAgreed) if timeline.holder_since(day) <= one.date <= day]
    return bool(said) and not said[-1].withdrawn


class Revision:
    """An edition beside the one before it. It need not be on record yet."""

    def __init__(self, edition: Edition, reference: Reference) -> None:
        self.edition, self.before = edition, reference.edition_near(edition.tariff, edition.date - DAY)
        self._reference = reference
        # What was published under the old formula says nothing of a new one.
        stale = UnitAdjustment if edition.fuel and edition.fuel != self.before.fuel else ()
        kept = [one for one in reference.records if not isinstance(one, stale)]
        self._revised = Reference(supposed=[*kept, EditionPublished(edition=edition)])

    def reaches(self, timeline: Timeline) -> bool:
        application, ending, day = timeline.application, timeline.ending, self.edition.date
        return (
            application.tariff == self.edition.tariff and application.date < day and not (ending and ending.date < day)
        )

    def typical(self, timeline: Timeline) -> TypicalBill | None:
        """Prices its last twelve regular periods under both, each at its own month's fuel prices."""
        priced = []
        for period in [one for one in timeline.recent_periods() if not one.cut_short and one.start != "new_supply"][
            -12:
        ]:
            term = timeline.term_of(period)
            try:
                before = bill_for(period, term, timeline, self._reference, wholly_under=self.before)
                after = bill_for(period, term, timeline, self._revised, wholly_under=self.edition)
            except CannotPrice:
                continue
            priced.append((period.usage, before.amount, after.amount))
        if not priced:
            return None
        usage, was, will_be = (sum(column) // len(priced) for column in zip(*priced, strict=True))
        return TypicalBill(months=len(priced), usage=usage, before=was, after=will_be)
