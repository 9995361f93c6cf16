"""The monthly run."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from adapters import views
from adapters.store import codec, migration
from adapters.store.contracts import summaries
from adapters.usecases.billing import shared_accounts
from adapters.usecases.billing.planning import planned
from adapters.usecases.contracts.paying import Mandates
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.writing.committing import bring_up_to_date, commit_in_turn
from adapters.usecases.writing.proposal import Change, Proposal, up_to_the_minute
from adapters.version import VERSION
from domain.months import Month
from domain.problems import Problem
from domain.records.billing.documents import CoveringIssued, DocumentIssued
from domain.text import Language, Text
from projections.invoicing.plan import Billing, Held, RunOptions
from projections.results import Blocked

LISTED = 1000
"""A report counts everything, and lists so many of each kind."""
_OLD_FORMAT = Text(
    "this ledger has format 1; the real run first hands indexes on to successors, which may change its figures",
    "この台帳は形式 1 です。本番の請求処理は先に後継の契約へ指示数を引き継ぐため、金額が変わることがあります",
)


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
    moved: int = 0
    """Yen of credit that went to other contracts of the same account."""
    coverings: list[CoveringIssued] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def counts(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in ("issued", "corrected", "held", "blocked", "amount")}

    def shown(self, language: Language) -> views.Json:
        return {
            **self.counts(),
            "documents": [views.document(document) for document in self.documents],
            "held_bills": [views.held(contract, bill, language) for contract, bill in self.held_bills],
            "blocked_bills": [
                {"contract": name, **views.blocked(blocked, language)} for name, blocked in self.blocked_bills
            ],
            "without_issuer": sorted(self.without_issuer),
            "moved": self.moved,
            "coverings": [views.covering(covering) for covering in self.coverings[:LISTED]],
            "warnings": [views.problem(warning, language) for warning in self.warnings],
        }

    def add(self, contract: str, billing: Billing, *, numbered: bool) -> None:
        invoices = sum(document.kind == "invoice" for document in billing.documents)
        self.issued += invoices
        self.corrected += len(billing.documents) - invoices
        self.held += len(billing.held)
        self.blocked += len(billing.blocked)
        self.amount += sum(document.amount for document in billing.documents)
        listed = billing.documents[: LISTED - len(self.documents)]
        self.documents += listed if numbered else [draft.model_copy(update={"number": ""}) for draft in listed]
        self.held_bills += [(contract, held) for held in billing.held[: LISTED - len(self.held_bills)]]
        self.blocked_bills += [(contract, blocked) for blocked in billing.blocked[: LISTED - len(self.blocked_bills)]]
        self.without_issuer |= {document.supplier for document in billing.documents if not document.issuer}


class Billed(NamedTuple):
    contract: str
    customer: str | None
    billing: Billing


def run(
    office: Office, through: Month, *, release_held: bool = False, dry_run: bool = False, full: bool = False
) -> RunReport:
    """Commits a partition at a time, so a run that is killed has issued whole partitions, and can go on.

    An account may span pages. So its credit moves before the first, and its covering statement comes after the last.
    With `full` it trusts no summary and no opening. The result is the same.
    """
    options, report = RunOptions(through, office.today, VERSION, release_held), RunReport()
    if not dry_run:
        bring_up_to_date(office)
        report.moved = shared_accounts.move_spare_credit(office, options)
    for _ in _billed(office, options, report, dry_run=dry_run, full=full):
        pass
    if not dry_run:
        report.coverings = shared_accounts.cover(office)
    return report


def rehearsed(office: Office, through: Month, report: RunReport, *, release_held: bool, full: bool) -> Iterator[Billed]:
    """Gives a dry run, a contract at a time. `report` fills as they are taken."""
    return _billed(office, RunOptions(through, office.today, VERSION, release_held), report, dry_run=True, full=full)


def _billed(office: Office, options: RunOptions, report: RunReport, *, dry_run: bool, full: bool) -> Iterator[Billed]:
    with office.store.reading() as log:
        if migration.format_of(log.connection) == 1:
            report.warnings.append(Problem(_OLD_FORMAT))
    work = partial(_bill, options=options, full=full, dry_run=dry_run)
    for part in over_portfolio(office, partial(up_to_the_minute, work), Text("Billing", "請求処理")):
        for change in commit_in_turn(office, Proposal(work, part)):
            billed = change.found
            if not dry_run:
                billed.billing.documents = [record for _, record in change.events if type(record) is DocumentIssued]
            report.add(billed.contract, billed.billing, numbered=not dry_run)
            yield billed


def _bill(partition: Partition, *, options: RunOptions, full: bool, dry_run: bool) -> list[Change[Billed]]:
    """Bills one partition. A dry run's changes hold nothing to store."""
    known, changes = {} if full else summaries.of(partition.log, partition.ids), []
    ids = [name for name in partition.ids if name not in known or known[name].has_work_for_a_run]
    mandates = Mandates(partition, partition.log.payers_of(ids))
    for loaded in partition.contracts(ids) if full else partition.resumed(ids):
        contract, billing, after = planned(partition, loaded, mandates, options)
        timeline = after.timeline
        read = codec.streams_of(contract.id).union(map(codec.account_stream, timeline.accounts() if timeline else ()))
        billed = Billed(contract.id, timeline.customer_on(options.today) if timeline else None, billing)
        changes.append(change := Change(billed, subject=contract.id, rests_on=read))
        if not dry_run and (billing.documents or contract.id not in known):
            change.add(replace(contract, supposed=billing.facts, drafts=billing.documents), after)
    return changes
