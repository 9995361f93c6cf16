"""Which statutory papers a contract is owed, and what a revision does to its usual bill."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from datetime import date
from hashlib import sha256
from typing import NamedTuple

from domain.contract.terms import QUANTITIES, Term
from domain.contract.timeline import Timeline
from domain.months import DAY
from domain.records.agreement import DiscountsChanged
from domain.records.notices import NoticeGiven, NoticeIssued, Occasion, ShortFormsAgreed, TypicalBill
from domain.records.reference_data import EditionPublished, UnitAdjustment
from domain.reference import Reference
from domain.tariffs.edition import Edition
from projections.bills.bill import bill_for
from projections.results import CannotPrice

_PRINTED = {"tariff", "plan", "customer", "address", "site", "end_month", "set_discount", "discounts", *QUANTITIES}
"""The fields of an application that its paper rests on."""


class Due(NamedTuple):
    occasion: Occasion
    since: date
    """The first day of what it announces."""
    digest: str
    listed: date = date.min
    """A term that renews by itself needs its paper only once it has begun."""


def due_notices(timeline: Timeline, reference: Reference) -> list[Due]:
    """Returns the papers that are due and not yet given.

    A contract that was taken over had its first paper from the old system. That of a past term has lapsed.
    """
    first, running = reference.notices_since(timeline.edition.supplier), timeline.running_term
    if first == date.max or timeline.ended:
        return []
    terms = [term for term in timeline.terms if running and term.number >= running.number]
    return [due for due in _occasions(timeline, terms) if due.since >= first and not is_given(timeline, due)]


def of_revision(edition: Edition) -> Due:
    return Due("revision", edition.date, _digest(edition.model_dump_json(exclude_defaults=True)))


def is_given(timeline: Timeline, due: Due) -> bool:
    same = (given for given in timeline.facts.of(NoticeGiven) if (given.occasion, given.date) == due[:2])
    return any(given.digest in (None, due.digest) for given in same)


def still_holds(notice: NoticeIssued, timeline: Timeline | None, reference: Reference) -> bool:
    """Tells whether what it announced has been neither voided nor corrected."""
    if not timeline or not notice.digest:
        return bool(timeline)
    revision = of_revision(reference.edition_near(notice.tariff, notice.since))
    return any(
        due[:3] == (notice.occasion, notice.since, notice.digest)
        for due in (revision, *_occasions(timeline, timeline.terms))
    )


def _occasions(timeline: Timeline, terms: Sequence[Term]) -> Iterator[Due]:
    application, changes = timeline.application, defaultdict[date, list[object]](list)
    if not timeline.takeover:
        yield Due(
            "contract", application.date, _digest(application.model_dump(include=_PRINTED, exclude_defaults=True))
        )
    for term in terms:
        if term.number and not (timeline.ending and timeline.ending.date < term.starts):
            digest = _digest([term.end_month, *astuple(term.agreed)])
            yield Due("renewal", term.starts, digest, date.min if term.agreement else term.starts)
        for amendment in term.amendments:
            changes[amendment.record.date].append(astuple(amendment.quantities))
    for change in timeline.facts.of(DiscountsChanged):
        changes[change.date].append(change.discounts)
    yield from (Due("amendment", day, _digest(changed)) for day, changed in changes.items())


def _digest(content: object) -> str:
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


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
        kept = [record for record in reference.records if not isinstance(record, stale)]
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
