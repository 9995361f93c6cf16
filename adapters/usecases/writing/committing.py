"""Commits a proposal: checks once that what it read still stands, and stores it. All of it is stored, or none."""

from adapters.batching import batches
from adapters.store import codec
from adapters.store.contracts import summaries
from adapters.store.log import PARTITION_SIZE
from adapters.usecases.office import Office
from adapters.usecases.parallel.garbage import rarely_collecting
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.writing.proposal import Change, Found, Proposal, propose
from adapters.usecases.writing.saving import save
from adapters.usecases.writing.upgrade import upgrade
from domain.text import Text
from projections.statement import replay


def commit(office: Office, proposal: Proposal[Found]) -> list[Change[Found]]:
    """Returns the proposal's changes as they were stored, with their documents numbered."""
    bring_up_to_date(office)
    with office.writing() as writer:
        for work, part in proposal.parts():
            current = part.renewed(work, writer)
            save(writer, proposal.settle(current.changes, writer), current.reads.versions)
        proposal.conclude(writer)
    return proposal.changes


def commit_in_turn(office: Office, proposal: Proposal[Found]) -> list[Change[Found]]:
    """Commits one of many pages, after the writers that are waiting. One with nothing to store takes no lock."""
    if not any(change.events or change.rows for change in proposal.changes):
        return proposal.changes
    office.store.give_way()
    return commit(office, proposal)


def bring_up_to_date(office: Office) -> None:
    """Upgrades a ledger that another release wrote last, and makes its shortcuts again."""
    with office.store.reading() as log:
        if log.has_shortcuts:
            return
    with office.writing() as writer:
        if writer.has_shortcuts:  # Someone else came first.
            return
        upgrade(writer)
    make_shortcuts(office)


def make_shortcuts(office: Office) -> None:
    """Makes those that are missing, a page at a time. If that is cut short, the next run makes the rest."""
    with office.store.reading() as log:
        missing = summaries.without_one(log)
    with rarely_collecting(), office.progress(Text("Rebuilding", "再構築"), len(missing)) as advance:
        for ids in batches(missing, PARTITION_SIZE):
            commit_in_turn(office, propose(office, _replayed, ids))
            advance(len(ids))


def _replayed(partition: Partition) -> list[Change[None]]:
    changes = [Change(None, subject=name, rests_on=codec.streams_of(name)) for name in partition.ids]
    for change, contract in zip(changes, partition.resumed(), strict=True):
        change.add(contract, replay(contract, partition.reference))
    return changes
