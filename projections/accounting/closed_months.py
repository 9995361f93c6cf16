"""A closed month's entries never change. What is learnt of it later goes to the first open month."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple, TypeVar

from domain.months import DAY
from projections.accounting.customer_ledger import LedgerLine
from projections.accounting.journal import Entry


class Cutoff(NamedTuple):
    """The books through `day` are as they were known at `position`."""

    day: date
    position: int


Line = TypeVar("Line", Entry, LedgerLine)
Known = Callable[[int], Sequence[Line]]
"""The entries as they were known at a position."""


def booked(known: Known[Line], cutoffs: Sequence[Cutoff], first: int = 0) -> Iterator[Line]:
    """From the cutoff with the place `first` to the last."""
    for earlier, later in pairwise(cutoffs[first:]):
        then, now = ([one for one in known(at.position) if one.date <= earlier.day] for at in (earlier, later))
        yield from _carried(_changes(then, now, known, cutoffs, earlier.position), earlier.day)
        yield from (one for one in known(later.position) if earlier.day < one.date <= later.day)


def booked_since(known: Known[Entry], cutoffs: Sequence[Cutoff], after: int, position: int) -> Iterator[Entry]:
    """What books that were exported at `after` lack at `position`."""
    stops = [after, *(one.position for one in cutoffs if after < one.position < position), position]
    for earlier, later in pairwise(stops):
        closed = max((one.day for one in cutoffs if one.position <= earlier), default=date.min)
        yield from _carried(_changes(known(earlier), known(later), known, cutoffs, earlier), closed)


def _changes(
    before: Sequence[Line], now: Sequence[Line], known: Known[Line], cutoffs: Sequence[Cutoff], position: int
) -> Iterator[Line]:
    """Gives what books that held `before` at a position need to hold `now`: reversals, and what is new."""
    for gone in (Counter(before) - Counter(now)).elements():
        closes = (one.position for one in cutoffs if gone.date <= one.day and one.position <= position)
        yield gone.reversed()._replace(charted_at=next((at for at in closes if gone in known(at)), position))
    yield from (Counter(now) - Counter(before)).elements()


def _carried(entries: Iterable[Line], closed: date) -> Iterator[Line]:
    for one in entries:
        yield one._replace(date=closed + DAY, memo=f"{one.date:%Y/%m/%d}分 {one.memo}") if one.date <= closed else one
