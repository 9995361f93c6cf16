"""Checks the openings, summaries and postings against the log."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import exists, or_, select

from adapters.store import schema
from adapters.store.contracts import summaries
from adapters.store.contracts.checksums import checksum
from adapters.store.log import Log
from adapters.usecases.parallel.partitions import Partition
from domain.contract.aggregate import Contract
from projections.accounting.bookkeeping import entries
from projections.openings.retracing import agrees
from projections.statement import Statement
from projections.summary import summarise


def has_strays(log: Log) -> bool:
    """Rows of no contract, or from beyond the ledger's head."""
    head, known = select(schema.ledger.c.position).scalar_subquery(), select(schema.contracts.c.id)
    strays = [exists().where(schema.documents.c.event > head), exists().where(schema.contracts.c.first_position > head)]
    tables = (schema.links, *(schema.SHORTCUTS if log.has_shortcuts else ()))
    strays += (exists().where(table.c.contract.not_in(known)) for table in tables)
    return bool(log.connection.scalar(select(or_(*strays))))


def projected_truly(partition: Partition, contracts: Sequence[Contract], statements: Sequence[Statement]) -> bool:
    """Tells whether the shortcuts are what the log gives.

    A row that is missing, or was made under other rules, is no fault: nothing reads it.
    """
    log, reference = partition.log, partition.reference
    if not log.has_shortcuts:
        return True
    for table in (schema.summaries, schema.openings):
        rows = log.connection.execute(select(table).where(table.c.contract.in_(partition.ids)))
        if any(row[-1] != checksum(*row[:-1]) for row in rows.all()):
            return False
    stored, posted, resumed = (
        summaries.of(log, partition.ids),
        summaries.postings_of(log, partition.ids),
        partition.resumed(),
    )
    newer, repriced = log.changed_since(), log.at(None).reference().version > reference.version
    for contract, statement, short in zip(contracts, statements, resumed, strict=True):
        if short.opening and not agrees(short, contract, statement):
            return False
        if (kept := stored.get(contract.id)) and contract.id not in newer and not repriced:
            summary = summarise(contract, statement)
            if not kept.says_the_same(summary) or kept.month < summary.month:
                return False
            if Counter(posted[contract.id]) != Counter(entries(statement)):
                return False
    return True
