"""Each period's peak, from a load meter's hours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from adapters.files.sheets.meters.hour_stamps import Stamps
from adapters.files.sheets.meters.load_meter import Series
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out
from adapters.usecases.recording.outcome import Outcome
from domain.contract.aggregate import Contract
from domain.contract.facts import PlacedFact, apply_voids
from domain.contract.meters.periods import Period
from domain.events import Decision
from domain.problems import Place, Problem, Refused
from domain.records.payments import Voided
from domain.records.supply import PeakRecorded
from domain.reference import Reference
from domain.text import Text

REFERENCE = "load-meter"
"""Marks the peaks that came from hours, which alone a later file may replace."""


class _Hour(NamedTuple):
    flow: int
    place: Place


def record_peaks(office: Office, series: Sequence[Series], *, dry_run: bool = False) -> Outcome:
    return carry_out(office, Handed.planned(*plan_peaks(office, series)), dry_run=dry_run)


def plan_peaks(office: Office, series: Sequence[Series]) -> tuple[Decision, dict[str, int]]:
    """Works out the peaks to record.

    Only a period that a reading has closed has a peak, so a growing file may be given again and again.
    """
    by_contract, plan, versions = defaultdict(list), Decision(), {}
    for one in series:
        by_contract[one.contract].append(one)
    with office.store.reading() as log:
        reference = log.reference()
        for contract in log.contracts(list(by_contract)):
            _plan(plan, contract, reference, by_contract[contract.id])
            versions[contract.id] = contract.version
    return plan, versions


def _plan(plan: Decision, contract: Contract, reference: Reference, series: list[Series]) -> None:
    def problem(en: str, ja: str, place: Place | None = None) -> Problem:
        return Problem(Text(en, ja), contract=contract.id, place=place or Place(series[0].file))

    if not (timeline := contract.timeline(reference)):
        raise Refused(problem("there is no such contract", "この契約番号の契約はありません"))
    periods = [period for period in timeline.periods if not period.gap]
    hours = _hours(series, "start")
    if not all(one.stamps for one in series) and _peaks(hours, periods) != _peaks(_hours(series, "end"), periods):
        en = "a peak's day depends on whether a time names the start or the end of its hour; say which (--stamps)"
        ja = "時刻が1時間の始まりか終わりかでピークの日が変わります。時刻の意味 (--stamps start|end) を指定してください"
        raise Refused(problem(en, ja))
    standing, voided = apply_voids(contract.placed_facts())
    for period, (day, flow) in _with_peaks(hours, periods):
        within = [hour for hour in _span(period) if hour in hours]
        place = next(hours[hour].place for hour in within if hours[hour].flow == flow)
        peak = PeakRecorded(contract=contract.id, date=day, flow=flow, reference=REFERENCE)
        doubts = [*_gaps(period, len(within)), *_reconcile(plan, peak, period, standing, list(voided.values()))]
        plan.warnings += [problem(doubt.en, doubt.ja, place) for doubt in doubts]
    if outside := hours.keys() - {hour for period in periods for hour in _span(period)}:
        count, first, last = len(outside), _day(min(outside)), _day(max(outside))
        en = f"{count:,} hours from {first} to {last} lie in no closed period; give them again after the next reading"
        ja = f"{first}〜{last} の {count:,} 時間は締まった期間の外です。次の検針の後にもう一度取り込んでください"
        plan.warnings.append(problem(en, ja, hours[min(outside)].place))


def _hours(series: list[Series], assumed: Stamps) -> dict[int, _Hour]:
    """Returns the flows by each hour's start. Flows are whole, as the contracted flow is."""
    hours: dict[int, _Hour] = {}
    for one in series:
        shift = (one.stamps or assumed) == "end"
        for stamp, sample in one.samples.items():
            hour = _Hour(int(sample.flow), Place(one.file, sample.row))
            if (other := hours.setdefault(stamp - shift, hour)).flow != hour.flow:
                en = f"{other.place} has another figure for the same hour; say what the times name (--stamps)"
                ja = f"同じ時間の値が {other.place} と異なります。時刻の意味 (--stamps) を確認してください"
                raise Refused(Problem(Text(en, ja), "flow", contract=one.contract, place=hour.place))
    return hours


def _with_peaks(hours: dict[int, _Hour], periods: list[Period]) -> Iterator[tuple[Period, tuple[date, int]]]:
    """Gives each period with its peak. Of equal hours, the first counts."""
    for period in periods:
        if within := [hour for hour in _span(period) if hour in hours]:
            highest = max(within, key=lambda hour: hours[hour].flow)
            yield period, (_day(highest), hours[highest].flow)


def _peaks(hours: dict[int, _Hour], periods: list[Period]) -> list[tuple[date, int]]:
    return [peak for _, peak in _with_peaks(hours, periods)]


def _gaps(period: Period, count: int) -> Iterator[Text]:
    if missing := period.days * 24 - count:
        span = f"{period.first_day}–{period.last_day}"
        yield Text(
            f"{missing:,} of the {period.days * 24:,} hours of {span} have no figure, so its peak may be higher",
            f"{span} の {period.days * 24:,} 時間のうち {missing:,} 時間の値がなく、ピークが漏れた可能性があります",
        )


def _reconcile(
    plan: Decision, peak: PeakRecorded, period: Period, standing: list[PlacedFact], voided: list[PlacedFact]
) -> list[Text]:
    """Adds what the peak changes to the plan. What a person recorded or voided stands."""
    known = [
        (entry.position, entry.record)
        for entry in standing
        if isinstance(entry.record, PeakRecorded) and period.first_day <= entry.record.date <= period.last_day
    ]
    ours, doubts = f"{peak.flow:,} m³/h, {peak.date}", []
    highest = max((other for _, other in known), key=lambda other: other.flow, default=None)
    if highest and highest.flow >= peak.flow:
        plan.skipped += 1
        theirs = f"{highest.flow:,} m³/h, {highest.date}"
        en, ja = (
            f"the recorded peak ({theirs}) is above the file's ({ours}), and stands",
            f"記録済みのピーク（{theirs}）がファイルの値（{ours}）より大きいため、そのままにします",
        )
        return [Text(en, ja)] if highest.flow > peak.flow else []
    if any(entry.record.identity() == peak.identity() for entry in voided):
        plan.skipped += 1
        return [Text(f"skipped: this peak ({ours}) was voided", f"このピーク（{ours}）は取消済みのため飛ばしました")]
    for position, other in known:
        theirs = f"{other.flow:,} m³/h, {other.date}"
        doubts.append(
            Text(
                f"this peak ({ours}) is above the recorded one ({theirs})",
                f"このピーク（{ours}）は記録済みの値（{theirs}）を上回ります",
            )
        )
        if other.reference == REFERENCE:
            note = f"Replaced by a higher hour ({ours})"
            plan.accepted.append(
                Voided(contract=peak.contract, date=other.date, record=other.type, event=position, note=note)
            )
    plan.accepted.append(peak)
    return doubts


def _span(period: Period) -> range:
    return range(period.first_day.toordinal() * 24, (period.last_day.toordinal() + 1) * 24)


def _day(hour: int) -> date:
    return date.fromordinal(hour // 24)
