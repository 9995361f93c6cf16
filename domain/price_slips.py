"""Prices that are far from their neighbours. Each draws a warning, and holds the bills that rest on it."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, cast

from domain.money import figure
from domain.months import Month, month_of, month_text, parse_month
from domain.problems import Problem, problem
from domain.records.base import BY_AN_UPGRADE, Record
from domain.records.labels import RECORD_LABELS
from domain.records.reference_data import EditionPublished, FuelPrices, GeneralRates, Subsidy, UnitAdjustment
from domain.reference import FUELS, Reference
from domain.tariffs.edition import Edition
from domain.tariffs.prices import BlockPrice
from domain.text import Text

FAR = 2
"""Times as much, or as little."""
FAR_ACROSS_A_GAP = 6
"""For fuel. LNG has moved by 4.8 times in two years, and a lost digit moves it by ten."""
FAR_FOR_A_SUBSIDY, HIGHEST_SUBSIDY = 7, 60
"""Subsidies have run from 5 to 30 yen."""
ADJUSTMENT_A_MONTH = 30
"""Yen, for up to five months. Published ones have moved by about 10 in a month, and by 105 in two years."""
BLOCKS_APART = Decimal("0.03")
"""Real tables meet within 1.3%."""


class Doubt(NamedTuple):
    field: str
    reason: Text
    holds: bool
    """What a release without this check accepted holds nothing."""


class _Figure(NamedTuple):
    series: Hashable
    month: Month
    value: Decimal
    record: Record
    field: str


def doubts(reference: Reference) -> Mapping[int, Doubt]:
    """Returns the doubts about the prices that stand, by each record's `id`."""
    if "doubts" not in reference.memo:
        reference.memo["doubts"] = dict(_doubts(reference))
    return cast(dict[int, Doubt], reference.memo["doubts"])


def price_slips(reference: Reference, new: Sequence[Record]) -> list[Problem]:
    """Warns of the new prices that look like slips. `reference` includes the new records."""
    found = doubts(reference) if new else {}
    return [
        problem(
            record, f"{d.reason.en}; its bills are held", f"{d.reason.ja}。これを使う請求は保留します", field=d.field
        )
        for record in new
        if (d := found.get(id(record)))
    ]


def holding(reference: Reference, used: Iterable[Record | None]) -> Text | None:
    found = doubts(reference)
    return next((found[id(record)].reason for record in used if id(record) in found and found[id(record)].holds), None)


def _doubts(reference: Reference) -> Iterator[tuple[int, Doubt]]:
    """Compares each figure with the sound ones before it. So a slip casts no doubt on its neighbours."""
    figures = [one for record in reference.records for one in _figures(record)]
    standing = {(one.series, one.month): one for one in figures}
    first = {(one.series, one.month): one for one in reversed(figures)}
    unchecked = {id(event.record) for event in reference.events if not event.door}
    sound: dict[Hashable, list[_Figure]] = defaultdict(list)
    for one in (one for one in figures if standing[one.series, one.month] is one):
        known = sound[one.series]
        at = bisect(known, one.month, key=lambda other: other.month)
        beside = known[max(at - 1, 0) : at + 1] or [first[one.series, one.month]]
        if reason := next(filter(None, (_far(one, other) for other in beside)), None):
            yield id(one.record), Doubt(one.field, reason, id(one.record) not in unchecked)
        else:
            known.insert(at, one)
    upgraded = min((e.position for e in reference.events if e.record.note == BY_AN_UPGRADE), default=0)
    stood = {id(event.record) for event in reference.events if event.position < upgraded}
    for published in (one for dated in reference.editions.values() for one in dated.values()):
        if reason := next(_broken_blocks(published.edition), None):
            yield id(published), Doubt("price", reason, id(published) not in unchecked | stood)


def _broken_blocks(edition: Edition) -> Iterator[Text]:
    """Finds neighbouring blocks that do not meet. Two blocks cost nearly the same at the usage where they meet."""
    for table, _, blocks in edition.price.all_blocks() if isinstance(edition.price, BlockPrice) else ():
        for lower, upper in pairwise(blocks):
            at = lower.up_to or 0
            below, above = (block.basic + block.unit * at for block in (lower, upper))
            if at and abs(below - above) > min(below, above) * BLOCKS_APART:
                costs = f"{below:,.0f} / {above:,.0f}"
                yield Text(
                    f"{edition.tariff}: two blocks of table {table} do not meet at {at:,} m³ ({costs} yen)",
                    f"{edition.tariff}: 料金表 {table} の区分が {at:,} m³ でつながりません（{costs} 円）",
                )


def _far(one: _Figure, other: _Figure) -> Text | None:
    subsidy, gap = one.record.type == "subsidy", one.record.type == "fuel_prices" and abs(one.month - other.month) > 1
    factor = FAR_FOR_A_SUBSIDY if subsidy else FAR_ACROSS_A_GAP if gap else FAR
    if subsidy and one.value > HIGHEST_SUBSIDY:
        beside = Text("any subsidy so far", "過去の支援")
    elif _apart(one, other, factor):
        then, was = month_text(other.month), figure(other.value)
        beside = Text(f"{was} for {then}", f"{then} の {was} ")
    else:
        return None
    month, value, name = month_text(one.month), figure(one.value), RECORD_LABELS[one.record.type]
    return Text(
        f"{name.en.lower()} for {month}: {one.field}, {value}, is far from {beside.en}",
        f"{month} の{name.ja} ({one.field}) {value} が、{beside.ja}と大きく異なります",
    )


def _apart(one: _Figure, other: _Figure, factor: int) -> bool:
    if isinstance(one.record, UnitAdjustment):
        return abs(one.value - other.value) > ADJUSTMENT_A_MONTH * min(abs(one.month - other.month) or 1, 5)
    return max(one.value, other.value) > min(one.value, other.value) * factor


def _figures(record: Record) -> Iterator[_Figure]:
    match record:
        case FuelPrices():
            owner, month, data = "", parse_month(record.window_end), record.model_dump(include={*map(str, FUELS)})
        case Subsidy():
            owner, month, data = str(record.tariffs), parse_month(record.month), {"per_m3": record.per_m3}
        case UnitAdjustment():  # The one figure that may be zero or less.
            yield _Figure((record.type, record.tariff), parse_month(record.month), record.per_m3, record, "per_m3")
            return
        case GeneralRates():
            owner, month, data = record.supplier, month_of(record.date), record.model_dump(include={"blocks"})
        case EditionPublished(edition=edition):
            owner, month, data = (
                edition.tariff,
                month_of(edition.date),
                edition.model_dump(include={"price", "discounts"}),
            )
            data["fuel"] = {name: getattr(edition.fuel, name, None) for name in ("base_price", "per_100_yen")}
        case _:
            return
    for field, value in _numbers(data, ""):
        yield _Figure((record.type, owner, field), month, value, record, field)


def _numbers(data: object, path: str) -> Iterator[tuple[str, Decimal]]:
    """Gives each figure of a record with its name.

    A block goes by its upper limit, so that one more block does not shift the others.
    """
    if isinstance(data, dict):
        for name, value in data.items():
            yield from _numbers(value, f"{path}.{name}".lstrip("."))
    elif isinstance(data, list | tuple):
        for block in (one for one in data if isinstance(one, dict) and "up_to" in one):
            yield from _numbers(block, f"{path}[{block['up_to'] or ''}]")
    elif isinstance(data, Decimal | int) and not isinstance(data, bool) and data > 0:
        yield path, Decimal(data)
