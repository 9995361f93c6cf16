"""Stores a part's changes under the write lock: the events, and the read tables with them."""

from collections.abc import Mapping, Sequence
from typing import Any

from adapters.store import codec
from adapters.store.contracts import shortcuts
from adapters.store.contracts.read_tables import store_listings
from adapters.store.writer import Writer
from adapters.usecases.writing.numbering import number
from adapters.usecases.writing.proposal import Change
from projections.bills.reach import reaches_back_to


def save(writer: Writer, changes: Sequence[Change[Any]], versions: Mapping[str, int]) -> None:
    """Stores the changes. `versions` are those that the changes were worked out from, and that still stand."""
    number(writer, changes)
    events, rows = (
        [event for change in changes for event in change.events],
        [row for change in changes for row in change.rows],
    )
    firsts = {stream: writer.position + len(events) - n for n, (stream, _) in enumerate(reversed(events))}
    writer.append(events, versions)
    if (month := reaches_back_to(record for stream, record in events if stream == codec.REFERENCE_STREAM)) is not None:
        shortcuts.outdate(writer.connection, month)
    shortcuts.store(writer.connection, rows, writer.position)
    listings = [
        listed._replace(row=listed.row._replace(first_position=firsts.get(codec.contract_stream(listed.row.id), 0)))
        for listed in filter(None, (row.listing for row in rows))
    ]
    store_listings(writer.connection, listings)
