"""One meter a site: a closing index opens the next contract, and a real reading makes good the last one's estimate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from domain.contract.checks.plausibility import LEAST_DIFFERENCE
from domain.contract.meters.periods import Period
from domain.contract.terms import read_on_the_first_day
from domain.contract.timeline import Timeline
from domain.problems import Refused
from domain.records.agreement import Applied
from domain.records.base import Fact
from domain.records.consequences import EstimateMadeGood, MeterHandedOver
from domain.records.supply import MeterExchanged, ReadingCorrected
from domain.reference import Reference
from domain.site.tenancy import HANDED_ON, Tenancy


@dataclass(slots=True)
class _Estimates:
    """The periods that were estimated since the meter last showed `real`, by contract."""

    real: int
    turn: int | None
    periods: dict[str, list[Period]] = field(default_factory=dict)

    def gas_to(self, index: int) -> int:
        return (index - self.real) % self.turn if self.turn else index - self.real

    def shared_out(self, total: int, *, later: int, source: str) -> Iterator[EstimateMadeGood]:
        """Shares the gas evenly among these periods and so many `later` ones. The last of all takes the remainder."""
        count = sum(map(len, self.periods.values()))
        share, done = total // (count + later), 0
        for contract, periods in self.periods.items():
            done += len(periods)
            index = self.real + (total if done == count + later else share * done)
            index = index % self.turn if self.turn else index
            yield EstimateMadeGood(
                contract=contract, date=periods[-1].closed, source=source, index=index, overshot=True
            )


def meter_consequences(site: Sequence[Tenancy], reference: Reference) -> list[Fact]:
    made_good: dict[str, EstimateMadeGood] = {}
    pairs = [(before, after) for before, after in pairwise(site) if _hands_over(before.timeline, after.timeline)]
    estimates, opens_at = None, dict[str, int]()
    for before, after in pairs:
        estimates = _estimates(before, estimates if before.contract.id in opens_at else None, opens_at)
        if follows := _was_copied(before, after):
            opens_at[after.contract.id] = _last_index(before.timeline)
        if estimates:
            found = _by_reading(estimates, before, after) if follows else _by_opening(estimates, before, after)
            made_good |= {record.contract: record for record in found}
            if before.contract.id in made_good:
                opens_at[after.contract.id], estimates = made_good[before.contract.id].index, None
    handovers = [_handover(before, after, made_good.get(before.contract.id), reference) for before, after in pairs]
    return [*handovers, *made_good.values()]


def _hands_over(before: Timeline, after: Timeline) -> bool:
    return bool(before.ended and before.ending and before.ending.date <= after.application.date)


def _handover(
    before: Tenancy, after: Tenancy, made_good: EstimateMadeGood | None, reference: Reference
) -> MeterHandedOver:
    index, opening = made_good.index if made_good else _last_index(before.timeline), _opening(after.timeline).index
    handover = MeterHandedOver(
        contract=after.contract.id,
        date=after.timeline.application.date,
        previous=before.contract.id,
        index=index,
        opening=opening,
        follows=_was_copied(before, after),
        beside=tuple(meter.number() or "" for meter in before.timeline.beside()),
    )
    if handover.follows and index != opening and not _followed_so_far(before, after):
        try:
            after.contract.without(lambda fact: isinstance(fact, HANDED_ON)).supposing([handover]).timeline(reference)
        except Refused:  # Its readings were accepted with no regard to its neighbour, and must not be refused now.
            return handover.model_copy(update={"follows": False})
    return handover


def _opening(timeline: Timeline) -> Applied | ReadingCorrected:
    application = timeline.application
    if read_on_the_first_day(application, timeline.periods):  # A correction then is that reading's.
        return application
    corrections = (
        correction
        for correction in reversed(timeline.meters[0].facts.of(ReadingCorrected))
        if correction.date == application.date
    )
    return next(corrections, application)


def _of_the_first_meter(timeline: Timeline) -> list[Period]:
    return [period.by_meter[0] for period in timeline.periods if period.opened >= timeline.application.date]


def _last_index(timeline: Timeline) -> int:
    return timeline.last_index()[1]


def _was_copied(before: Tenancy, after: Tenancy) -> bool:
    """Tells whether the opening index is the closing one, or was until that was corrected or voided."""
    opening, periods = _opening(after.timeline), before.timeline.periods
    if opening.index == _last_index(before.timeline) or _followed_so_far(before, after):
        return True
    if not periods or _last_index(before.timeline) != periods[-1].closing_index:
        return False
    stated = (record for _, record in before.contract.placed_facts() if not isinstance(record, HANDED_ON))
    that_day = [record for record in stated if record.date == periods[-1].closed]
    # An opening that was corrected on purpose is not sent back by an index that it has left behind.
    kind = ReadingCorrected if isinstance(opening, ReadingCorrected) else Fact
    return any(isinstance(record, kind) and getattr(record, "index", None) == opening.index for record in that_day)


def _followed_so_far(before: Tenancy, after: Tenancy) -> bool:
    same = before.contract.id, _opening(after.timeline).index
    return any(
        handover.follows and (handover.previous, handover.opening) == same
        for handover in after.contract.facts().of(MeterHandedOver)
    )


def _estimates(tenancy: Tenancy, earlier: _Estimates | None, opens_at: dict[str, int]) -> _Estimates | None:
    """Returns the estimates on which the contract ended.

    An exchange of the meter is a real reading, and ends the matter.
    """
    timeline, name = tenancy.timeline, tenancy.contract.id
    tail = list(takewhile(lambda period: period.estimated, reversed(_of_the_first_meter(timeline))))[::-1]
    exchanges = timeline.meters[0].exchanges
    if not tail or (exchanges and exchanges[-1].date >= tail[0].opened):
        return None
    from_the_start = len(tail) == len(_of_the_first_meter(timeline))
    if not (earlier and from_the_start):
        digits = timeline.meters[0].digits()
        real = opens_at.get(name, tail[0].opening_index) if from_the_start else tail[0].opening_index
        earlier = _Estimates(real, 10**digits if digits else None)
    earlier.periods[name] = tail
    return earlier


def _by_reading(estimates: _Estimates, before: Tenancy, after: Tenancy) -> list[EstimateMadeGood]:
    """Makes an estimate good from the successor's first reading.

    The successor opened at the estimate. If it is read no lower, its bills have the rest as usual.
    """
    exchange = after.timeline.meters[0].facts.first(MeterExchanged)
    so_far, found = estimates.gas_to(_last_index(before.timeline)), []
    for later, period in enumerate(_of_the_first_meter(after.timeline), 1):
        if exchange and exchange.date < period.closed:
            break
        if 0 <= (total := estimates.gas_to(period.closing_index)) < so_far:
            found = list(estimates.shared_out(total, later=later, source=after.contract.id))
        if not period.estimated:
            break
        so_far = total
    return found


def _by_opening(estimates: _Estimates, before: Tenancy, after: Tenancy) -> Iterator[EstimateMadeGood]:
    """Makes an estimate good from the successor's opening index.

    The successor's opening index was read, and so is the real one. One far from the estimate is only doubted.
    """
    opening, source = _opening(after.timeline).index, after.contract.id
    total, estimated = estimates.gas_to(opening), estimates.gas_to(_last_index(before.timeline))
    if 0 <= total < estimated:
        yield from estimates.shared_out(total, later=0, source=source)
    elif estimated < total <= 2 * estimated + LEAST_DIFFERENCE:
        day = before.timeline.periods[-1].closed
        yield EstimateMadeGood(contract=before.contract.id, date=day, source=source, index=opening)
