"""The editions that a ledger knows, and the built-in ones that it does not."""

from datetime import date

from adapters.files.editions import built_in_editions
from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.office import Office
from domain.problems import Problem
from domain.records.reference_data import EditionPublished
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Text


def stored_editions(office: Office) -> list[Edition]:
    reference = current_reference(office)
    return [published.edition for dated in reference.editions.values() for published in dated.values()]


def usable_reference(office: Office) -> Reference:
    """Returns what a new record is judged by. A new ledger gets the built-in editions with its first one."""
    stored = current_reference(office)
    return stored.supposing(first_editions(stored))


def first_editions(stored: Reference) -> tuple[EditionPublished, ...]:
    """Returns the editions that a new ledger gets.

    A ledger takes the built-in editions with its first record. After that it takes none unasked.
    """
    return () if stored.editions else built_in_editions()


def later_editions(stored: Reference) -> list[EditionPublished]:
    """Returns the built-in editions that are later than any that the ledger has of their tariff."""
    if not stored.editions:
        return []
    latest = {tariff: max(dated) for tariff, dated in stored.editions.items()}
    return [
        published
        for published in built_in_editions()
        if published.edition.date > latest.get(published.edition.tariff, date.min)
    ]


def update_warnings(stored: Reference) -> list[Problem]:
    return [
        Problem(
            Text(
                f"this release has an edition of {edition.tariff} from {edition.date} that the ledger lacks; "
                "`yakkan tariffs update` records it",
                f"台帳にない {edition.tariff} の版（{edition.date} 実施）が同梱されています。"
                "`yakkan tariffs update` で登録できます",
            )
        )
        for edition in (published.edition for published in later_editions(stored))
    ]
