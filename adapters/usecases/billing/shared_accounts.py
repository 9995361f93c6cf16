"""A run's work on whole accounts: moving spare credit, and covering statements."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import cast

from adapters.batching import batches
from adapters.store import codec
from adapters.store.contracts.read_tables import shared
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases.billing.planning import planned
from adapters.usecases.contracts.paying import Mandates
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.summarising import summaries_of
from adapters.usecases.writing.committing import commit_in_turn
from adapters.usecases.writing.moving_credit import may_take_back, move_within
from adapters.usecases.writing.proposal import Change, propose
from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.records.accounts import payer_on
from domain.records.billing.documents import CoveringIssued
from projections.invoicing.addressing import Payers
from projections.invoicing.covering import covering_statements
from projections.invoicing.plan import RunOptions
from projections.summary import Summary


def move_spare_credit(office: Office, options: RunOptions) -> int:
    """Returns the yen moved. The summaries tell which accounts are worth a replay, and few are."""
    with office.store.reading() as log:
        accounts, combined = list[str](), set(_ever_combined(log))
        for some in batches(shared(log.connection, "account").items(), PARTITION_SIZE):
            found = summaries_of(log, sorted({name for _, members in some for name in members}))
            accounts += (
                key
                for key, members in some
                if _may_move([found[member] for member in members], options.today, key in combined)
            )
    return move_within(office, accounts, partial(_as_billed, options=options))


def cover(office: Office) -> list[CoveringIssued]:
    """Issues the covering statements, also for a run that was killed before it came this far."""
    with office.store.reading() as log:
        accounts = list(_ever_combined(log))
    proposals = (
        propose(office, partial(_coverings, today=office.today), some) for some in batches(accounts, PARTITION_SIZE)
    )
    events = (event for proposal in proposals for change in commit_in_turn(office, proposal) for event in change.events)
    return [cast(CoveringIssued, record) for _, record in events]


def _may_move(members: Collection[Summary], today: date, combined: bool) -> bool:
    """Tells whether an account may have credit to move.

    Credit is spare for a debt that is due before the one which it would pay in its own contract.
    """
    if may_take_back(members) or any(member.late for member in members):
        return True
    due = [
        today,
        *(member.prospects.late_since for member in members),
        *(day for member in members for day, _ in member.unpaid),
    ]
    due += (work.since for member in members for work in member.outstanding)
    first = min(due)
    spare = (member.prospects.is_spare_for(first, combined=combined) for member in members)
    return any(member.credit or member.unpaid for member in members) and any(spare)


def _as_billed(partition: Partition, contract: Contract, payers: Payers, *, options: RunOptions) -> Contract:
    """Returns the contracts with this run's drafts.

    Credit moves as if this run's documents were out, so that they can show it.
    """
    contract, billing, _ = planned(partition, contract, _Unasked(partition, payers), options)
    return replace(
        contract, drafts=[document.model_copy(update={"credit_applied": 0}) for document in billing.documents]
    )


class _Unasked(Mandates):
    """How a draft will be paid has no bearing on the credit, and a combined account's mandate is dear to find."""

    def of(self, contract: Contract, timeline: Timeline | None, day: date) -> None:
        return None


def _ever_combined(log: Log) -> Iterator[str]:
    for some in batches(log.accounts()):
        yield from (name for name, records in log.payers(some).items() if any(record.combined for record in records))


def _coverings(partition: Partition, *, today: date) -> list[Change[None]]:
    """Drafts the covering statements. The partition's ids are accounts."""
    log, changes = partition.log, []
    for account, records in log.payers(partition.ids).items():
        stream, payer, ids = codec.covering_stream(account), payer_on(records, today), log.linked("account", [account])
        assert payer
        since = log.last_position(stream)
        drafts = covering_statements(
            payer, _issued_since(partition, sorted(ids), since), since, partition.reference, today
        )
        read = {stream, codec.account_stream(account)}.union(*map(codec.streams_of, ids))
        changes.append(Change(None, [(stream, draft) for draft in drafts], subject=account, rests_on=read))
    return changes


def _issued_since(partition: Partition, ids: Sequence[str], since: int) -> Iterator[Contract]:
    """Gives each contract with at least its open documents, and all of those that were issued after a position."""
    then = partition.log.at(since).versions([codec.document_stream(name) for name in ids])
    for contract in partition.resumed(ids):
        covered = then[codec.document_stream(contract.id)]
        has_them = sum(event.version > covered for event in contract.issued) == contract.documents_version - covered
        yield contract if has_them else partition.contracts([contract.id])[0]
