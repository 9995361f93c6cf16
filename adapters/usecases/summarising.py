"""Reads the contracts' summaries, and replays those that have none, so that no answer is stale."""

from collections.abc import Iterator, Sequence

from sqlalchemy import ColumnElement

from adapters.batching import batches
from adapters.store.contracts import openings, summaries
from adapters.store.log import PARTITION_SIZE, Log
from projections.statement import replay
from projections.summary import Summary, summarise


def every_summary(log: Log, where: ColumnElement[bool] | None = None) -> Iterator[tuple[str, Summary]]:
    """Gives the summaries in the contracts' order. `where` may leave out those that the caller has no use for."""
    for page in summaries.pages(log, where):
        live = _replayed(log, [name for name, summary in page.items() if summary is None])
        yield from ((name, summary or live[name]) for name, summary in page.items())


def summaries_of(log: Log, ids: Sequence[str]) -> dict[str, Summary]:
    found = summaries.of(log, ids)
    return found | _replayed(log, [name for name in ids if name not in found])


def _replayed(log: Log, ids: Sequence[str]) -> dict[str, Summary]:
    found = {}
    for some in batches(ids, PARTITION_SIZE):
        reference = log.reference()
        for contract in openings.resumed(log, some, reference):
            found[contract.id] = summarise(contract, replay(contract, reference))
    return found
