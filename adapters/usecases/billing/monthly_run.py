"""The monthly run, and the documents that it has issued."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

from sqlalchemy import select

from adapters import views
from adapters.store import checkpoints, codec, schema
from adapters.store.log import Log
from adapters.store.read_tables import last_serial, store_documents
from adapters.store.writer import Writer
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from adapters.version import VERSION
from domain.months import Month
from domain.records.documents import DocumentIssued
from domain.text import Language, Text
from projections.invoicing.plan import Billing, Held, RunOptions, plan_billing
from projections.results import Blocked

LISTED = 1000
"""A report counts everything, and lists so many of each kind."""


@dataclass(slots=True)
class RunReport:
    issued: int = 0
    corrected: int = 0
    held: int = 0
    blocked: int = 0
    amount: int = 0
    documents: list[DocumentIssued] = field(default_factory=list)
    held_bills: list[tuple[str, Held]] = field(default_factory=list)
    blocked_bills: list[tuple[str, Blocked]] = field(default_factory=list)
    without_issuer: set[str] = field(default_factory=set)
    """Suppliers whose documents are not qualified invoices, for want of an `issuer` record."""

    def counts(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in ("issued", "corrected", "held", "blocked", "amount")}

    def shown(self, language: Language) -> views.Json:
        return {
            **self.counts(),
            "documents": [views.document(document) for document in self.documents],
            "held_bills": [views.held(contract, bill, language) for contract, bill in self.held_bills],
            "blocked_bills": [{"contract": name, **views.blocked(one, language)} for name, one in self.blocked_bills],
            "without_issuer": sorted(self.without_issuer),
        }

    def add(self, contract: str, billing: Billing) -> None:
        invoices = sum(document.kind == "invoice" for document in billing.documents)
        self.issued += invoices
        self.corrected += len(billing.documents) - invoices
        self.held += len(billing.held)
        self.blocked += len(billing.blocked)
        self.amount += sum(document.amount for document in billing.documents)
        self.documents += billing.documents[: LISTED - len(self.documents)]
        self.held_bills += [(contract, held) for held in billing.held[: LISTED - len(self.held_bills)]]
        self.blocked_bills += [(contract, one) for one in billing.blocked[: LISTED - len(self.blocked_bills)]]
        self.without_issuer |= {document.supplier for document in billing.documents if not document.issuer}


@dataclass(slots=True)
class _Planned:
    """One page's billing, with the versions of the streams that it rests on."""

    position: int
    reference_version: int
    versions: dict[str, int] = field(default_factory=dict)
    billings: dict[str, Billing] = field(default_factory=dict)

    def add(self, contract: str, billing: Billing, versions: tuple[int, int]) -> None:
        self.billings[contract] = billing
        self.versions[codec.contract_stream(contract)], self.versions[codec.document_stream(contract)] = versions


def run(
    office: Office, through: Month, *, release_held: bool = False, dry_run: bool = False, full: bool = False
) -> RunReport:
    """Commits a page of contracts at a time, so a run that is killed has issued whole pages, and can go on.

    With `full` it uses no checkpoint, and replays every contract from its start. The result is the same.
    """
    options, report = RunOptions(through, office.today, VERSION, release_held), RunReport()
    with office.store.reading() as log:
        position = log.head().position
    for planned in over_portfolio(
        office, position, partial(_plan, options=options, full=full), Text("Billing", "請求処理")
    ):
        if not dry_run and any(billing.documents or billing.checkpoint for billing in planned.billings.values()):
            with office.writing() as writer:
                planned = _issue(writer, _still_true(writer, planned, options))
        for contract, billing in planned.billings.items():
            report.add(contract, billing)
    return report


def documents(
    office: Office, contracts: Sequence[str] = (), *, since: date | None = None, until: date | None = None
) -> Iterator[DocumentIssued]:
    """Invoices and notes in the order of issue, of these contracts or of all, between two dates of issue."""
    with office.store.reading() as log:
        since, until, position = since or date.min, until or date.max, log.head().position
        for contract in contracts:
            log.contract(contract, position)
        for issued in (
            log.documents(list(dict.fromkeys(contracts)), position) if contracts else _all_documents(log, since, until)
        ):
            yield from (document for document in issued if since <= document.date <= until)


def document(office: Office, number: str) -> DocumentIssued:
    with office.store.reading() as log:
        return log.document(number)


def _all_documents(log: Log, since: date, until: date) -> Iterator[list[DocumentIssued]]:
    d, last = schema.documents.c, 0
    query = select(d.event).where(d.date.between(since, until)).order_by(d.event).limit(1000)
    while positions := log.connection.scalars(query.where(d.event > last)).all():
        yield log.documents_at(positions)
        last = positions[-1]


def _plan(page: Page, *, options: RunOptions, full: bool) -> _Planned:
    planned, reference = _Planned(page.position, len(page.reference.events)), page.reference
    resumed = {} if full else checkpoints.resume(page.log, page.ids, page.position, reference)
    for contract, start in list(resumed.items()):
        billing = plan_billing(start.contract, start.documents, reference, options)
        if any(document.corrects for document in billing.documents):  # Naming a cause takes the real history.
            del resumed[contract]
        elif billing.documents or billing.held or billing.blocked:
            planned.add(contract, billing, start.versions)
    rest = [contract for contract in page.ids if contract not in resumed]
    for whole, issued in zip(
        page.log.contracts(rest, page.position), page.log.documents(rest, page.position), strict=True
    ):
        planned.add(whole.id, plan_billing(whole, issued, reference, options), (whole.version, len(issued)))
    planned.billings = {contract: planned.billings[contract] for contract in page.ids if contract in planned.billings}
    return planned


def _still_true(writer: Writer, planned: _Planned, options: RunOptions) -> _Planned:
    """Under the lock, plans again each contract that a clerk or another run has touched since."""
    now = writer.versions([codec.REFERENCE_STREAM, *planned.versions])
    moved = {stream for stream, version in planned.versions.items() if now.get(stream, 0) != version}
    repriced = now[codec.REFERENCE_STREAM] != planned.reference_version
    stale = [c for c in planned.billings if repriced or moved & {codec.contract_stream(c), codec.document_stream(c)}]
    if not stale:
        return planned
    fresh = _plan(Page(writer, writer.position, writer.reference(writer.position), stale), options=options, full=True)
    return replace(fresh, versions=planned.versions | fresh.versions, billings=planned.billings | fresh.billings)


def _issue(writer: Writer, planned: _Planned) -> _Planned:
    serials: dict[str, int] = {}
    stored, resting = [], []
    for contract, billing in planned.billings.items():
        position, facts, issued = planned.position, codec.contract_stream(contract), codec.document_stream(contract)
        for version, fact in enumerate(billing.facts, planned.versions[facts] + 1):
            position = writer.append(facts, version, fact)  # The figures allow for it, so they stand from here.
        for n, draft in enumerate(billing.documents):
            supplier = draft.supplier
            serial = serials[supplier] = (serials.get(supplier) or last_serial(writer.connection, supplier)) + 1
            numbered = {"number": f"{supplier.upper()}-{serial:06}", "serial": serial, "position": position}
            billing.documents[n] = final = draft.model_copy(update=numbered)
            stored.append((writer.append(issued, planned.versions[issued] + n + 1, final), final))
        if billing.checkpoint:
            versions = planned.versions[facts] + len(billing.facts), planned.versions[issued] + len(billing.documents)
            resting.append((contract, versions, billing.checkpoint))
    store_documents(writer.connection, stored)
    checkpoints.store(writer, resting, planned.reference_version)
    return planned
