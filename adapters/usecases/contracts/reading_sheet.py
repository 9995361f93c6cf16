"""The meter readers' sheet: the contracts that a month has yet to read. Filled in, it is imported as it is."""

from functools import partial
from operator import itemgetter

from adapters.files.sheet_output import Cell, Sheet
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from domain.contract.meters.fitted import Fitted
from domain.contract.meters.schedule import is_on, next_reading
from domain.contract.timeline import Timeline
from domain.finding import natural
from domain.months import Month, cycle_named, last_day, month_of, month_text
from domain.problems import NotFound
from domain.records.billing.documents import as_numbered
from domain.records.supply import MeterRead
from domain.reference import Reference
from domain.text import Language, Text

_TITLE = Text("Meter readings", "検針票")
_COLUMNS = Text(
    "Contract,Customer,Address,Previous reading date,Previous index,Reading day,Index,Reading type,Note,"
    "Meter number,Route,Walking order,Planned reading day,Cycle",
    "契約番号,お客さま名,住所,前回検針日,前回指針,検針日,今回指針,"
    "検針区分,備考,メーター番号,検針ルート,検針順,検針予定日,検針月",
)
_Stop = tuple[tuple[bool, str, bool, int], list[Cell]]
"""A row, after its place on the readers' rounds."""


def reading_sheet(office: Office, month: Month | None, language: Language, route: str | None = None) -> Sheet:
    """Returns a row for each meter, by route and walking order. It is for this month, unless another is given."""
    month = month_of(office.today) if month is None else month
    check_route(office, route)
    stops = [
        stop
        for partition in over_portfolio(office, partial(_stops, month=month, route=route), _TITLE)
        for stop in partition
    ]
    rows = (row for _, row in sorted(stops, key=itemgetter(0)))
    return Sheet(f"{_TITLE(language)} {month_text(month)}", _COLUMNS(language).split(","), rows)


def check_route(office: Office, route: str | None) -> None:
    """Refuses a route that no contract is on.

    A route that was mistyped must not look like one with nothing left to read.
    """
    with office.store.reading() as log:
        if route and not log.linked("route", [as_numbered(route)]):
            raise NotFound.because(
                f"no contract is on route {route}", f"検針ルート {route} の契約はありません", field="route"
            )


def _stops(partition: Partition, *, month: Month, route: str | None) -> list[_Stop]:
    stops, day = list[_Stop](), last_day(month)
    for timeline in filter(None, (contract.best_timeline(partition.reference) for contract in partition.resumed())):
        if not is_on(timeline, route, day):
            continue
        own, order = timeline.detail_on("route", day), timeline.detail_on("route_order", day)
        who = timeline.application.contract, timeline.customer_on(day), timeline.address_on(day)
        planned = partition.reference.reading_days(own).get(month)
        where = own, order, planned, month_text(month) if planned else None
        place = not own, natural(as_numbered(own or "")), order is None, order or 0
        for meter in _unread(timeline, month, partition.reference):
            stops.append((place, [*who, *meter.last_index(), *[None] * 4, meter.number(), *where]))
    return stops


def _unread(timeline: Timeline, month: Month, reference: Reference) -> list[Fitted]:
    if timeline.ended or timeline.cut_off or (timeline.ending and month_of(timeline.ending.date) < month):
        return []
    if any(period.cycle >= month and not period.cut_short for period in timeline.recent_periods()):
        waiting = (part for period in timeline.periods if period.cycle == month for part in period.parts)
        return [part.meter for part in waiting if part.gap and part.meter]
    coming = next_reading(timeline)
    if month_of(timeline.application.date) > month or (
        month in reference.reading_days(coming.route) and coming.expected(reference)[0] > month
    ):
        return []
    beside = timeline.beside(last_day(month))
    return [
        timeline.meters[0],
        *(meter for meter in beside if all(cycle_named(r.month, r.date) < month for r in meter.facts.of(MeterRead))),
    ]
