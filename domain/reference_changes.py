"""Decides whether new reference data is a repeat, a correction, a mistake or news."""

from collections.abc import Sequence

from domain.events import Decision
from domain.misfits import misfits, surprises
from domain.months import parse_month
from domain.problems import Problem, problem
from domain.records.base import Record
from domain.records.reference_data import (
    AgentSet,
    ChartSet,
    CollectorSet,
    EditionPublished,
    FuelPrices,
    GeneralRates,
    Issuer,
    ReadingDay,
    ReferenceChange,
    ReferenceData,
    Setting,
    Subsidy,
    UnitAdjustment,
    Withdrawn,
)
from domain.reference import FUELS, Reference
from domain.tariffs.edition import Edition


def decide(reference: Reference, records: Sequence[ReferenceChange]) -> Decision:
    decision, after = Decision(), Reference(reference.events, reference.supposed) if records else reference
    data = [record for record in records if not isinstance(record, Withdrawn)]
    # A figure comes before its correction, and an edition before what names it, wherever they stand in a file.
    for record in sorted(data, key=lambda record: (_depth(record), record.corrects)):
        standing = _standing(after, record)
        differs = [field for field, old, new in standing if old is not None and old != new]
        if isinstance(record, Setting) and {record.yen, record.days, record.years} - {record.value, None}:
            en, ja = (
                "a limit takes yen, and a number of days or years takes days or years",
                "上限は yen、日数は days、年数は years で指定してください",
            )
            decision.problems.append(problem(record, en, ja, field="setting"))
        elif all(old == new for _, old, new in standing) or (
            differs and not record.corrects and _has_seen(after, record)
        ):
            decision.skipped += 1
        elif differs and not record.corrects:
            decision.problems.append(_needs_corrects(record, differs[0]))
        elif problems := list(misfits(after, record)):
            decision.problems += problems
        else:
            decision.warnings += surprises(after, record)
            after.apply(record)
            decision.accepted.append(record)
    decision.accepted += [record for record in records if isinstance(record, Withdrawn)]
    return decision


def _has_seen(reference: Reference, record: ReferenceData) -> bool:
    return any(type(seen) is type(record) and seen.identity() == record.identity() for seen in reference.records)


def _standing(reference: Reference, record: ReferenceData) -> list[tuple[str, object, object]]:
    """Returns, for each figure that the record states: its field, the stored value or None, and the record's."""
    match record:
        case FuelPrices():
            window = parse_month(record.window_end)
            stated = [(fuel, getattr(record, fuel)) for fuel in FUELS if getattr(record, fuel) is not None]
            return [(fuel, getattr(reference.fuel.get((window, fuel)), fuel, None), new) for fuel, new in stated]
        case Subsidy():
            month, tariffs = parse_month(record.month), record.tariffs or ("", *reference.editions)
            return [("per_m3", _content(reference.subsidy(month, tariff)), _content(record)) for tariff in tariffs]
        case EditionPublished(edition=edition):
            old = reference.editions.get(edition.tariff, {}).get(edition.date)
            return [("date", _content(old.edition if old else None), _content(edition))]
        case UnitAdjustment():
            stored = reference.adjustments.get((record.tariff, parse_month(record.month)))
            return [("per_m3", stored.per_m3 if stored else None, record.per_m3)]
        case GeneralRates():
            rates = reference.general_rates.get(record.supplier, {}).get(record.date)
            return [("blocks", _content(rates), _content(record))]
        case ReadingDay():
            return [("date", getattr(reference.replaced_by(record), "date", None), record.date)]
        case Setting():
            return [("yen", reference.setting(record.setting), record.value)]
        case CollectorSet():
            return [("collector", reference.collectors.get(record.supplier), record.collector)]
        case AgentSet():
            return [("agent", reference.agents.get(record.supplier), record.agent)]
        case ChartSet():
            return [("chart", reference.chart, record.chart)]
        case Issuer():
            return [("date", _content(reference.issuers.get(record.supplier, {}).get(record.date)), _content(record))]


def _depth(record: ReferenceData) -> int:
    return bool(record.edition.fallback) if isinstance(record, EditionPublished) else 2


def _content(stated: Record | Edition | None) -> object:
    return stated.model_dump(exclude={"corrects", "note", "reference", "tariffs"}) if stated else None


def _needs_corrects(record: ReferenceData, field: str) -> Problem:
    return problem(
        record,
        "differs from what is stored for the same date; set corrects to true to replace it",
        "同じ日付で登録済みの内容と異なります。置き換えるには訂正 (corrects) を指定してください",
        field=field,
    )
