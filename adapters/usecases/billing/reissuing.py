"""Replacing documents whose issuer or addressee was missing or wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import NamedTuple, cast

from adapters import views
from adapters.store import codec
from adapters.store.collecting.letters import invoices_named
from adapters.store.contracts.shortcuts import rows_of
from adapters.usecases.billing.register import Listed
from adapters.usecases.contracts.statements import replayed
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.writing.committing import commit
from adapters.usecases.writing.numbering import number
from adapters.usecases.writing.proposal import Change, propose
from adapters.version import VERSION
from domain.problems import Place, Problem
from domain.records.base import Frozen, Line
from domain.records.billing.documents import DocumentIssued
from domain.records.parsing import parse_model
from domain.text import Language, Text
from projections.invoicing.addressing import misstated
from projections.invoicing.drafts import Drafter, provisional
from projections.invoicing.reissue import reissued
from projections.receivables.standing import Standing, standings, unpaid_numbers
from projections.statement import replay

_NO_CHANGE = Text("is reissued with the same issuer and addressee", "発行者も宛名も変わらないまま再発行しました")


class _Reason(Frozen):
    note: Line


@dataclass(slots=True)
class Reissue:
    documents: list[Listed] = field(default_factory=list)
    """For each number, the note that cancels it and then its replacement."""
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        warnings = [views.problem(warning, language) for warning in self.warnings]
        return {"documents": [document.shown() for document in self.documents], "warnings": warnings}


def outdated(office: Office, contract: str) -> list[str]:
    """Returns the numbers of its documents that a correction has made wrong."""
    now = replayed(office, contract)
    unpaid = unpaid_numbers(now.statement.account)
    return [
        document.number
        for document, _ in misstated(now.statement.timeline, now.contract.documents(), now.reference, unpaid)
    ]


def reissue(office: Office, numbers: Sequence[str], note: str, *, dry_run: bool = False) -> Reissue:
    """Reissues all of them or none. The replacement prints the `note`."""
    work = partial(_replace, note=parse_model(_Reason, {"note": note}).note, today=office.today)
    with office.store.reading() as log:
        named = [*dict.fromkeys(one for typed in numbers for one in invoices_named(log, typed))]
    proposal, result = propose(office, work, named), Reissue()
    if dry_run:
        with office.store.reading() as log:
            number(log, proposal.changes)
    for change in proposal.changes if dry_run else commit(office, proposal):
        pair = [cast(DocumentIssued, record) for _, record in change.events]
        result.documents += map(Listed, pair, change.found.standings)
        result.warnings += change.found.warnings
    return result


class _Replaced(NamedTuple):
    standings: list[Standing]
    warnings: list[Problem]


def _replace(partition: Partition, *, note: str, today: date) -> list[Change[_Replaced]]:
    """Drafts the reissues.

    The partition's ids are documents' numbers. An invoice comes before its notes, so that they can name its new one.
    """
    olds, reference = (
        sorted(map(partition.log.document, partition.ids), key=lambda one: one.serial),
        partition.reference,
    )
    contracts = {one.id: one for one in partition.contracts(sorted({old.contract for old in olds}))}
    drafter, pairs = Drafter(reference, today, VERSION, partition.log.payers_of(contracts)), []
    for old in olds:
        contract = contracts[old.contract]
        pair = reissued(old, contract.documents(), replay(contract, reference).timeline, drafter, note)
        places = enumerate(pair, len(contract.drafts))
        pairs.append(
            [
                document.model_copy(update={"number": provisional(n), "position": partition.log.position})
                for n, document in places
            ]
        )
        contracts[contract.id] = replace(contract, drafts=[*contract.drafts, *pairs[-1]])
    statements, changes = {name: replay(one, reference) for name, one in contracts.items()}, []
    for old, drafts in zip(olds, pairs, strict=True):
        standing = standings(statements[old.contract].account, today)
        same = all(getattr(drafts[1], name) == getattr(old, name) for name in ("issuer", "addressee", "account"))
        warnings = [Problem(_NO_CHANGE, contract=old.contract, place=Place(old.number))] * same
        found = _Replaced([standing[draft.number] for draft in drafts], warnings)
        changes.append(Change(found, [(codec.document_stream(old.contract), draft) for draft in drafts]))
    for last in changes[-1:]:  # Only then do all the drafts have their numbers.
        last.rows += (rows_of(one, statements[name]) for name, one in contracts.items())
    return changes
