"""Lists the details on record that new records change, each with its value before and after."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from adapters.store.log import Log
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.contract.change import at_the_site
from domain.contract.checks.contradictions import DETAILS
from domain.contract.facts import apply_voids
from domain.contract.mandates import accounts_on
from domain.contract.meters.fitted import named_meter
from domain.contract.timeline import Timeline
from domain.records.accounts import Payer, payer_on
from domain.records.agreement import AccountChanged, AddressChanged, DetailsChanged, DiscountsChanged, NameChanged
from domain.records.banking import BankAccount
from domain.records.base import Record
from domain.records.payments import Voided
from domain.records.reference_data import FuelPrices
from domain.records.supply import ReadingCorrected
from domain.reference import Reference
from projections.invoicing.addressing import addressee

_NO_DETAIL = {"type", "note", "reference", "override", "carried_over", "corrects"}
_SUBJECTS = ("contract", "account", "supplier", "setting", "window_end", "month")
_OF_A_CONTRACT = (
    Voided,
    ReadingCorrected,
    NameChanged,
    AddressChanged,
    AccountChanged,
    DetailsChanged,
    DiscountsChanged,
    BankAccount,
)


def changed_in_accounts(log: Log, records: Sequence[Record]) -> Iterator[Json]:
    payers = [record for record in records if isinstance(record, Payer)]
    known = log.payers({payer.account for payer in payers})
    for payer in payers:
        if old := payer_on(known.get(payer.account, ()), payer.date):
            yield from _changes(payer, _details(old, "date"))


def changed_in_reference(before: Reference, records: Sequence[Record]) -> Iterator[Json]:
    for record in records:
        if old := before.replaced_by(record):
            # A fuel or a prefix that is left out stays as it is.
            stays = [
                name for name, value in record if value is None and (type(record) is FuelPrices or name == "prefix")
            ]
            yield from _changes(record, _details(old, "date", *stays))


def changed_in_contract(log: Log, before: Contract, records: Sequence[Record], reference: Reference) -> Iterator[Json]:
    if not any(isinstance(one, _OF_A_CONTRACT) for one in records) or not (timeline := before.best_timeline(reference)):
        return
    voids = apply_voids(before.supposing(records).placed_facts())[1]
    voided = [mistake.record for void, mistake in voids.items() if mistake.position and not void.position]
    for record in records:
        same_type = [old for old in voided if type(old) is type(record)]
        old = next((fact for fact in same_type if len(same_type) == 1 or fact.date == vars(record)["date"]), None)
        yield from _changes(record, _details(old) if old else _overtaken(timeline, record))
        if isinstance(record, NameChanged):  # Shown even if it stays, since it may be the former holder's.
            sides = timeline, before.supposing(records).best_timeline(reference) or timeline
            was, now = (addressee(side, log.payers_of([before.id]), record.date, date.max).address for side in sides)
            yield {"record": record.type, "of": before.id, "field": "invoices_to", "before": was, "after": now}


def _overtaken(timeline: Timeline, record: Record) -> dict[str, Any]:
    match record:
        case ReadingCorrected(date=day):
            meter = named_meter(timeline.meters, record.meter)
            own = [
                x for period in timeline.periods for x in period.by_meter if (x.meter or timeline.meters[0]) is meter
            ]
            return {
                "index": (
                    {period.opened: period.opening_index for period in own}
                    | {period.closed: period.closing_index for period in own}
                ).get(day)
            }
        case DetailsChanged():
            meter = named_meter(timeline.meters, record.meter)
            now = at_the_site(timeline, record.date) | {"meter": meter.number(), "meter_expiry": meter.expiry}
            now["phone"] = timeline.detail_on("phone", record.date)
            return {name: now[name] for name in DETAILS if getattr(record, name) is not None}
        case NameChanged():
            return {"customer": timeline.customer_on(record.date)}
        case AddressChanged():
            return {"address": timeline.address_on(record.date)}
        case AccountChanged():
            return {"account": timeline.account_on(record.date)}
        case DiscountsChanged():
            return {"discounts": [*timeline.discounts_on(record.date)]}
        case BankAccount() if accounts := accounts_on(timeline.facts, record.date):
            return _details(accounts[0], "date")
    return {}


def _details(record: Record, *without: str) -> dict[str, Any]:
    """Returns a record's fields.

    The parts of a collector, an agent or of a chart of accounts count as its own fields.
    """
    details = record.model_dump(mode="json", exclude={*_NO_DETAIL, *without})
    parts = details.pop("collector", None) or details.pop("agent", None) or details.pop("chart", None) or {}
    return details | parts


def _changes(new: Record, old: Mapping[str, Any]) -> Iterator[Json]:
    subject, details = next((vars(new)[name] for name in _SUBJECTS if name in vars(new)), None), _details(new)
    for field, before in old.items():
        if details.get(field) != before:
            yield {"record": new.type, "of": subject, "field": field, "before": before, "after": details.get(field)}
