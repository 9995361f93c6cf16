"""A proposal: everything that some work would store, with what it read. It is worked out without the write lock."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from adapters.store import codec
from adapters.store.contracts.shortcuts import Rows, rows_of
from adapters.store.log import Log, Reads
from adapters.store.writer import Addressed, Writer
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from domain.contract.aggregate import Contract
from projections.statement import Statement

Found = TypeVar("Found")


@dataclass(slots=True)
class Change(Generic[Found]):
    """What is to be stored, with what the work has `found` to report."""

    found: Found
    events: list[Addressed] = field(default_factory=list)
    rows: list[Rows] = field(default_factory=list)
    subject: str = ""
    rests_on: Collection[str] = ()
    """Where a page's contracts are worked out apart, the streams for which this `subject` alone is worked out again."""

    def add(self, contract: Contract, statement: Statement) -> None:
        """Adds the contract's supposed records and its drafts. The statement counts them."""
        self.events += [(codec.contract_stream(contract.id), record) for record in contract.supposed]
        self.events += [(codec.document_stream(contract.id), draft) for draft in contract.drafts]
        self.rows.append(rows_of(contract, statement))


Work = Callable[[Partition], list[Change[Found]]]
"""It only reads, and only through its page's log. It may be called again, for the page or for some of its subjects."""


@dataclass(frozen=True, slots=True)
class Instalment(Generic[Found]):
    """One page's changes."""

    ids: list[str]
    reads: Reads
    changes: list[Change[Found]]

    def extend(self, other: "Instalment[Found]") -> None:
        """Takes in another page's. Of a stream that both read, the earlier version counts."""
        versions = self.reads.versions
        versions.update({name: min(seen, versions.get(name, seen)) for name, seen in other.reads.versions.items()})
        self.reads.links.extend(other.reads.links)
        self.ids.extend(other.ids)
        self.changes.extend(other.changes)

    def renewed(self, work: Work[Found], log: Log) -> "Instalment[Found]":
        """Returns the part as it stands now: whatever has moved is worked out again, and the rest is kept."""
        if not (moved := log.moved(self.reads)):
            return self
        if moved.difference(*(change.rests_on for change in self.changes)):
            return worked_out(work, Partition.of(log, self.ids))
        stale = {change.subject for change in self.changes if not moved.isdisjoint(change.rests_on)}
        fresh = worked_out(work, Partition.of(log, [name for name in self.ids if name in stale]))
        found = {
            change.subject: change for change in (*(x for x in self.changes if x.subject not in stale), *fresh.changes)
        }
        reads = Reads(self.reads.versions | fresh.reads.versions)
        return Instalment(self.ids, reads, [found[name] for name in self.ids if name in found])


def worked_out(work: Work[Found], partition: Partition) -> Instalment[Found]:
    reads = Reads({codec.REFERENCE_STREAM: partition.reference.version})
    return Instalment(
        partition.ids, reads, work(replace(partition, log=Log(partition.log.connection, partition.log.position, reads)))
    )


def up_to_the_minute(work: Work[Found], partition: Partition) -> Instalment[Found]:
    """Works a page of a long walk out at the ledger's head, so that little has moved by the time it is committed."""
    return worked_out(work, Partition.of(partition.log.at(None), partition.ids))


class Proposal(Generic[Found]):
    """A use case that must see its changes as a whole before they are stored overrides `settle` or `conclude`."""

    def __init__(self, work: Work[Found], part: Instalment[Found]) -> None:
        self._work, self._part, self.changes = work, part, part.changes

    def parts(self) -> Iterable[tuple[Work[Found], Instalment[Found]]]:
        """Gives them in the order in which they are stored, each with the work that made it."""
        return [(self._work, self._part)]

    def settle(self, changes: list[Change[Found]], log: Log) -> Sequence[Change[Any]]:
        """Sees each part's changes as they finally stand, under the lock, and returns those to store."""
        self.changes = changes
        return changes

    def conclude(self, writer: Writer) -> None:
        """Has the last word in the transaction. It may raise `Refused`, and then nothing is stored."""


def propose(office: Office, work: Work[Found], ids: Sequence[str] = ()) -> Proposal[Found]:
    with office.store.reading() as log:
        return Proposal(work, worked_out(work, Partition.of(log, ids)))
