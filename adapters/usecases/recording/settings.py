"""The office's settings: showing them, and recording a file's."""

from typing import get_args

from adapters.files.settings import OfficeSettings
from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import record
from adapters.usecases.recording.outcome import Outcome
from adapters.views import Json
from domain.records.base import Record
from domain.records.reference_data import AgentSet, ChartSet, CollectorSet, Setting

FIGURES: tuple[str, ...] = get_args(Setting.model_fields["setting"].annotation)
"""The names of the limits and days."""


def shown(office: Office) -> Json:
    """Returns the ledger's settings. A limit or a number of days is None until it is set."""
    reference = current_reference(office)
    details = OfficeSettings(collectors=reference.collectors, slip_agents=reference.agents, accounts=reference.chart)
    return details.model_dump(mode="json") | {name: reference.setting(name) for name in FIGURES}


def record_file(office: Office, file: OfficeSettings, *, dry_run: bool = False) -> Outcome:
    """Records a settings file. What the file does not mention stays as it is."""
    records: list[Record] = [
        CollectorSet(supplier=name, collector=collector) for name, collector in file.collectors.items()
    ]
    records += (AgentSet(supplier=name, agent=agent) for name, agent in file.slip_agents.items())
    if "accounts" in file.model_fields_set:
        named = file.accounts.model_dump(exclude_unset=True)
        records.append(ChartSet(chart=current_reference(office).chart.model_copy(update=named)))
    return record(office, records, dry_run=dry_run)
