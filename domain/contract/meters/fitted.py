"""The meters of a contract: the first, and any beside it. Each has its own readings, corrections and exchanges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.contract.facts import Facts, by_date
from domain.problems import Problem, problem
from domain.records.agreement import Applied, DetailsChanged
from domain.records.billing.documents import as_numbered
from domain.records.supply import MeterAdded, MeterExchanged, MeterRead, MeterRemoved, ReadingCorrected

Naming = MeterRead | ReadingCorrected | MeterExchanged | MeterRemoved | DetailsChanged
"""The records that name their meter. One that names none means the first."""


def meter_key(number: str) -> str:
    """Returns what is left of a meter's number without its width, its case and the zeros that a sheet may drop."""
    return as_numbered(number).lstrip("0")


@dataclass(slots=True, eq=False)
class Fitted:
    """One place on the pipe, through every exchange of its meter. It answers to each number that it has had."""

    opening: Applied | MeterAdded
    facts: Facts
    last_read: tuple[date, int] = field(default=(date.min, 0))
    """The day and the index with which its next period opens."""

    @property
    def exchanges(self) -> Sequence[MeterExchanged]:
        return self.facts.of(MeterExchanged)

    @property
    def removed(self) -> MeterRemoved | None:
        return self.facts.first(MeterRemoved)

    def numbers(self, day: date = date.max) -> list[str]:
        """Returns those that it has had by that day, the present one last."""
        stated = (
            change.new_meter if isinstance(change, MeterExchanged) else change.meter
            for change in self._changes()
            if change.date <= day
        )
        return [number for number in (self.opening.meter, *stated) if number]

    def number(self, day: date = date.max) -> str | None:
        return next(reversed(self.numbers(day)), None)

    def digits(self, day: date = date.max) -> int | None:
        """Returns those of the meter that is read on that day."""
        later = (exchange.meter_digits for exchange in reversed(self.exchanges) if exchange.date < day)
        return next(filter(None, later), self.opening.meter_digits)

    @property
    def expiry(self) -> str | None:
        """検定満期: the month in which the meter's verification ends.

        An exchange ends the old meter's, also if it does not state the new one's.
        """
        stated = [change for change in self._changes() if change.meter_expiry or isinstance(change, MeterExchanged)]
        return (stated[-1] if stated else self.opening).meter_expiry

    def last_index(self) -> tuple[date, int]:
        """Returns the day of its last reading, and the index from which it counts: a new meter's, if exchanged."""
        day, index = self.last_read
        return day, next((exchange.new_index for exchange in reversed(self.exchanges) if exchange.date >= day), index)

    def _changes(self) -> list[MeterExchanged | DetailsChanged]:
        return sorted([*self.exchanges, *self.facts.of(DetailsChanged)], key=by_date)


def fitted(application: Applied, facts: Facts) -> list[Fitted]:
    """Returns the first meter, and then the further ones. A record that names none of those is the first one's."""
    if not (added := facts.of(MeterAdded)):
        return [Fitted(application, facts)]
    places = {meter_key(one.meter): place for place, one in enumerate(added, 1)}
    for exchange in facts.of(MeterExchanged):
        if exchange.meter and exchange.new_meter and (place := places.get(meter_key(exchange.meter))):
            places[meter_key(exchange.new_meter)] = place
    own: list[list[Naming]] = [[] for _ in range(len(added) + 1)]
    for record in (fact for fact in facts if isinstance(fact, Naming)):
        own[places.get(meter_key(record.meter), 0) if record.meter else 0].append(record)
    openings: list[Applied | MeterAdded] = [application, *added]
    return [Fitted(opening, Facts(records)) for opening, records in zip(openings, own, strict=True)]


def named_meter(meters: Sequence[Fitted], number: str | None) -> Fitted:
    return next(
        (meter for meter in meters[1:] if number and meter_key(number) in map(meter_key, meter.numbers())), meters[0]
    )


def meter_contradictions(meters: Sequence[Fitted]) -> Iterator[Problem]:
    first, *beside = meters
    for stray in first.facts.of(MeterRemoved):
        en = f"{stray.meter} is no further meter; the first meter goes only with a cancellation or an exchange"
        ja = f"{stray.meter} は増設メーターではありません。1 台目は解約かメーター取替で記録してください"
        yield problem(stray, en, ja, field="meter")
    seen = {meter_key(number) for number in first.numbers()} if beside else set()
    for meter in beside:
        if (own := {meter_key(number) for number in meter.numbers()}) & seen:
            en, ja = "the contract already has a meter of that number", "同じ番号のメーターがこの契約にあります"
            yield problem(meter.opening, en, ja, field="meter")
        seen |= own
        fitted_on, removed = meter.opening.date, meter.removed
        for record in meter.facts:
            late = removed and record is not removed and (record.date > removed.date or type(record) is MeterRemoved)
            if late or record.date < fitted_on:
                en = f"meter {meter.number()} is not in place on {record.date}"
                ja = f"{record.date} にメーター {meter.number()} は設置されていません"
                yield problem(record, en, ja, removed if removed and late else meter.opening, field="date")
    for meter in meters:
        days: dict[date, MeterExchanged] = {}
        for exchange in meter.exchanges:
            if (earlier := days.setdefault(exchange.date, exchange)) is not exchange:
                en = f"is already recorded, dated {earlier.date}; void that record first"
                yield problem(exchange, en, f"{earlier.date} 付で記録済みです。先に取り消してください", earlier)


def unknown_meters(meters: Sequence[Fitted]) -> Iterator[Problem]:
    """Objects to a number that is none of the contract's. A lone meter whose number is not on record takes any."""
    first = meters[0]
    for kind in (MeterRead, ReadingCorrected, MeterExchanged):
        for record in (observation for observation in first.facts.of(kind) if vars(observation)["meter"]):
            named, there = vars(record)["meter"], [meter for meter in meters if meter.opening.date <= record.date]
            known = [number for meter in there if (number := meter.number(record.date))]
            if known and meter_key(named) not in map(meter_key, first.numbers()):
                en = f"{named} is not this contract's meter ({', '.join(known)}); check the row, or record the exchange"
                ja = (
                    f"{named} はこの契約のメーター（{'、'.join(known)}）ではありません。"
                    "行を確認するか、取替を記録してください"
                )
                yield problem(record, en, ja, field="meter")
