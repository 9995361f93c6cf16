"""A closed month's books never change. What is learnt of it later is booked on the first day that is open."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple, TypeVar

from domain.months import DAY
from projections.accounting.bookkeeping import Entry
from projections.accounting.customer_ledger import LedgerLine


class Cutoff(NamedTuple):
    """The books through `day` are as they were known at `position`."""

    day: date
    position: int


Line = TypeVar("Line", Entry, LedgerLine)
Known = Callable[[int], Sequence[Line]]
"""The entries as they were known at a position, each under its true date."""


def booked(known: Known[Line], cutoffs: Sequence[Cutoff], stored: Sequence[Line] = (), first: int = 0) -> list[Line]:
    """Returns the books through the last cutoff. `stored` are those through the one with the place `first`."""
    books = list(stored)
    for earlier, later in pairwise(cutoffs[first:]):
        held, now = _booking_days(books), Counter(one for one in known(later.position) if one.date <= later.day)
        news = [
            line.reversed()._replace(charted_at=next(cutoff.position for cutoff in cutoffs if day <= cutoff.day))
            for line, days in held.items()
            for day in days[now[line] :]
        ]
        news += (now - standing(books)).elements()
        books += (x._replace(date=earlier.day + DAY, arose=x.date) if x.date <= earlier.day else x for x in news)
    return books


def standing(books: Iterable[Line]) -> Counter[Line]:
    """Returns the entries that the books have not reversed, each under its true date."""
    return Counter({line: len(days) for line, days in _booking_days(books).items()})


def lacking(exported: Sequence[Entry], now: Sequence[Entry], position: int) -> Iterator[Entry]:
    """Gives what turns the books that were exported at a position into those of now."""
    for gone in (Counter(exported) - Counter(now)).elements():
        yield gone.reversed()._replace(charted_at=gone.charted_at or position)
    yield from (Counter(now) - Counter(exported)).elements()


def caption(line: Entry | LedgerLine) -> str:
    """Returns the memo as it is printed, after the true date and the mark of a reversal."""
    return (f"{line.arose:%Y/%m/%d}分 " if line.arose else "") + "取消 " * line.reversal + line.memo


def _booking_days(books: Iterable[Line]) -> dict[Line, list[date]]:
    days: dict[Line, list[date]] = defaultdict(list)
    for line in books:
        entered = line.reversed() if line.reversal else line
        true: Line = entered._replace(date=line.arose or line.date, arose=None, charted_at=0)
        days[true] = days[true][:-1] if line.reversal else [*days[true], line.date]
    return days
