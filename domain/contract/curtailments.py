"""緊急調整: which curtailments count, and in which cycles."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from domain.contract.facts import Facts
from domain.contract.meters.periods import Period
from domain.contract.terms import Spell, cycle_of
from domain.money import round_up
from domain.records.supply import Curtailed


def counted(facts: Facts) -> list[Curtailed]:
    """Returns the curtailments that count. An order counts until its day's reduction has been measured."""
    every = facts.of(Curtailed)
    measured = {curtailment.date for curtailment in every if not curtailment.ordered}
    return [
        curtailment
        for curtailment in every
        if curtailment.average_reduction and not (curtailment.ordered and curtailment.date in measured)
    ]


def last_day_of(curtailed: Curtailed) -> date:
    """Returns the day on which a curtailment ends. Its hours count from the start of its day."""
    return curtailed.date + timedelta(days=round_up(curtailed.hours / 24) - 1)


def spells(records: Iterable[Curtailed], start: date, periods: Sequence[Period]) -> Iterator[Spell]:
    """Gives each curtailment's hours by period.

    A curtailment counts in the period in which it began. One that is longer is shared out by the calendar.
    """
    for record in records:
        later = [period for period in periods if period.last_day >= record.date and not period.gap]
        if not later or record.hours <= 24 * later[0].days:
            yield Spell(cycle_of(record.date, start, periods), record, record.hours)
            continue
        left = record.hours
        for period in later:
            days = min((period.last_day - record.date).days + 1, period.days)
            if hours := min(left, Decimal(24 * days)):
                yield Spell(period.cycle, record, hours)
            left -= hours
