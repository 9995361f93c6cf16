"""Checkpoints: a contract whose past is all invoiced, restated as one that was taken over last month.

A run replays that short contract by the ordinary rules, instead of ten years. It may do so only while all that has
happened since is routine and lies after the checkpoint. Anything else, and any doubt, means a full replay.
"""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, cast

from pydantic import Field

from domain.contract.change import as_it_stands
from domain.contract.periods import Period
from domain.contract.timeline import Timeline
from domain.months import DAY, Month, month_of, month_text, parse_month
from domain.records import agreement, banking, payments, supply
from domain.records.agreement import EarlierItem, TakenOver
from domain.records.base import Fact, Frozen, Record
from domain.records.catalog import JournalRecord
from domain.records.reference_data import EditionPublished, FuelPrices, GeneralRates, Subsidy
from domain.reference import Reference
from projections.bills.fuel import LAG
from projections.receivables.account import Account
from projections.statement import Statement

KEPT = 13
"""Periods at least. An invoice charts a year, and a bill is held against last year's."""

_NO_BEARING = (banking.BankAccount, banking.BankAccountEnded, banking.DebitRequested, banking.DebitFailed)
_SHAPE_THE_SUPPLY = (
    supply.MeterRead,
    supply.MeterExchanged,
    supply.PeakRecorded,
    supply.Curtailed,
    supply.SupplySuspended,
    agreement.NameChanged,
    agreement.AddressChanged,
    agreement.Renewed,
    agreement.SetDiscountEnded,
)
_ROUTINE = (*_SHAPE_THE_SUPPLY, payments.DueDeferred, payments.BillReleased, payments.Charged)
_REACH_FAR = (payments.Waived, payments.SettlementAgreed, supply.CutOff, supply.Reconnected)


class Checkpoint(Frozen):
    billed_through: date
    paid_through: date
    """The day of the last payment. An earlier one would change what the later ones paid."""
    month: Month
    """The last whose prices it rests on."""
    records: tuple[Annotated[JournalRecord, Field(discriminator="type")], ...] = ()
    """The short contract. Empty once the contract has ended."""

    def stored(self) -> bytes:
        head = self.model_dump_json(exclude={"records"})[:-1]
        return f'{head},"records":[{",".join([record.journal_line() for record in self.records])}]}}'.encode()

    def holds(self, since: Iterable[Record], repriced_from: Month | None) -> bool:
        """`since` are the contract's later records; `repriced_from` is what later reference data reaches back to."""
        return (repriced_from is None or repriced_from > self.month) and all(map(self._allows, since))

    def _allows(self, record: Record) -> bool:
        if not self.records or not isinstance(record, Fact):
            return False
        if isinstance(record, payments.PaymentReceived):
            return record.date > self.paid_through and (not record.bill or self._knows(record.bill))
        if isinstance(record, agreement.Renewed) and month_of(record.date - DAY) < self.month:
            return False  # It is for a term that has been billed in.
        return isinstance(record, _NO_BEARING) or (isinstance(record, _ROUTINE) and record.date > self.billed_through)

    def _knows(self, bill: date) -> bool:
        takeovers = (record for record in self.records if isinstance(record, TakenOver))
        earlier = (item for takeover in takeovers for item in takeover.earlier)
        return bill > self.billed_through or any((item.kind, item.date) == ("bill", bill) for item in earlier)


def repriced_from(records: Iterable[Record]) -> Month | None:
    """The earliest month whose bills this reference data could change."""
    months = []
    for record in records:
        match record:
            case FuelPrices():
                months.append(parse_month(record.window_end) + LAG)
            case Subsidy():
                months.append(parse_month(record.month))
            case GeneralRates():
                months.append(month_of(record.date))
            case EditionPublished():
                months.append(month_of(record.edition.date))
    return min(months, default=None)


def checkpoint_of(statement: Statement, reference: Reference) -> Checkpoint | None:
    """For a statement of which everything owed is invoiced. None if a takeover could not state its past."""
    timeline, ledger = statement.timeline, statement.account
    if not timeline or not ledger or not timeline.periods or statement.blocked:
        return None
    last = timeline.periods[-1]
    if timeline.ended:
        latest = max(fact.date for fact in timeline.facts)
        return Checkpoint(billed_through=latest, paid_through=latest, month=max(last.cycle, month_of(latest)))
    opening = _opening(timeline)
    since = opening.closed if opening else timeline.application.date - DAY
    if not _fits_a_takeover(timeline, ledger, opening, since):
        return None
    credits = [*timeline.facts.of(payments.PaymentReceived), *timeline.facts.of(payments.WrittenOff)]
    settled = [*credits, *timeline.facts.of(payments.Refunded)]
    return Checkpoint.model_construct(
        billed_through=last.closed,
        paid_through=max([since + DAY, *(record.date for record in settled)]),
        month=max(last.cycle, month_of(last.closed)),
        records=cast(
            tuple[JournalRecord, ...],
            (*_supply(timeline, reference, opening, since), *_takeover(timeline, ledger, since)),
        ),
    )


def _opening(timeline: Timeline) -> Period | None:
    """The last period that is left out: as late as may be, and at a term's end."""
    earlier = timeline.periods[:-KEPT]
    if timeline.terms:
        earlier = [period for period in earlier if (period.cycle - timeline.terms[0].end_month) % 12 == 0]
        earlier = [period for period in earlier if period.cycle >= timeline.terms[0].end_month]
    return earlier[-1] if earlier else None


def _fits_a_takeover(timeline: Timeline, ledger: Account, opening: Period | None, since: date) -> bool:
    """Whether a takeover can state all that the past still means."""
    last, facts = timeline.periods[-1], timeline.facts
    if timeline.ending or last.estimated or ledger.credit or ledger.earmarked or timeline.cut_off:
        return False
    if timeline.takeover and timeline.takeover.date > last.closed:
        return False
    if opening and (
        opening.estimated or opening.cut_short or any(s.date == since for s in facts.of(supply.MeterExchanged))
    ):
        return False
    if any(suspension.date <= since < suspension.resumed for suspension in facts.of(supply.SupplySuspended)):
        return False
    for latest in (group[-1] for group in facts.groups()):
        if isinstance(latest, _REACH_FAR) and (since - latest.date).days < 400:
            return False
        if latest.date > last.closed and isinstance(latest, payments.Charged | payments.DueDeferred):
            return False
    if any(item.date > last.closed and not item.kind.startswith("late_") for item in ledger.receivables):
        return False  # It is invoiced, but the short contract would raise it again.
    return (
        len(ledger.open_items) <= 100
        and all(item.amount >= 0 for item in ledger.receivables)
        and all(
            item.kind == "bill" or (item.kind not in ("overage", "refund") and item.date < last.closed)
            for item in ledger.open_items
        )
    )


def _supply(timeline: Timeline, reference: Reference, opening: Period | None, since: date) -> list[Record]:
    application, facts = timeline.application, timeline.facts
    groups = (group for group in facts.groups() if isinstance(group[0], (*_SHAPE_THE_SUPPLY, supply.ReadingCorrected)))
    kept = [fact for group in groups for fact in group if fact.date > since]
    if opening:
        starts = opening.last_day + DAY
        changes = {"date": starts, "index": opening.closing_index, "new_supply": False, "negotiated": False}
        if term := timeline.term_of(timeline.periods[timeline.periods.index(opening) + 1]):
            changes["end_month"] = month_text(term.end_month)
            kept = [fact for fact in kept if fact is not term.agreement]
        application = application.model_copy(update=as_it_stands(timeline, reference, since) | changes)
    ended = [
        pack.model_copy(update={"date": max(pack.date, application.date)}) for pack in facts.of(agreement.AddOnEnded)
    ]
    return [application, *kept, *ended]


def _takeover(timeline: Timeline, ledger: Account, since: date) -> list[Record]:
    """What is open, and what an earlier system stated of the periods that are kept."""
    items = timeline.takeover.earlier if timeline.takeover else ()
    stated = {(str(item.kind), item.date): item for item in items}
    earlier, open_bills = [], set()
    for item in ledger.open_items:
        base = stated.pop((item.kind, item.date), None)
        figures = {"amount": item.amount, "unpaid": item.open, "due": item.due, "unit_price": base and base.unit_price}
        earlier.append(EarlierItem.model_validate({"kind": item.kind, "date": item.date, **figures}))
        open_bills.add(item.date)
    earlier += [item.model_copy(update={"unpaid": 0}) for item in stated.values() if item.date > since]
    takeover = TakenOver.model_construct(
        contract=timeline.application.contract,
        date=timeline.periods[-1].closed,
        supply_started=timeline.supply_started,
        earlier=tuple(earlier),
    )
    return [
        takeover,
        *(deferral for deferral in timeline.facts.of(payments.DueDeferred) if deferral.date in open_bills),
    ]
