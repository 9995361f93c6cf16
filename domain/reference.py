"""Reference data as known at one position: editions, fuel prices, general rates, subsidies, issuers and settings."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from domain.events import Event
from domain.months import Month, cycle_named, month_text, parse_month
from domain.problems import NotFound
from domain.records.base import Fuel, Record
from domain.records.billing.documents import as_numbered
from domain.records.office_details import Accounts, Collector, SlipAgent
from domain.records.reference_data import (
    AgentSet,
    ChartSet,
    CollectorSet,
    EditionPublished,
    FuelPrices,
    GeneralRates,
    Issuer,
    ReadingDay,
    ReferenceData,
    Setting,
    Subsidy,
    UnitAdjustment,
    Withdrawn,
)
from domain.tariffs.edition import Edition
from domain.text import Text

FUELS: tuple[Fuel, ...] = get_args(Fuel)
_MOST_VARIANTS = 256
Dated = TypeVar("Dated")


class Reference:
    """`supposed` records count as if they had been recorded after the events."""

    def __init__(self, events: Sequence[Event] = (), supposed: Sequence[Record] = ()) -> None:
        self.events, self.supposed = events, supposed
        self.records: list[ReferenceData] = []
        self.editions: dict[str, dict[dt.date, EditionPublished]] = {}
        self.fuel: dict[tuple[Month, Fuel], FuelPrices] = {}
        self.adjustments: dict[tuple[str, Month], UnitAdjustment] = {}
        self.general_rates: dict[str, dict[dt.date, GeneralRates]] = {}
        self.issuers: dict[str, dict[dt.date, Issuer]] = {}
        self.subsidies: dict[Month, list[Subsidy]] = {}
        self.settings: dict[str, Setting] = {}
        self.collectors: dict[str, Collector] = {}
        self.agents: dict[str, SlipAgent] = {}
        self.routes: dict[str, dict[Month, ReadingDay]] = {}
        self.chart = Accounts()
        self.memo: dict[Hashable, Any] = {}
        """Figures that projections derive from this data alone, kept so that each tariff-month is priced once."""
        self._variants: dict[Hashable, Reference] = {}
        every = [*(event.record for event in events), *supposed]
        gone = {record.event for record in every if isinstance(record, Withdrawn)}
        for record in (*(event.record for event in events if event.position not in gone), *supposed):
            if isinstance(record, ReferenceData):
                self.apply(record)

    @property
    def version(self) -> int:
        """How many events its stream has, once the supposed records are stored."""
        return len(self.events) + len(self.supposed)

    def at(self, position: int) -> "Reference":
        known = [event for event in self.events if event.position <= position]
        if len(known) == len(self.events) and not self.supposed:
            return self
        return self.derived(("at", len(known)), lambda: Reference(known))

    def derived(self, key: Hashable, make: Callable[[], "Reference"]) -> "Reference":
        """Returns a variant of this one, kept for the next caller.

        A server makes many, so they are let go now and then.
        """
        if (found := self._variants.get(key)) is None:
            if len(self._variants) >= _MOST_VARIANTS:
                self._variants.clear()
            found = self._variants[key] = make()
        return found

    def supposing(self, records: Iterable[Record]) -> "Reference":
        more = list(records)
        return Reference(self.events, [*self.supposed, *more]) if more else self

    def edition_on(self, tariff: str, day: dt.date) -> Edition | None:
        published = _in_force(self.editions.get(tariff), day)
        return published.edition if published else None

    def edition_near(self, tariff: str, day: dt.date) -> Edition:
        """Returns the edition in force or, before the first, the first. It shapes a contract but prices nothing."""
        if tariff not in self.editions:
            names = ", ".join(sorted(self.editions))
            raise NotFound.because(
                f"{tariff} is no known tariff; there are {names}",
                f"約款 {tariff} は登録されていません（登録済み: {names}）",
                field="tariff",
            )
        return self.edition_on(tariff, day) or next(iter(self.editions[tariff].values())).edition

    def general_rates_on(self, supplier: str, day: dt.date) -> GeneralRates | None:
        return _in_force(self.general_rates.get(supplier), day)

    def issuer_on(self, supplier: str, day: dt.date) -> Issuer | None:
        return _in_force(self.issuers.get(supplier), day)

    def prefix_on(self, supplier: str, day: dt.date) -> str:
        """Returns the prefix of the numbers of that day's documents."""
        chosen = [
            issuer.prefix for since, issuer in self.issuers.get(supplier, {}).items() if issuer.prefix and since <= day
        ]
        return chosen[-1] if chosen else supplier.upper()

    def notices_since(self, supplier: str) -> dt.date:
        """Returns the day from which statutory papers are due here: that of its first retail registration number."""
        return min(
            (issuer.date for issuer in self.issuers.get(supplier, {}).values() if issuer.retail_number),
            default=dt.date.max,
        )

    def subsidy(self, month: Month, tariff: str) -> Subsidy | None:
        for subsidy in reversed(self.subsidies.get(month, ())):
            if subsidy.tariffs is None or tariff in subsidy.tariffs:
                return subsidy
        return None

    def reading_days(self, route: str | None) -> dict[Month, dt.date]:
        """Returns a route's calendar, by cycle and in order."""
        days = self.routes.get(as_numbered(route), {}) if route else {}
        return {cycle: days[cycle].date for cycle in sorted(days)}

    def setting(self, name: str) -> int | None:
        return self.settings[name].value if name in self.settings else None

    def suppliers(self) -> dict[str, Text]:
        editions = (published.edition for dated in self.editions.values() for published in dated.values())
        return {edition.supplier: edition.supplier_name for edition in editions}

    def current(self) -> Iterator[Record]:
        """Gives the figures that stand, without those that they corrected."""
        for dated in self.editions.values():
            for published in dated.values():
                yield published.model_copy(update={"edition": published.edition.model_copy(update={"corrects": True})})
        windows: dict[Month, dict[str, Any]] = defaultdict(dict)
        for (window, fuel), prices in self.fuel.items():
            windows[window] |= {fuel: getattr(prices, fuel), "note": prices.note, "reference": prices.reference}
        yield from (FuelPrices(window_end=month_text(window), **fields) for window, fields in sorted(windows.items()))
        yield from (adjustment.model_copy(update={"corrects": False}) for adjustment in self.adjustments.values())
        shelves: list[Mapping[Any, Record]] = [
            *self.general_rates.values(),
            *self.issuers.values(),
            *self.routes.values(),
        ]
        for by_date in shelves:
            yield from (record.model_copy(update={"corrects": False}) for record in by_date.values())
        for subsidies in self.subsidies.values():
            yield from (subsidy.model_copy(update={"corrects": n > 0}) for n, subsidy in enumerate(subsidies))
        yield from self.settings.values()
        yield from (
            CollectorSet(supplier=supplier, collector=collector) for supplier, collector in self.collectors.items()
        )
        yield from (AgentSet(supplier=supplier, agent=agent) for supplier, agent in self.agents.items())
        if self.chart != Accounts():
            yield ChartSet(chart=self.chart)

    def replaced_by(self, record: Record) -> Record | None:
        """Returns what stands now where the record would. An edition is too deep to compare, and gives None."""
        match record:
            case Issuer():
                return self.issuer_on(record.supplier, record.date)
            case GeneralRates():
                return self.general_rates_on(record.supplier, record.date)
            case FuelPrices() if record.corrects:
                known = {fuel: self.fuel.get((parse_month(record.window_end), fuel)) for fuel in FUELS}
                return record.model_copy(update={fuel: getattr(one, fuel, None) for fuel, one in known.items()})
            case Subsidy():
                same = (
                    subsidy
                    for subsidy in self.subsidies.get(parse_month(record.month), ())
                    if subsidy.tariffs == record.tariffs
                )
                return next(reversed([*same]), None)
            case UnitAdjustment():
                return self.adjustments.get((record.tariff, parse_month(record.month)))
            case ReadingDay():
                return self.routes.get(as_numbered(record.route), {}).get(cycle_named(record.month, record.date))
            case Setting():
                return self.settings.get(record.setting) or Setting(setting=record.setting)
            case CollectorSet() if record.supplier in self.collectors:
                return CollectorSet(supplier=record.supplier, collector=self.collectors[record.supplier])
            case AgentSet() if record.supplier in self.agents:
                return AgentSet(supplier=record.supplier, agent=self.agents[record.supplier])
            case ChartSet():
                return ChartSet(chart=self.chart)
        return None

    def apply(self, record: ReferenceData) -> None:
        """Changes it in place. That is only for whoever is still building it, since others keep what they derive."""
        self.records.append(record)
        match record:
            case EditionPublished(edition=edition):
                _file(self.editions, edition.tariff, edition.date, record)
            case UnitAdjustment():
                self.adjustments[record.tariff, parse_month(record.month)] = record
            case GeneralRates():
                _file(self.general_rates, record.supplier, record.date, record)
            case Issuer():
                _file(self.issuers, record.supplier, record.date, record)
            case Subsidy():
                self.subsidies.setdefault(parse_month(record.month), []).append(record)
            case ReadingDay():
                self.routes.setdefault(as_numbered(record.route), {})[cycle_named(record.month, record.date)] = record
            case Setting():
                self.settings[record.setting] = record
            case CollectorSet(collector=collector):
                self.collectors.pop(record.supplier, None)
                self.collectors |= {record.supplier: collector} if collector else {}
            case AgentSet(agent=agent):
                self.agents.pop(record.supplier, None)
                self.agents |= {record.supplier: agent} if agent else {}
            case ChartSet():
                self.chart = record.chart
            case FuelPrices():
                window = parse_month(record.window_end)
                self.fuel.update({(window, fuel): record for fuel in FUELS if getattr(record, fuel) is not None})


def _file(shelves: dict[str, dict[dt.date, Dated]], owner: str, day: dt.date, item: Dated) -> None:
    shelves[owner] = dict(sorted({**shelves.get(owner, {}), day: item}.items()))


def _in_force(dated: dict[dt.date, Dated] | None, day: dt.date) -> Dated | None:
    for since in reversed(dated or ()):
        if since <= day:
            return dated[since] if dated else None
    return None
