"""A scenario: the changes to suppose, and how to forecast the months not yet read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field

from domain.months import Month, parse_month
from domain.records.base import Day, Fact, Frozen, Fuel, Line, MonthText, PositiveQuantity, Quantity, Record
from domain.records.catalog import RECORD_TYPES
from domain.records.parsing import parse_model, parse_record

Basis = Literal["plan", "last_year"]


@dataclass(frozen=True, slots=True)
class Outlook:
    """The forecast's assumptions."""

    basis: Basis | None = None
    """None is the plan where there is one."""
    usage_factor: Decimal = Decimal(1)
    fuel: Mapping[Fuel, Decimal] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str = ""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """Fields of the application."""
    starts: date | None = None
    """When `changes` take effect. None is from the start."""
    add: tuple[Record, ...] = ()
    remove: tuple[str, ...] = ()
    """Each a log position, or TYPE@DATE."""
    cancel: Mapping[str, Any] = field(default_factory=dict)
    """Fields of a `cancelled` record."""
    through: Month | None = None
    outlook: Outlook = field(default_factory=Outlook)

    @property
    def baseline_outlook(self) -> Outlook:
        """The assumptions hold on both sides, unless they are all that the scenario has. Then they are the change."""
        changes_something = self.changes or self.add or self.remove or self.cancel
        return self.outlook if changes_something else Outlook(self.outlook.basis)


class ScenarioData(Frozen):
    """A scenario as a file or a request states it."""

    name: Line | None = None
    set: dict[str, Any] = Field(default_factory=dict)
    starts: Day | None = Field(default=None, alias="from")
    add: Annotated[tuple[dict[str, Any], ...], Field(max_length=1000)] = ()
    remove: Annotated[tuple[int | Line, ...], Field(max_length=1000)] = ()
    cancel: dict[str, Any] = Field(default_factory=dict)
    through: MonthText | None = None
    basis: Basis | None = None
    usage_factor: Annotated[Quantity, Field(le=100)] = Decimal(1)
    fuel: dict[Fuel, PositiveQuantity] = Field(default_factory=dict)


def parse_scenario(data: Mapping[str, Any], contract: str | None = None) -> Scenario:
    """A fact under `add` may leave out `contract`, so that one scenario serves many."""
    stated = parse_model(ScenarioData, data)
    return Scenario(
        name=stated.name or "",
        changes=stated.set,
        starts=stated.starts,
        add=tuple(parse_record(_about(record, contract)) for record in stated.add),
        remove=tuple(map(str, stated.remove)),
        cancel=stated.cancel,
        through=parse_month(stated.through) if stated.through else None,
        outlook=Outlook(stated.basis, stated.usage_factor, stated.fuel),
    )


def _about(record: dict[str, Any], contract: str | None) -> dict[str, Any]:
    model = RECORD_TYPES.get(str(record.get("type")))
    return {"contract": contract, **record} if contract and model and issubclass(model, Fact) else record
