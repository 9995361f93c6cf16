"""Finds where a bank's running balance does not follow from its rows. A credit may be missing there."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from domain.records.base import Record
from domain.records.collecting.transfers import Gap, GapsClosed, StatementRead
from domain.text import Text

MOST_GAPS = 20
"""Of one download. One of credits alone has a gap at every withdrawal."""


class Row(NamedTuple):
    day: date
    amount: int
    balance: int | None


class _Point(NamedTuple):
    day: date
    balance: int
    moved: int
    """By the rows since the point before."""


def open_gaps(stored: Iterable[Record]) -> list[Gap]:
    records = list(stored)
    closed = {gap for record in records if isinstance(record, GapsClosed) for gap in record.gaps}
    shown = (gap for record in records if isinstance(record, StatementRead) for gap in record.gaps)
    return [gap for gap in dict.fromkeys(shown) if gap not in closed]


def checked(account: str, rows: Sequence[Row], stored: Sequence[Record]) -> Iterator[StatementRead | GapsClosed]:
    """Gives the record of a download, and that of any gaps which it fills."""
    if not (points := list(_points(rows))):
        return
    first, last = points[0], points[-1]
    breaks = [(a, b) for a, b in pairwise(points) if a.balance + b.moved != b.balance]
    gaps = [_gap(account, a.day, a.balance, b) for a, b in breaks[:MOST_GAPS]]
    balances, filled = {point.balance for point in points}, []
    for gap in open_gaps(stored):
        unbroken = not any(gap.since <= b.day and a.day <= gap.until for a, b in breaks)
        if gap.account == account and gap.before in balances and unbroken and last.balance != gap.before:
            filled.append(gap)
            if gap.after not in balances and last.day <= gap.until:
                rest = gap.missing - (last.balance - gap.before)
                gaps += [gap.model_copy(update={"since": last.day, "before": last.balance, "missing": rest})] * bool(
                    rest
                )
    earlier = [record for record in stored if isinstance(record, StatementRead) and record.account == account]
    joins = any(read.balance in balances or read.since <= first.day < read.until for read in earlier)
    if not (joins or filled) and (before := [read for read in earlier if read.until <= first.day]):
        latest = max(reversed(before), key=lambda one: one.until)
        gaps.insert(0, _gap(account, latest.until, latest.balance, first))
    yield StatementRead(account=account, since=first.day, until=last.day, balance=last.balance, gaps=tuple(gaps))
    if filled:
        yield GapsClosed(gaps=tuple(filled))


def described(gap: Gap) -> Text:
    way = Text("rose", "増えて") if gap.missing > 0 else Text("fell", "減って")
    return Text(
        f"between {gap.since} and {gap.until} the bank's balance {way.en} by {abs(gap.missing):,} yen that no row "
        "shows, so a credit may be missing; import a download that covers those days",
        f"{gap.since} から {gap.until} の間に、明細にない {abs(gap.missing):,} 円だけ残高が{way.ja}います。"
        "入金が抜けているおそれがあるため、この期間を含む明細を取り込んでください",
    )


def _points(rows: Sequence[Row]) -> Iterator[_Point]:
    """Gives the balance before the first row, and each that is stated. Some banks state only a day's last."""
    moved, begun = 0, False
    for row in rows:
        moved += row.amount
        if row.balance is not None:
            if not begun:
                yield _Point(rows[0].day, row.balance - moved, 0)
            yield _Point(row.day, row.balance, moved)
            moved, begun = 0, True


def _gap(account: str, since: date, before: int, to: _Point) -> Gap:
    missing = to.balance - to.moved - before
    return Gap(account=account, since=since, before=before, until=to.day, after=to.balance, missing=missing)
