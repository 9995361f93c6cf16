"""The editions that a ledger knows."""

from adapters.usecases.office import Office
from domain.tariffs.edition import Edition


def stored_editions(office: Office) -> list[Edition]:
    with office.store.reading() as log:
        reference = log.reference(log.head().position)
    return [published.edition for dated in reference.editions.values() for published in dated.values()]
