"""The register of issued documents, a page at a time."""

from typing import cast

from sqlalchemy import func, or_, select

from adapters.store import schema
from adapters.usecases.office import Office
from domain.records.documents import DocumentIssued


def issued_page(
    office: Office, about: str = "", *, offset: int = 0, limit: int = 50
) -> tuple[list[DocumentIssued], int]:
    """Newest first, and how many there are. `about` is a contract, or one document's number."""
    d = schema.documents.c
    where = [or_(d.contract == about, d.number == about.upper())] if about else []
    with office.store.reading() as log:
        page = select(d.event).where(*where).order_by(d.event.desc()).offset(offset).limit(limit)
        events = log.events_at(log.connection.scalars(page).all())
        count = log.connection.scalar(select(func.count()).select_from(schema.documents).where(*where)) or 0
    return [cast(DocumentIssued, event.record) for event in reversed(events)], count
