"""What a form or an API call may ask for, other than records."""

import re
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from adapters.files.sheet_output import SheetFormat
from adapters.usecases.contracts import statements
from adapters.usecases.office import Office
from adapters.usecases.recording import changing, noting
from adapters.views import Json
from domain.contract.handover import Leaving
from domain.months import parse_month
from domain.records.base import Day, Frozen, Grounds, Identifier, Line, MonthText, Record, Slug, Volume
from domain.text import Language
from projections.whatif.scenario import ScenarioData

Position = Annotated[int, Field(ge=0, lt=10**15)]
ApplicationFields = Annotated[dict[str, Any], Field(default_factory=dict, description="Fields of an `applied` record.")]


class Asked(Frozen):
    model_config = ConfigDict(defer_build=False)  # FastAPI warns of a body whose model is built late.


class Scenario(ScenarioData):
    """The changes to suppose, and how to forecast the months not yet read."""

    model_config = Asked.model_config


class RunRequest(Asked):
    through: MonthText
    release_held: bool = False
    dry_run: bool = False
    file: SheetFormat | None = Field(None, description="With `dry_run`: the job also makes the whole list as a file.")


class CloseRequest(Asked):
    month: MonthText
    override: Grounds | None = None


class NoteRequest(noting.Said):
    """With `until` it is a promise to pay: for `contract`, or else for each contract that has an open invoice."""

    model_config = Asked.model_config


class LettersOfDay(Asked):
    date: Day


class ReissueRequest(Asked):
    numbers: Annotated[tuple[Line, ...], Field(min_length=1, max_length=200)]
    note: Line


class ChangeRequest(Asked):
    starts: Day
    successor: Identifier
    changes: ApplicationFields
    index: Volume | None = None
    unavoidable: bool = False

    def records(self, office: Office, contract: str) -> list[Record]:
        """Returns the cancellation and the successor's application."""
        made = changing.change(office, contract, **dict(self), dry_run=True).sample
        return sorted(made, key=lambda record: record.type == "applied")


class MoveRequest(Asked):
    cancelled: Leaving = Leaving()
    applied: ApplicationFields

    def records(self, office: Office, contract: str) -> list[Record]:
        return [*changing.move_records(office, contract, self.cancelled, self.applied)]


class QuoteRequest(Asked):
    tariff: Slug
    month: MonthText
    usage: Volume
    set: ApplicationFields

    def priced(self, office: Office, language: Language) -> Json:
        month = parse_month(self.month)
        return statements.quote(office, self.tariff, month=month, usage=self.usage, fields=self.set, language=language)


def seen_at(typed: str) -> int | None:
    """Returns the log position that a form carries from when it was shown."""
    return int(typed) if re.fullmatch("[0-9]{1,15}", typed) else None


class EstimateRequest(Asked):
    month: MonthText
    route: Identifier | None = None
