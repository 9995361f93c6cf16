"""Reads the tables that answer for the portfolio: each contract's summary, and its postings.

A contract without a sound summary under today's rules has none, and its postings do not count. So a row is outdated
by deleting it, and whoever reads replays that contract instead.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from sqlalchemy import ColumnElement, Select, false, or_, select, true

from adapters.batching import batches
from adapters.store import schema
from adapters.store.contracts.checksums import checksum
from adapters.store.log import Log
from domain.finding import natural
from projections.accounting.bookkeeping import POSTED, Entry
from projections.summary import Summary

_c, _u, _p = schema.contracts.c, schema.summaries.c, schema.postings.c
_ENTRIES = select(*(_p[name] for name in Entry._fields[:POSTED])).order_by(_p.date, _p.contract, _p.entered, _p.line)


def of(log: Log, ids: Sequence[str]) -> dict[str, Summary]:
    """Returns the summaries of those contracts that have one."""
    query = select(schema.summaries)
    pages = (log.connection.execute(query.where(_u.contract.in_(some))) for some in batches(ids) if log.has_shortcuts)
    rows = (row for page in pages for row in page.all() if row[-1] == checksum(*row[:-1]))
    return {row[0]: Summary.model_validate_json(row[-2]) for row in rows}


def pages(log: Log, where: ColumnElement[bool] | None = None) -> Iterator[dict[str, Summary | None]]:
    """Gives the contracts whose summaries meet the condition, and those that have none, in order."""
    found = log.connection.scalars(_contracts(log, true() if where is None else where))
    for ids in batches(sorted(found, key=natural)):
        yield {**dict.fromkeys(ids), **of(log, ids)}


def without_one(log: Log, *, or_else: ColumnElement[bool] | None = None) -> list[str]:
    """Returns the contracts that have no summary, and those whose summary meets a condition."""
    return sorted(log.connection.scalars(_contracts(log, false() if or_else is None else or_else)))


def postings_between(log: Log, since: date, until: date) -> list[Entry]:
    """Returns those of the contracts that have a summary."""
    query = _ENTRIES.join_from(schema.postings, schema.summaries, _u.contract == _p.contract)
    rows = log.connection.execute(query.where(_p.date.between(since, until))) if log.has_shortcuts else ()
    return [Entry(*row) for row in rows]


def postings_of(log: Log, ids: Sequence[str]) -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for row in log.connection.execute(_ENTRIES.where(_p.contract.in_(ids))):
        found[row.contract].append(Entry(*row))
    return found


def _contracts(log: Log, where: ColumnElement[bool]) -> Select[tuple[str]]:
    known = select(_c.id).where(_c.first_position <= log.position)
    if not log.has_shortcuts:
        return known
    return known.outerjoin(schema.summaries, _u.contract == _c.id).where(or_(_u.contract.is_(None), where))
