"""A curtailment's measured reduction, from a load meter's hours."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from adapters.batching import batches
from adapters.files.sheets.meters.hour_stamps import Stamps
from adapters.files.sheets.meters.load_meter import Series
from adapters.store.log import PARTITION_SIZE
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out
from adapters.usecases.recording.meters.peaks import REFERENCE
from adapters.usecases.recording.outcome import Outcome
from domain.contract.aggregate import Contract
from domain.contract.facts import apply_voids
from domain.events import Decision
from domain.money import round_up
from domain.problems import Place, Problem, Refused
from domain.records.base import Day, Frozen
from domain.records.payments import Voided
from domain.records.supply import Curtailed
from domain.reference import Reference
from domain.text import Text
from projections.whatif.emergency import Hours, StartHour, curtailments_on, holding, measured_reduction


class Span(Frozen):
    """When a curtailment ran. Without `hours`, it ran as long as each contract's order says."""

    date: Day
    start_hour: StartHour
    hours: Hours | None = None


def record_reductions(office: Office, series: Sequence[Series], span: Span, *, dry_run: bool = False) -> Outcome:
    return carry_out(office, Handed.planned(*plan_reductions(office, series, span)), dry_run=dry_run)


def plan_reductions(office: Office, series: Sequence[Series], span: Span) -> tuple[Decision, dict[str, int]]:
    """Returns what to record, and the versions of the contracts on which that rests."""
    by_contract, plan, versions = defaultdict(list), Decision(), {}
    for one in series:
        by_contract[one.contract].append(one)
    with office.store.reading() as log:
        reference = log.reference()
        for contract in (one for ids in batches(by_contract, PARTITION_SIZE) for one in log.contracts(ids)):
            own, versions[contract.id] = by_contract[contract.id], contract.version
            try:
                _plan(plan, contract, reference, own, span)
            except Refused as refusal:
                plan.problems += [
                    replace(problem, contract=contract.id).at(Place(own[0].file)) for problem in refusal.problems
                ]
    if plan.problems or not (plan.accepted or plan.skipped):
        raise Refused(*(plan.problems or plan.warnings))
    return plan, versions


def _plan(plan: Decision, contract: Contract, reference: Reference, series: list[Series], span: Span) -> None:
    """Adds one contract's reductions to the plan.

    What a person recorded stands. What came from an earlier file is replaced.
    """

    def warn(en: str, ja: str) -> None:
        plan.warnings.append(Problem(Text(en, ja), contract=contract.id, place=Place(series[0].file)))

    day, known = span.date, curtailments_on(contract, span.date)
    if contract.events and not known:
        warn(
            f"no curtailment of {day} is on record to measure", f"{day} の緊急調整の記録がないため、実績を記録しません"
        )
        return
    max_flow = holding(contract, reference, day).max_flow
    hours = span.hours or next((curtailment for curtailment in known if curtailment.ordered), known[0]).hours
    reduction = _reduction(series, max_flow, day.toordinal() * 24 + span.start_hour, hours)
    earlier = [curtailment for curtailment in known if not curtailment.ordered]
    if [(curtailment.hours, curtailment.average_reduction) for curtailment in earlier] == [(hours, reduction)]:
        plan.skipped += 1
        return
    theirs = ", ".join(f"{curtailment.average_reduction} m³/h × {curtailment.hours} h" for curtailment in earlier)
    ours = f"{reduction} m³/h × {hours} h"
    if any(curtailment.reference != REFERENCE for curtailment in earlier):
        plan.skipped += 1
        warn(
            f"the reduction entered by hand ({theirs}) stands; void it to take the file's ({ours})",
            f"入力済みの実績（{theirs}）をそのままにします。ファイルの値（{ours}）にするには先に取り消してください",
        )
        return
    if earlier:
        warn(f"this measurement ({ours}) replaces {theirs}", f"記録済みの実績（{theirs}）を {ours} に置き換えます")
    plan.accepted += [
        Voided(contract=contract.id, date=day, record="curtailed", event=position, note=f"Measured again ({ours})")
        for position, other in apply_voids(contract.placed_facts())[0]
        if other in earlier
    ]
    plan.accepted.append(
        Curtailed(contract=contract.id, date=day, hours=hours, average_reduction=reduction, reference=REFERENCE)
    )


def _reduction(series: list[Series], max_flow: int, start: int, hours: Decimal) -> Decimal:
    wanted = range(start, start + round_up(hours))
    readings = [_flows(series, wanted, "start"), _flows(series, wanted, "end")]
    found = {
        measured_reduction(max_flow, [flows[hour] for hour in wanted], hours) if len(flows) == len(wanted) else None
        for flows in readings
    }
    if len(found) > 1:
        raise Refused.because(
            "the result depends on whether a time names the start or the end of its hour; say which (--stamps)",
            "時刻が1時間の始まりか終わりかで調整量が変わります。時刻の意味 (--stamps start|end) を指定してください",
        )
    if (reduction := found.pop()) is None:
        missing = [hour for hour in wanted if hour not in readings[0]]
        first = f"{date.fromordinal(missing[0] // 24)} {missing[0] % 24}:00"
        raise Refused.because(
            f"{len(missing):,} of the {len(wanted):,} curtailed hours have no figure, the first from {first}",
            f"調整中の {len(wanted):,} 時間のうち {len(missing):,} 時間の値がありません（最初は {first} から）",
        )
    return reduction


def _flows(series: list[Series], wanted: range, assumed: Stamps) -> dict[int, Decimal]:
    """Returns the flows by each hour's start."""
    flows: dict[int, Decimal] = {}
    for one in series:
        shift = (one.stamps or assumed) == "end"
        for hour in wanted:
            if (sample := one.samples.get(hour + shift)) and flows.setdefault(hour, sample.flow) != sample.flow:
                en, ja = "another file has another figure for this hour", "同じ時間の値がほかのファイルと異なります"
                raise Refused.because(en, ja, field="flow", place=Place(one.file, sample.row))
    return flows
