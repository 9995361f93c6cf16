"""Holding the snapshots, summaries and postings against the log."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import exists, or_, select

from adapters.store import schema, snapshots, summaries
from adapters.store.log import Log
from adapters.store.sealing import rules_digest
from adapters.usecases.parallel.partitions import Page
from domain.contract.aggregate import Contract
from projections.accounting.journal import entries
from projections.snapshot import agrees
from projections.statement import replay
from projections.summary import summarise


def has_strays(log: Log) -> bool:
    """Rows of no contract, or from beyond the ledger's head."""
    head, known = select(schema.ledger.c.position).scalar_subquery(), select(schema.contracts.c.id)
    strays = [exists().where(schema.documents.c.event > head), exists().where(schema.contracts.c.first_position > head)]
    if log.format() > 1:
        strays += (
            exists().where(one.c.contract.not_in(known))
            for one in (schema.links, schema.snapshots, schema.summaries, schema.postings)
        )
    return bool(log.connection.scalar(select(or_(*strays))))


def projected_truly(page: Page, contracts: Sequence[Contract]) -> bool:
    """A row that is missing, or was made under other rules, is no fault: nothing reads it."""
    log, reference = page.log, page.reference
    if log.format() == 1:
        return True
    rows = log.connection.execute(select(schema.summaries).where(schema.summaries.c.contract.in_(page.ids))).all()
    if not all(map(snapshots.is_sound, (*rows, *snapshots.stored(log.connection, page.ids)))):
        return False
    stored, posted, resumed = (
        summaries.of(log, page.ids),
        summaries.postings_of(log.connection, page.ids),
        page.resumed(),
    )
    newer = {
        row.contract for row in rows if row.position > page.position or row.rules != rules_digest()
    } | log.changed_since(page.position)
    repriced = len(log.reference(log.head().position).events) > len(reference.events)
    for contract, short in zip(contracts, resumed, strict=True):
        statement = replay(contract, reference)
        if short.boundary and not agrees(short, contract, statement, reference):
            return False
        if contract.id in stored and contract.id not in newer and not repriced:
            summary, found = summarise(contract, statement, reference), Counter(entries(statement, reference))
            if not stored[contract.id].says_the_same(summary) or stored[contract.id].month < summary.month:
                return False
            if Counter(entry for *_, entry in posted.get(contract.id, ())) != found:
                return False
    return True
