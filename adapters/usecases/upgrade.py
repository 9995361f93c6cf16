"""Bringing a ledger of an earlier format up to date, in its first write. Its events stay as they are."""

from adapters.store import codec, schema
from adapters.store.log import PAGE, batches
from adapters.store.read_tables import shared_keys, store_links
from adapters.store.writer import Writer
from projections.policies.deciding import decide


def upgrade(writer: Writer) -> None:
    if writer.format() == schema.FORMAT:
        return
    connection, position = writer.connection, writer.position
    connection.exec_driver_sql("DROP TABLE IF EXISTS checkpoints")
    schema.metadata.create_all(connection)
    connection.execute(schema.ledger.update().values(format=schema.FORMAT))
    reference = writer.reference(position)
    for ids in writer.pages(position):
        store_links(connection, {one.id: one.best_timeline(reference) for one in writer.contracts(ids, position)})
    # Format 1 knew no policies, so its successors get now what they would have got.
    for sites in batches(shared_keys(connection, "site"), PAGE):
        verdicts = decide(writer.contracts(sorted(writer.linked("site", sites)), position), {}, reference, today=None)
        changed = [one for one in verdicts if one.decision.records and not one.decision.problems]
        for one in changed:
            writer.extend(codec.contract_stream(one.before.id), one.before.version, one.decision.records)
        store_links(connection, {one.before.id: one.timeline for one in changed})
    writer.flush()
