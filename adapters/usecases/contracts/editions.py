"""The editions that a ledger knows."""

from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.office import Office
from domain.tariffs.edition import Edition


def stored_editions(office: Office) -> list[Edition]:
    reference = current_reference(office)
    return [published.edition for dated in reference.editions.values() for published in dated.values()]
