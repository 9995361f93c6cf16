"""Which bill or charge is meant, and the events from which it can be replayed with no ledger."""

from datetime import date

from adapters.usecases.contracts.statements import subject_of
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.months import Month, month_of, parse_month
from domain.problems import Problem, Refused
from domain.records.agreement import Applied
from domain.records.base import Fact, Record
from domain.records.reference_data import EditionPublished, FuelPrices, GeneralRates, Subsidy, UnitAdjustment
from domain.reference import Reference
from domain.text import Text
from projections.invoicing.subject import Subject
from projections.statement import Statement, replay


def disputed(contract: Contract, reference: Reference, day: date, kind: str | None) -> Subject:
    """Returns the bill or charge that is meant.

    It must stand now, or have been invoiced once. Without `kind` it is the day's bill, or else its one kind of charge.
    """
    statement, documents = replay(contract, reference), contract.documents()
    invoiced = {line.kind for document in documents for line in document.lines if line.date == day}
    subject = Subject(kind or _only_kind(statement, day, set(invoiced)), day)
    if not (subject.documents(documents) or subject.items(statement)) and subject.billed_earlier(statement) is None:
        subject_of(statement, day, subject.kind)
    return subject


def evidence(contract: Contract, reference: Reference, subject: Subject) -> list[Event]:
    """Returns the events from which it can be replayed.

    A charge may rest on any bill, payment or document of its contract. A bill needs only its own month.
    """
    issued, dates = list(contract.issued), [subject.date]
    if subject.is_bill:
        own = {document.number for document in subject.documents(contract.documents())}
        issued = [event for event, document in zip(issued, contract.documents(), strict=True) if document.number in own]
    # Without the earlier months' prices, a bill that is gone would look blocked.
    if not subject.is_bill or not subject.items(replay(contract, reference)):
        dates += [event.record.date for event in contract.events if isinstance(event.record, Fact)]
    tariffs = {event.record.tariff for event in contract.events if isinstance(event.record, Applied)}
    editions = [published.edition for tariff in tariffs for published in reference.editions.get(tariff, {}).values()]
    suppliers = set() if subject.is_bill else {edition.supplier for edition in editions}
    tariffs |= {edition.fallback.tariff for edition in editions if edition.fallback}
    general = (
        record for record in reference.records if isinstance(record, GeneralRates) and record.supplier in suppliers
    )
    tariffs |= {rates.formula for rates in general if rates.formula}
    first, last = month_of(min(dates)), month_of(max(dates))
    prices = [event for event in reference.events if _could_touch(event.record, tariffs, suppliers, first, last)]
    return sorted([*contract.events, *prices, *issued], key=lambda event: event.position)


def _only_kind(statement: Statement, day: date, invoiced: set[str]) -> str:
    kinds = sorted(invoiced | {charge.kind for charge in statement.charges if charge.date == day})
    if (
        not kinds
        or "bill" in kinds
        or statement.bill_on(day)
        or any(blocked.date == day for blocked in statement.blocked)
    ):
        return "bill"
    if len(kinds) > 1:
        names = ", ".join(kinds)
        message = Text(
            f"{day} has several charges; name one of {names}", f"{day} 付は複数あります。{names} から指定してください"
        )
        raise Refused(Problem(message, "kind", contract=statement.contract))
    return kinds[0]


def _could_touch(record: Record, tariffs: set[str], suppliers: set[str], first: Month, last: Month) -> bool:
    """Tells whether reference data could bear on those months.

    A bill's cycle lies within a month of its date, and its fuel window three months before that.
    """
    match record:
        case EditionPublished(edition=edition):
            return edition.tariff in tariffs
        case GeneralRates(supplier=supplier):
            return supplier in suppliers
        case FuelPrices(window_end=window):
            return first - 5 <= parse_month(window) <= last - 1
        case UnitAdjustment(month=month):
            return record.tariff in tariffs and first - 2 <= parse_month(month) <= last + 2
        case Subsidy(month=month):
            return first - 2 <= parse_month(month) <= last + 2
    return False
