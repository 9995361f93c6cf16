"""A closed month's entries never change. What is learnt of it later goes to the first open month."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from domain.months import DAY
from projections.accounting.journal import Entry, changes


class Cutoff(NamedTuple):
    """The books through `day` are as they were known at `position`."""

    day: date
    position: int


Known = Callable[[int], Sequence[Entry]]
"""The entries as they were known at a position."""


def booked(known: Known, cutoffs: Sequence[Cutoff]) -> Iterator[Entry]:
    """From the first cutoff to the last."""
    for earlier, later in pairwise(cutoffs):
        then, now = ([one for one in known(at.position) if one.date <= earlier.day] for at in (earlier, later))
        yield from carried(changes(then, now), earlier.day)
        yield from (one for one in known(later.position) if earlier.day < one.date <= later.day)


def booked_since(known: Known, cutoffs: Sequence[Cutoff], after: int, position: int) -> Iterator[Entry]:
    """What books that were exported at `after` lack at `position`."""
    stops = [after, *(one.position for one in cutoffs if after < one.position < position), position]
    for earlier, later in pairwise(stops):
        closed = max((one.day for one in cutoffs if one.position <= earlier), default=date.min)
        yield from carried(changes(known(earlier), known(later)), closed)


def carried(entries: Sequence[Entry], closed: date) -> Iterator[Entry]:
    for one in entries:
        yield one._replace(date=closed + DAY, memo=f"{one.date:%Y/%m/%d}分 {one.memo}") if one.date <= closed else one
