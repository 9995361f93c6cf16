"""Reading a contract: its statement, an explanation, its history, and a quote."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from adapters import views
from adapters.store import schema
from adapters.store.contracts.read_tables import ContractRow, contract_rows
from adapters.store.log import Log
from adapters.usecases.known_at import position_of
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.views.contracts import old_explanation
from adapters.views.vocabulary import Vocabulary
from domain.contract.aggregate import Contract
from domain.contract.takeover import old_item
from domain.events import Event
from domain.money import price_text
from domain.months import Month, last_day
from domain.problems import NotFound, Problem, Refused
from domain.records.billing.documents import DocumentIssued
from domain.records.consequences import PreviouslyInvoiced
from domain.reference import Reference
from domain.site.tenancy import site_key
from domain.text import Language, Text
from projections.bills import quote as quoting
from projections.invoicing.exported import stand_ins
from projections.invoicing.issued import Discrepancy, Issued, discrepancies
from projections.results import Bill, Charge
from projections.statement import Statement, replay


@dataclass(frozen=True, slots=True)
class Replayed:
    """One contract as known at one position."""

    contract: Contract
    reference: Reference
    position: int
    statement: Statement
    discrepancies: list[Discrepancy] = field(default_factory=list)
    """With the documents that were computed at this very position."""

    def positions(self) -> dict[int, int]:
        """Maps the identity of each record to the position of its event."""
        return views.positions([*self.contract.events, *self.reference.events])


def known(office: Office, contract: str, known_at: str | int | None) -> tuple[Contract, Reference, int]:
    """Returns a contract and the reference data, at one position."""
    with office.store.reading() as log:
        then = log.at(position_of(log, known_at))
        return then.contract(contract), then.reference(), then.position


def replayed(office: Office, contract: str, *, known_at: str | int | None = None, explain: bool = False) -> Replayed:
    found, reference, position = known(office, contract, known_at)
    documents = []
    if known_at is not None:
        with office.store.reading() as log:
            documents = log.documents([contract])[0]
    statement = replay(found, reference, explain=explain)
    return Replayed(found, reference, position, statement, _discrepancies(statement, documents, position))


def statements(
    office: Office, contracts: Sequence[str] = (), *, known_at: str | int | None = None, language: Language = "en"
) -> Iterator[views.Json]:
    """Gives the statements of these contracts, or of all."""
    if contracts:
        for one in [replayed(office, contract, known_at=known_at) for contract in contracts]:
            yield views.statement(one.statement, language, one.discrepancies)
        return
    with office.store.reading() as log:
        position = position_of(log, known_at)
    work = partial(_statements_of, language=language, compare=known_at is not None)
    for partition in over_portfolio(office, work, Text("Replaying", "再計算"), position):
        yield from partition


def subject_of(statement: Statement, day: date, kind: str | None = None) -> Bill | Charge:
    """Returns the bill that closes on a day or, without one or with `kind`, the charge of that date."""
    bill = statement.bill_on(day) if kind in (None, "bill") else None
    charge = next((c for c in statement.charges if c.date == day and kind in (None, c.kind)), None)
    blocked = next((blocked for blocked in statement.blocked if blocked.date == day), None)
    if found := bill or (None if blocked and not kind else charge):
        return found
    if blocked:
        message = Text(f"{day} is blocked: {blocked.reason.en}", f"{day} は算定できません: {blocked.reason.ja}")
        raise Refused(Problem(message, clause=blocked.clause, contract=statement.contract))
    nearest = sorted(sorted((bill.date for bill in statement.bills), key=lambda other: abs(other - day))[:3])
    dates = ", ".join(map(str, nearest)) or "-"
    message = Text(
        f"there is no {kind or 'bill or charge'} dated {day}; the nearest bills close on {dates}",
        f"{day} 付の{kind or '料金や精算額'}はありません（近い締め日: {dates}）",
    )
    raise NotFound(Problem(message, "date", contract=statement.contract))


def explain(
    office: Office,
    contract: str,
    day: date,
    *,
    kind: str | None = None,
    known_at: str | int | None = None,
    language: Language = "en",
) -> views.Json:
    """Returns the bill or charge of that day, with the day's other charges under `charges`."""
    then = replayed(office, contract, known_at=known_at, explain=True)
    statement, positions, subject = then.statement, then.positions(), None
    worked = statement.earlier_bill_on(day) if kind in (None, "bill") else None
    if old := old_item(statement.account.facts, kind or "bill", day):
        explained = old_explanation(old, worked, positions, language)
    else:
        subject = worked or subject_of(statement, day, kind)
        explained = views.explanation(subject, positions, language)
    others = [charge for charge in statement.charges if charge.date == day and charge is not subject]
    return {
        "contract": contract,
        "position": then.position,
        **explained,
        "charges": [views.explanation(charge, positions, language) for charge in others],
        "discrepancies": [views.discrepancy(found) for found in then.discrepancies],
    }


def quote(
    office: Office, name: str, *, month: Month, usage: int, fields: Mapping[str, Any], language: Language = "en"
) -> views.Json:
    reference = current_reference(office)
    priced = quoting.quote(name, month, usage, fields, reference)
    steps = views.steps(
        priced.why, reference.edition_on(name, last_day(month)), views.positions(reference.events), language
    )
    called = Vocabulary.of(reference, language).name("tariff" if name in reference.editions else "supplier", name)
    figures = {"amount": priced.amount, "unit_price": price_text(priced.unit_price), "tax": priced.tax}
    return {**figures, "steps": steps, "name": called}


def current_reference(office: Office) -> Reference:
    with office.store.reading() as log:
        return log.reference()


def history(office: Office, contract: str, *, known_at: str | int | None = None) -> list[Event]:
    """Returns its facts and its documents, in the order in which they were recorded."""
    with office.store.reading() as log:
        found = log.at(position_of(log, known_at)).contract(contract)
    return sorted([*found.events, *found.issued], key=lambda event: event.position)


def chain(office: Office, contract: str) -> list[ContractRow]:
    """Returns the contracts that follow one another through `replaces`, this one among them, earliest first."""
    with office.store.reading() as log:
        mates = _site_mates(log, contract)
    linked = {contract}
    for _ in mates:
        linked |= {row.id for row in mates if row.replaces in linked}
        linked |= {row.replaces for row in mates if row.id in linked and row.replaces}
    return sorted((row for row in mates if row.id in linked), key=lambda row: row.starts or date.min)


def _statements_of(partition: Partition, *, language: Language, compare: bool) -> list[views.Json]:
    documents = partition.log.at(None).documents(partition.ids) if compare else [[]] * len(partition.ids)
    replays = [replay(contract, partition.reference) for contract in partition.contracts()]
    return [
        views.statement(statement, language, _discrepancies(statement, issued, partition.log.position))
        for statement, issued in zip(replays, documents, strict=True)
        if statement.timeline or statement.blocked
    ]


def _discrepancies(statement: Statement, documents: Sequence[DocumentIssued], position: int) -> list[Discrepancy]:
    found, exported = list[Discrepancy](), stand_ins(statement.account.facts.of(PreviouslyInvoiced))
    for n, document in enumerate(documents):
        if document.position == position:
            found += discrepancies(document, Issued([*exported, *documents[:n]]), statement)
    return found


def _site_mates(log: Log, contract: str) -> list[ContractRow]:
    rows = contract_rows(log.connection, schema.contracts.c.id == contract)
    if not rows or not rows[0].site:
        return rows
    return contract_rows(log.connection, schema.contracts.c.id.in_(log.linked("site", [site_key(rows[0].site)])))
