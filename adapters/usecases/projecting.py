"""Keeping the read tables in step with the log, and reading them so that no answer is stale."""

from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import ColumnElement

from adapters.store import snapshots, summaries
from adapters.store.log import PAGE, Log, batches
from adapters.store.writer import Writer
from domain.records.base import Record
from projections.snapshot import cut, reaches_back_to
from projections.statement import replay
from projections.summary import Summary, summarise
from projections.tables import project

AT_ONCE = 1000
"""Summaries that prices have outdated are made again in the same write if they are no more. Otherwise a run does it."""


def refresh(writer: Writer, ids: Iterable[str]) -> None:
    writer.flush()
    reference = writer.reference(writer.position)
    for some in batches(ids, PAGE):
        found = []
        for contract in snapshots.resumed(writer, some, writer.position, reference):
            statement = replay(contract, reference)
            found.append(project(contract, statement, reference, cut=cut(contract, statement, reference)))
        summaries.store(writer, found, reference)


def finish(writer: Writer) -> None:
    """The last part of every write. An import and a run have already done their own contracts."""
    if writer.touched:
        refresh(writer, sorted(writer.touched))


def reprice(writer: Writer, records: Sequence[Record]) -> None:
    """For new reference data, before any contract is projected with it."""
    if (month := reaches_back_to(records)) is not None:
        summaries.outdate(writer.connection, month)
        if len(outdated := summaries.without_one(writer, writer.position, at_most=AT_ONCE + 1)) <= AT_ONCE:
            writer.touched.update(outdated)


def every_summary(log: Log, position: int, where: ColumnElement[bool] | None = None) -> Iterator[tuple[str, Summary]]:
    """In the contracts' order. `where` may leave out those that the caller has no use for."""
    for page in summaries.pages(log, position, where):
        live = _replayed(log, position, [name for name, summary in page.items() if summary is None])
        yield from ((name, summary or live[name]) for name, summary in page.items())


def summaries_of(log: Log, position: int, ids: Sequence[str]) -> dict[str, Summary]:
    found = summaries.of(log, ids)
    return found | _replayed(log, position, [name for name in ids if name not in found])


def _replayed(log: Log, position: int, ids: Sequence[str]) -> dict[str, Summary]:
    found = {}
    for some in batches(ids, PAGE):
        reference = log.reference(position)
        for contract in snapshots.resumed(log, some, position, reference):
            found[contract.id] = summarise(contract, replay(contract, reference), reference)
    return found
