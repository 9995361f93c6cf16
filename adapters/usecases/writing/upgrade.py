"""Upgrades a ledger that another release wrote last, before its first write. Its events stay as they are."""

from typing import Any

from adapters.batching import batches
from adapters.files.editions import built_in_editions
from adapters.store import codec, migration, shortcuts
from adapters.store.log import PAGE
from adapters.store.read_tables import shared
from adapters.store.writer import Writer
from adapters.usecases.writing.handing_on import handed_on
from adapters.usecases.writing.saving import save
from domain.tariffs.edition import Edition

_NEW_KEYS: dict[str, Any] = {
    "corrects": True,
    "due": {"at_once_clause"},
    "slip_fee": {"since", "since_clause"},
    "term": {"fixed"},
    "overage": {"recalculated_on_insolvency"},
}


def upgrade(writer: Writer) -> None:
    """Migrates the tables, and clears the shortcuts of the other release's rules."""
    lacks_policies = migration.lacks_policies(writer)
    migration.migrate(writer)
    if lacks_policies:
        _complete_editions(writer)
        for sites in batches(shared(writer.connection, "site"), PAGE):
            save(writer, handed_on(writer, sites, {}), {})
    shortcuts.clear(writer.connection)


def _complete_editions(writer: Writer) -> None:
    """A built-in edition that stands as format 1 stored it gets the clauses that had no keys then."""
    stored = writer.reference()
    completed = []
    for published in built_in_editions():
        new = published.edition
        old = stored.editions.get(new.tariff, {}).get(new.date)
        if old and old.edition != new and _as_in_format_1(old.edition) == _as_in_format_1(new):
            completed.append(published.model_copy(update={"edition": new.model_copy(update={"corrects": True})}))
    writer.append([(codec.REFERENCE_STREAM, one) for one in completed], {})


def _as_in_format_1(edition: Edition) -> object:
    return edition.model_dump(exclude=_NEW_KEYS)
