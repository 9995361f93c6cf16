"""Checks a sheet's 前回指針 and 使用量 against its 今回指針, and against the ledger."""

from collections.abc import Iterator, Sequence

from domain.contract.meters.periods import Period
from domain.contract.timeline import Timeline
from domain.problems import Problem, doubt
from domain.records.base import Record
from domain.records.supply import MeterExchanged, MeterRead
from domain.text import Text


def disagreement(period: Period) -> Text | None:
    """Returns how the sheet of the period's reading differs from the ledger. That holds its bill."""
    return next(filter(None, map(_disagreement, period.by_meter)), None)


def _disagreement(period: Period) -> Text | None:
    if not (reading := _closing_reading(period)):
        return None
    previous, usage = reading.previous_index, reading.usage
    if previous is not None and previous not in _starts(period):
        ours = f"{period.opening_index:,} ({period.opened})"
        return Text(
            f"the sheet's previous index is {previous:,}, but the ledger's is {ours}",
            f"表の前回指針 {previous:,} が台帳の {ours} と異なります",
        )
    as_read = period.closing_index == reading.index and period.resettled_from is None
    if as_read and usage not in (None, period.usage):
        span = f"{period.opening_index:,} → {reading.index:,}"
        return Text(
            f"the sheet's usage is {usage:,} m³, but the ledger makes it {period.usage:,} ({span})",
            f"表の使用量 {usage:,} m³ が台帳の計算 {period.usage:,} m³（{span}）と異なります",
        )
    return None


def self_contradictions(timeline: Timeline, new: Sequence[Record]) -> Iterator[Problem]:
    """Gives a doubt for each new reading whose row does not add up."""
    for reading in new:
        if type(reading) is MeterRead and reading.previous_index is not None:
            for period in (part for whole in timeline.periods for part in whole.by_meter):
                if period.closed == reading.date and _closing_reading(period) is reading:
                    yield from _contradiction(reading, period, reading.previous_index)


def _closing_reading(period: Period) -> MeterRead | None:
    return next((fact for fact in period.facts[1:] if type(fact) is MeterRead), None)


def _starts(period: Period) -> list[int]:
    """Returns the indexes from which a sheet may have counted.

    After an exchange, a sheet may count from the new meter's first index.
    """
    return [period.opening_index, *(fact.new_index for fact in period.facts if isinstance(fact, MeterExchanged))]


def _contradiction(reading: MeterRead, period: Period, previous: int) -> Iterator[Problem]:
    index, usage = reading.index, reading.usage
    exchanges = [fact for fact in period.facts if isinstance(fact, MeterExchanged)]
    moved = {
        index - previous,
        index - previous + sum(exchange.old_index - exchange.new_index for exchange in exchanges),
    }
    if period.turn:
        moved |= {gas % period.turn for gas in moved}
    if previous in _starts(period):  # As after an estimate that overshot, whose gas is shared out.
        moved |= {period.usage, max(index - previous, 0)} if period.resettled_from is not None else {period.usage}
    if usage is None and max(moved) < 0:
        en = f"the index, {index:,}, is below the row's previous index, {previous:,}"
        yield doubt(reading, en, f"今回指針 {index:,} が同じ行の前回指針 {previous:,} より小さい値です")
    elif usage is not None and usage not in moved:
        possible = [gas for gas in moved if gas >= 0] if exchanges or period.turn else []
        makes = min(possible, default=index - previous, key=lambda gas: abs(gas - period.usage))
        en = f"the row contradicts itself: from {previous:,} to {index:,} is {makes:,} m³, but its usage is {usage:,}"
        ja = (
            f"前回指針 {previous:,} から今回指針 {index:,} までは {makes:,} m³ ですが、使用量は {usage:,} m³ とあります"
        )
        yield doubt(reading, en, ja)
