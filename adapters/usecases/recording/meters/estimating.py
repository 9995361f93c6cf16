"""推定検針: estimates for the meters that were not read. They are recorded together, or not at all."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from adapters import views
from adapters.usecases.contracts.reading_sheet import check_route
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.recording.importing import record
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.contract.meters.schedule import is_on, next_estimate
from domain.months import Month, cycle_named, last_day, month_text
from domain.problems import Problem, Refused, problem
from domain.records.supply import MeterRead
from domain.reference import Reference
from domain.text import Language, Text

_LABEL = Text("Estimating", "推定")


@dataclass(slots=True)
class Estimates:
    readings: list[MeterRead] = field(default_factory=list)
    rows: list[Json] = field(default_factory=list)
    versions: dict[str, int] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> Json:
        return {"estimates": self.rows, "warnings": [views.problem(warning, language) for warning in self.warnings]}


def estimate(office: Office, month: Month, *, route: str | None = None, dry_run: bool = False) -> Estimates:
    """Estimates each reading through that month whose day has come, those of earlier months that were skipped too."""
    found = Estimates()
    check_route(office, route)
    for partition in over_portfolio(
        office, partial(_of_a_partition, month=month, route=route, today=office.today), _LABEL
    ):
        found.readings += partition.readings
        found.rows += partition.rows
        found.versions |= partition.versions
        found.warnings += partition.warnings
    return found if dry_run else carry_out(office, found)


def carry_out(office: Office, found: Estimates) -> Estimates:
    """Records a dry run's estimates. Raises `Conflict` if one of their contracts has changed since."""
    if found.readings:
        found.warnings += record(office, found.readings, versions=found.versions).warnings
    return found


def _of_a_partition(partition: Partition, *, month: Month, route: str | None, today: date) -> Estimates:
    found = Estimates()
    for contract in partition.resumed():
        timeline = contract.best_timeline(partition.reference)
        if not (timeline and is_on(timeline, route, last_day(month))):
            continue
        try:
            made = list(_of_a_contract(contract, partition.reference, month, today))
        except Refused as refusal:
            found.warnings += refusal.problems[:1]
            continue
        for reading, usage in made:
            found.readings.append(reading)
            found.versions[contract.id] = contract.version
            about = {"contract": contract.id, "customer": timeline.customer_on(reading.date), "meter": reading.meter}
            when = {"date": reading.date.isoformat(), "month": month_text(cycle_named(reading.month, reading.date))}
            found.rows.append(about | when | {"index": reading.index, "usage": usage})
    return found


def _of_a_contract(
    contract: Contract, reference: Reference, month: Month, today: date
) -> Iterator[tuple[MeterRead, int]]:
    """Raises `Refused` where no estimate can be made, or the facts do not admit one."""
    while (timeline := contract.timeline(reference)) and (coming := next_estimate(timeline, reference)):
        reading = coming.reading
        if cycle_named(reading.month, reading.date) > month or reading.date > today:
            return
        if coming.usage is None:
            meter = f" ({reading.meter})" if reading.meter else ""
            en = f"the reading of {reading.date}{meter} is not estimated, since the meter has no period before it"
            ja = f"メーターに前の期間の使用量がないため、{reading.date} の検針{meter}は推定しません"
            raise Refused(problem(reading, en, ja))
        yield reading, coming.usage
        contract = contract.supposing([reading])
