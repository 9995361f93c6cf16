"""Loads contracts from those of their openings that still hold. Losing an opening costs only time."""

from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import select

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.contracts.checksums import checksum
from adapters.store.log import Log
from adapters.store.recorder import Span
from domain.contract.aggregate import Contract
from domain.contract.opening import Kept, Opening
from domain.records.base import Record
from domain.reference import Reference
from projections.openings.resuming import can_resume

_o = schema.openings.c


def resumed(
    log: Log,
    ids: Sequence[str],
    reference: Reference,
    incoming: Mapping[str, Sequence[Record]] | None = None,
) -> list[Contract]:
    """Returns the contracts in order, each from its opening if later and `incoming` records leave that true."""
    openings, found = _stored(log, ids), {}
    streams = log.spans([span for name, one in openings.items() for span in _spans(name, one)])
    for name, opening in openings.items():
        events, issued = streams[codec.contract_stream(name)], streams[codec.document_stream(name)]
        contract = Contract(name, events, issued=issued, opening=opening)
        if can_resume(contract, reference, incoming.get(name, ()) if incoming else ()):
            found[name] = contract
            log.note(codec.versions_of(contract))
    found |= {one.id: one for one in log.contracts([name for name in ids if name not in found])}
    return [found[name] for name in ids]


def _stored(log: Log, ids: Sequence[str]) -> dict[str, Opening]:
    query = select(schema.openings).where(_o.position <= log.position)
    pages = (log.connection.execute(query.where(_o.contract.in_(some))) for some in batches(ids) if log.has_shortcuts)
    rows = ((name, at, state, stated) for page in pages for name, at, state, stated in page.all())
    return {name: Opening.model_validate_json(state) for name, at, state, x in rows if x == checksum(name, at, state)}


def _spans(contract: str, opening: Opening) -> Iterator[Span]:
    yield from _runs(codec.contract_stream(contract), opening.facts)
    yield from _runs(codec.document_stream(contract), opening.documents)


def _runs(stream: str, kept: Kept) -> Iterator[Span]:
    """Gives one span for each run of versions. The last goes on to the stream's end."""
    first, *later = *kept.versions, kept.last + 1
    last = first
    for version in later:
        if version > last + 1:
            yield Span(stream, first, last)
            first = version
        last = version
    yield Span(stream, first)
