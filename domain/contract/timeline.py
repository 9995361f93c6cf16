"""A contract's facts laid out in time: its periods, its terms and its end."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from domain.contract.checks import contradictions
from domain.contract.facts import Facts, by_date
from domain.contract.meters.beside import add_further_meters
from domain.contract.meters.fitted import Fitted, fitted, meter_contradictions
from domain.contract.meters.periods import Calendar, Misopened, Period
from domain.contract.opening import MONEY, Boundary, Opening
from domain.contract.takeover import of_the_running_term, old_items, past_periods
from domain.contract.term_builder import TermBuilder
from domain.contract.terms import Term
from domain.problems import NotFound, Problem, Refused, problem
from domain.records.agreement import (
    AccountChanged,
    AddressChanged,
    Applied,
    Cancelled,
    DetailsChanged,
    DiscountsChanged,
    ElectricityEnded,
    Ending,
    MainsLaid,
    MainsWorks,
    NameChanged,
    ground,
)
from domain.records.billing.documents import DocumentIssued
from domain.records.consequences import PayerFollowed, SuccessorMade, TermsFollowed
from domain.records.payments import PaymentMethod, PaymentReceived, WrittenOff
from domain.records.supply import CutOff, Reconnected
from domain.records.takeover import TakenOver
from domain.reference import Reference
from domain.tariffs.edition import Edition


@dataclass(slots=True)
class Timeline:
    application: Applied
    facts: Facts
    edition: Edition
    """The one at the start of supply."""
    periods: list[Period]
    terms: list[Term]
    """Empty for a tariff without terms."""
    ending: Ending | None
    ended: bool
    """False while `ending` is a notice that waits for its reading."""
    cut_off: CutOff | None
    takeover: TakenOver | None
    documents: Sequence[DocumentIssued]
    misopened: Sequence[Misopened]
    meters: Sequence[Fitted]
    opening: Opening | None
    live: Facts
    """The facts without the money that the opening counts already."""
    past: Sequence[Period] = ()
    """The old system's periods, but for those of the first term, which are among `periods`."""
    half_read: date | None = None
    """The day of a further meter's reading that waits for the first meter's."""
    _earlier: list[Period] | None = None

    @property
    def boundary(self) -> Boundary | None:
        """The reading from which a replay resumes. With one, `periods` and `terms` are those after it."""
        return self.opening.boundary if self.opening else None

    @property
    def cut_off_since(self) -> date | None:
        """The day on which supply was cut off, unless it is back or the contract has ended."""
        return self.cut_off.date if self.cut_off and not self.ended else None

    @property
    def last_read(self) -> tuple[date, int]:
        return self.meters[0].last_read

    def last_index(self) -> tuple[date, int]:
        return self.meters[0].last_index()

    def beside(self, day: date = date.max) -> list[Fitted]:
        """Returns the further meters that are in place on that day."""
        return [
            meter
            for meter in self.meters[1:]
            if meter.opening.date <= day and not (meter.removed and meter.removed.date <= day)
        ]

    def recent_periods(self) -> list[Period]:
        """Returns `periods`, after the year before a boundary or a takeover. Those have only days and usage."""
        if self._earlier is None:
            past = self.boundary.periods if self.boundary else ()
            carried = [Period(a, b, b, days, cycle, usage=n, estimated=e) for a, b, days, cycle, n, e in past]
            self._earlier = carried or [*self.past]
        return self._earlier + self.periods

    def bill_days(self) -> set[date]:
        """Returns the closing dates that a payment may name."""
        days = {period.closed for period in self.periods}.union(self.opening.bills if self.opening else ())
        return days.union(item.date for item in old_items(self.facts)) if self.takeover else days

    def paying(self) -> list[PaymentReceived | WrittenOff]:
        """Returns the records that may name a bill or an invoice."""
        return [*self.live.of(PaymentReceived), *self.live.of(WrittenOff)]

    def supplied_since(self, day: date) -> date:
        """Returns the last reconnection up to that day, or else the start."""
        start = self.boundary.supplied_since if self.boundary else self.application.date
        return max(
            [start, *(reconnection.date for reconnection in self.facts.of(Reconnected) if reconnection.date <= day)]
        )

    def waived_peak(self) -> int:
        """Returns the highest peak in season of the term before its first, if that term had an overage waived."""
        before = self.boundary.term if self.boundary else self.facts.first(TermsFollowed)
        return (before and before.waived_peak) or 0

    @property
    def sequel(self) -> Ending | SuccessorMade | None:
        """The record that says what follows the contract. A cancellation's word is only a forecast."""
        return self.ending and (self.facts.first(SuccessorMade) or self.ending)

    @property
    def negotiated_since(self) -> date | None:
        """The site's first day on record, if the first term's quantities rest on no year of use."""
        followed = self.facts.first(TermsFollowed)
        return (followed and followed.negotiated_since) or (
            self.supply_started if self.application.negotiated else None
        )

    @property
    def moved_in(self) -> bool:
        """Whether the application's date is only where this ledger takes over, and perhaps in the middle of a term."""
        return self.takeover is not None and self.takeover.date <= self.application.date

    @property
    def supply_started(self) -> date:
        return (self.takeover and self.takeover.supply_started) or self.application.date

    def customer_on(self, day: date) -> str:
        customer = self.application.customer
        for change in self.facts.of(NameChanged):
            if change.date <= day:
                customer = change.customer
        return customer

    def holder_since(self, day: date) -> date:
        """Returns the first day of whoever holds the contract on that day, or the earliest day for its first holder."""
        return max([date.min, *(change.date for change in self.facts.of(NameChanged) if change.date <= day)])

    def address_on(self, day: date) -> str | None:
        moves = [move.address for move in self.facts.of(AddressChanged) if move.date <= day]
        return moves[-1] if moves else self.application.address

    def detail_on(self, name: Literal["phone", "route", "route_order"], day: date) -> Any:
        """Returns that detail as it stood on a day. A new holder is not reached under the former one's telephone."""
        since = self.holder_since(day) if name == "phone" else date.min
        stated = [getattr(change, name) for change in self.facts.of(DetailsChanged) if since <= change.date <= day]
        first = getattr(self.application, name) if since == date.min else None
        return next((value for value in reversed(stated) if value is not None), first)

    def account_on(self, day: date) -> str:
        """Returns who pays a bill that closes on that day."""
        changes = [change.account for change in self.facts.of(AccountChanged) if change.date <= day]
        followed, application = self.facts.first(PayerFollowed), self.application
        return (
            changes[-1] if changes else application.account or (followed and followed.account) or application.contract
        )

    def method_on(self, day: date) -> Literal["transfer", "slip"]:
        """Returns how it pays what is not debited."""
        chosen, followed = (
            [method for method in self.facts.of(PaymentMethod) if method.date <= day],
            self.facts.first(PayerFollowed),
        )
        return chosen[-1].method if chosen else followed.method if followed else "transfer"

    def same_payer(self, one: date, other: date) -> bool:
        """Tells whether a mandate of one day covers a bill of the other. Joining a first account changes no payer."""
        accounts = {self.account_on(one), self.account_on(other)} - {self.application.contract}
        return len(accounts) < 2 and self.customer_on(one) == self.customer_on(other)

    def accounts(self) -> list[str]:
        """Returns every account that it has had, earliest first."""
        later = (change.account for change in self.facts.of(AccountChanged))
        return list(dict.fromkeys([self.account_on(date.min), *later]))

    def discounts_on(self, day: date) -> dict[str, Applied | DiscountsChanged]:
        """Returns the discounts that a bill of that day opts into, each with the record that chose it."""
        chosen: dict[str, Applied | DiscountsChanged] = dict.fromkeys(self.application.discounts, self.application)
        for change in self.facts.of(DiscountsChanged):
            if change.date <= day:
                chosen = {name: chosen.get(name, change) for name in change.discounts}
        return chosen

    def mains_works(self) -> list[MainsWorks]:
        """Returns its own mains works, and those that followed it from an earlier contract."""
        own = [
            self.application.mains_works,
            *(MainsWorks(date=laid.date, cost=laid.cost) for laid in self.facts.of(MainsLaid)),
        ]
        followed = self.facts.first(TermsFollowed)
        return [
            *filter(None, own),
            *(works for works in (followed.mains_works if followed else ()) if works not in own),
        ]

    def payable_at_once(self) -> date | None:
        """Returns the day on which a cancellation for default made all that is open payable."""
        ending = self.ending
        return (
            ending.date if ending and self.edition.due.at_once_clause and ground(ending) == "customer_breach" else None
        )

    def spans(self) -> Sequence[Term | None]:
        """Returns its terms or, under a tariff without terms, one None for its whole life."""
        return self.terms or (None,)

    @property
    def running_term(self) -> Term | None:
        """The term that the next reading belongs to, or else the last. Next year's may be on record already."""
        read = self.periods[-1].cycle if self.periods else 0
        return next((term for term in self.terms if term.end_month > read), self.terms[-1] if self.terms else None)

    def term_of(self, period: Period) -> Term | None:
        return next((term for term in self.terms if period.cycle <= term.end_month), None)


def lay_out(
    facts: Facts, documents: Sequence[DocumentIssued], reference: Reference, opening: Opening | None = None
) -> Timeline:
    """Raises `Refused` with everything in the facts that cannot be true together."""
    application, boundary = _the_application(facts), opening.boundary if opening else None
    try:
        edition = reference.edition_near(application.tariff, application.date)
    except NotFound as unknown:
        message = unknown.problems[0].message
        raise Refused(problem(application, message.en, message.ja, field="tariff")) from None
    problems = list(contradictions.application_problems(application, edition))
    complete = all(getattr(application, field) is not None for field in edition.required_fields)

    endings: list[Ending] = sorted([*facts.of(Cancelled), *facts.of(ElectricityEnded)], key=by_date)
    ending = endings[0] if endings else None
    problems += [_second_ending(second, endings[0]) for second in endings[1:]]
    misplaced = list(
        contradictions.record_problems(
            application, facts, ending, lambda day: reference.edition_near(application.tariff, day)
        )
    )
    problems += [found for found in misplaced if not any(found.records[0] is second for second in endings[1:])]
    if misplaced:  # They would only cause further, confusing problems in the walk.
        culprits = {id(found.records[0]) for found in misplaced}
        facts = Facts(record for record in facts if id(record) not in culprits)
        ending = None if id(ending) in culprits else ending

    meters, closes = fitted(application, facts), edition.periods.reading_day == "closes"
    problems += meter_contradictions(meters)
    past = [] if boundary else past_periods(facts, closes=closes)
    calendar = Calendar(
        application, facts, meters[0], ending, closes=closes, problems=problems, boundary=boundary, history=past
    )
    half_read = add_further_meters(calendar.periods, meters, problems) if meters[1:] else None
    in_term = of_the_running_term(application, past)
    periods, ended, terms = in_term + calendar.periods, calendar.ended, []
    if edition.term and complete:
        terms = TermBuilder(
            application,
            facts,
            periods,
            reference,
            ending=ending,
            ended=ended,
            problems=problems,
            start=boundary.term if boundary else None,
        ).terms
    if ending and complete:
        problems += contradictions.ending_problems(ending, edition, terms, ended=ended)
    timeline = Timeline(
        *(application, facts, edition, periods, terms, ending, ended, calendar.cut_off, facts.first(TakenOver)),
        documents=documents,
        misopened=calendar.misopened,
        meters=meters,
        past=past[: len(past) - len(in_term)],
        half_read=None if ended else half_read,
        opening=opening,
        live=facts.after(opening.day, MONEY) if opening else facts,
    )
    if problems:
        raise Impossible(timeline, *problems)
    return timeline


class Impossible(Refused):
    """The facts contradict each other. `timeline` is the best that can be made of them, to find more to report."""

    def __init__(self, timeline: Timeline, *problems: Problem) -> None:
        super().__init__(*problems)
        self.timeline = timeline


def _the_application(facts: Facts) -> Applied:
    applications = facts.of(Applied)
    if not applications:
        en, ja = (
            "there is no such contract: no applied record has this id",
            "この契約番号の申込み (applied) がありません",
        )
        raise Refused(*(problem(record, en, ja, field="contract") for record in facts))
    if len(applications) > 1:
        en = "this contract already has an application; to change it, void that one in the same import"
        ja = "この契約の申込みは記録済みです。変更するには同じ取込で元の申込みを取り消してください"
        raise Refused(problem(applications[-1], en, ja, *applications[:-1], field="contract"))
    return applications[0]


def _second_ending(second: Ending, first: Ending) -> Problem:
    en = f"the contract cannot be cancelled twice, on {first.date} and on {second.date}; void one"
    return problem(second, en, f"解約 (cancelled) が {first.date} と {second.date} で重複しています", first)
