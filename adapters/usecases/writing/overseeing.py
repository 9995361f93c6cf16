"""Changes users, tokens or requests together with the audit log's events that say so."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from adapters.store import codec, office_tables
from adapters.usecases.office import Office
from adapters.usecases.writing.committing import bring_up_to_date
from domain.records.base import Record


@contextmanager
def overseen(office: Office) -> Iterator[tuple[Connection, list[Record]]]:
    """Gives one transaction under the write lock, and the list of the records to log with it."""
    bring_up_to_date(office)
    office_tables.prepare(office.store)
    with office.writing() as writer:
        yield writer.connection, (records := list[Record]())
        writer.append([(codec.OVERSIGHT_STREAM, record) for record in records], {})
