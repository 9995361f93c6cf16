"""Moves an account's spare credit to its other invoices: when the money comes, and before a run."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from adapters.batching import batches
from adapters.store.contracts.read_tables import stored_links
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.summarising import summaries_of
from adapters.usecases.writing.committing import commit_in_turn
from adapters.usecases.writing.proposal import Change, propose
from domain.contract.aggregate import Contract
from domain.records.consequences import CreditSent
from projections.invoicing.addressing import Payers
from projections.policies.credit import move_credit
from projections.policies.group import Group
from projections.policies.taking_back import MOVES, partners, take_back
from projections.statement import replay
from projections.summary import Summary

Load = Callable[[Sequence[str]], list[Contract]]
Billed = Callable[[Partition, Contract, Payers], Contract]
"""Gives a contract with the documents that a run is about to issue."""


def spend_credit(office: Office, contracts: Collection[str]) -> None:
    """Lets these contracts' credit pay their accounts' open invoices. If this is cut short, the next run does it."""
    with office.store.reading() as log:
        links = (link for some in batches(contracts) for link in stored_links(log.connection, some))
        others = {key: log.linked("account", [key]) for key in {key for kind, key, _ in links if kind == "account"}}
        shared = ((key, summaries_of(log, sorted(members))) for key, members in others.items() if len(members) > 1)
        owing = sorted(key for key, members in shared if any(summary.unpaid for summary in members.values()))
    move_within(office, owing)


def move_within(office: Office, accounts: Iterable[str], billed: Billed | None = None) -> int:
    """Returns the yen moved."""
    proposals = (
        propose(office, partial(_moves, account=account, today=office.today, billed=billed)) for account in accounts
    )
    events = (event for proposal in proposals for change in commit_in_turn(office, proposal) for event in change.events)
    return sum(record.amount for _, record in events if type(record) is CreditSent)


def may_take_back(members: Collection[Summary]) -> bool:
    notes = (work.kind == "note" or work.amount < 0 for member in members for work in member.outstanding)
    return any(notes) or any(member.unfounded for member in members)


def _moves(partition: Partition, *, account: str, today: date, billed: Billed | None) -> list[Change[None]]:
    members, change = partition.log.linked("account", [account]), Change(None)
    rewinds = may_take_back(summaries_of(partition.log, sorted(members)).values())
    group = None if rewinds else _moved(partition, _with_partners(partition.resumed, members), today, billed)
    group = group or _moved(partition, _with_partners(partition.contracts, members), today, billed)
    assert group
    for contract in (replace(group.contracts[name], drafts=()) for name, added in group.added.items() if added):
        change.add(contract, replay(contract, partition.reference))
    return [change]


def _moved(partition: Partition, contracts: Sequence[Contract], today: date, billed: Billed | None) -> Group | None:
    """Returns None if an opening is in the way."""
    payers = partition.log.payers_of([contract.id for contract in contracts])
    group = Group(billed(partition, contract, payers) if billed else contract for contract in contracts)
    take_back(group, partition.reference, reversed_on=today if billed else None)
    moved = move_credit(group, partition.reference, payers, today)
    admitted = (
        contract.opening.admits(new)
        for contract in group.contracts.values()
        if contract.opening
        for new in contract.supposed
    )
    return group if moved and all(admitted) else None


def _with_partners(load: Load, ids: set[str]) -> list[Contract]:
    found: dict[str, Contract] = {}
    while wanted := sorted(ids - found.keys()):
        found |= {contract.id: contract for contract in load(wanted)}
        ids = ids.union(*(partners(found[name].facts()) for name in wanted if found[name].has(MOVES)))
        ids = ids.union(*(opening.past.moves for name in wanted if (opening := found[name].opening)))
    return list(found.values())
