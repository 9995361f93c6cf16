"""Upgrades a ledger that another release wrote last, before its first write. Its events stay as they are."""

from adapters.batching import batches
from adapters.files.editions import completions
from adapters.store import codec, migration, schema
from adapters.store.contracts import shortcuts
from adapters.store.contracts.read_tables import shared
from adapters.store.log import PARTITION_SIZE
from adapters.store.writer import Writer
from adapters.usecases.writing.handing_on import handed_on
from adapters.usecases.writing.saving import save
from domain.records.base import BY_AN_UPGRADE


def upgrade(writer: Writer) -> None:
    """Migrates the tables, records what today's editions and policies add, and clears the old rules' shortcuts."""
    found = migration.format_of(writer.connection)
    migration.migrate(writer)
    if found < schema.FORMAT:
        writer.append([(codec.REFERENCE_STREAM, published) for published in completions(writer.reference())], {})
        for sites in batches(shared(writer.connection, "site"), PARTITION_SIZE):
            save(writer, handed_on(writer, sites, {}, note=BY_AN_UPGRADE), {})
    shortcuts.clear(writer.connection)
