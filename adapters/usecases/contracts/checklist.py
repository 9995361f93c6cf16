"""What a new office has yet to set up."""

from dataclasses import dataclass

from sqlalchemy import select

from adapters.store import schema
from adapters.usecases.office import Office


@dataclass(frozen=True, slots=True)
class Checklist:
    done: dict[str, bool]
    without_issuer: list[str]
    """Suppliers that have contracts."""


def checklist(office: Office) -> Checklist | None:
    """Returns the steps.

    It returns None once all are done or the office invoices, since it may well do without direct debit and a limit.
    """
    with office.store.reading() as log:
        reference, supplier = log.reference(), schema.contracts.c.supplier
        if reference.issuers and log.connection.scalar(select(schema.documents.c.event).limit(1)):
            return None
        suppliers = set(log.connection.scalars(select(supplier).where(supplier.is_not(None)).distinct()))
    without_issuer = sorted(suppliers - reference.issuers.keys())
    done = {
        "issuer": bool(reference.issuers) and not without_issuer,
        "prices": bool(reference.fuel or reference.adjustments),
        "contracts": bool(suppliers),
        "bank": bool(reference.collectors),
        "limit": reference.setting("approval_limit") is not None,
    }
    return None if all(done.values()) else Checklist(done, without_issuer)
