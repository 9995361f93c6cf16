"""次期契約流量の下限: a peak above the tolerance is the least flow of next year's term."""

from collections.abc import Sequence
from dataclasses import dataclass

from domain.money import round_up
from domain.months import Month
from domain.records.supply import PeakRecorded
from domain.tariffs.edition import Edition


@dataclass(frozen=True, slots=True)
class Peak:
    record: PeakRecorded
    cycle: Month
    in_season: bool
    max_flow: int
    """The contracted flow on its day."""


def tolerated_flow(edition: Edition, max_flow: int) -> int | None:
    """Returns the highest peak that does not count."""
    return round_up(max_flow * edition.overage.tolerance) if edition.overage else None


def counts(edition: Edition, peak: Peak) -> bool:
    return peak.record.flow > (tolerated_flow(edition, peak.max_flow) or peak.record.flow)


def floor_of(edition: Edition, peaks: Sequence[Peak]) -> Peak | None:
    """Returns the highest peak that counts."""
    if not edition.floor:
        return None
    counting = [peak for peak in peaks if counts(edition, peak) and (edition.floor.any_month or peak.in_season)]
    return max(counting, key=lambda peak: peak.record.flow, default=None)
