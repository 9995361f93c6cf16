"""Goes over a contract's past again, for whoever audits it."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from domain.contract.aggregate import Contract
from domain.months import DAY
from domain.records.billing.documents import DocumentIssued
from domain.reference import Reference
from projections.accounting.bookkeeping import entries_by_day
from projections.invoicing.issued import owed
from projections.openings.carrying import carry_forward
from projections.openings.resuming import can_resume
from projections.statement import Statement, replay
from projections.summary import summarise

_MOST_LIVE = 5
"""With more documents than this after the opening, a new one saves more than it costs."""


def retraced(contract: Contract, reference: Reference) -> Iterator[tuple[DocumentIssued, Statement]]:
    """Gives each document with the replay at its position. It makes openings of its own, and trusts no stored one."""
    start = None
    for position, documents in groupby(contract.documents(), key=attrgetter("position")):
        prices, then = reference.at(position), start.at(position) if start else None
        if not (then and can_resume(then, prices)):
            start, then = None, contract.at(position)
        statement = replay(then, prices)
        yield from ((document, statement) for document in documents)
        if len(then.live_documents()) > _MOST_LIVE and (
            new := carry_forward(then, statement, summarise(then, statement))
        ):
            start = (start or contract).opened_at(new)


def agrees(resumed: Contract, whole: Contract, statement: Statement) -> bool:
    """Tells whether the replay from the opening gives all that the whole one, `statement`, does after it."""
    assert resumed.opening
    short, since = replay(resumed, statement.account.reference), resumed.opening.day + DAY
    return (
        owed(short).items() <= owed(statement).items()
        and summarise(resumed, short).says_the_same(summarise(whole, statement))
        and list(entries_by_day(short, since)) == [one for one in entries_by_day(statement) if one[0] >= since]
    )
