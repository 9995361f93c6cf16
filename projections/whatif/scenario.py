"""A scenario: the changes to suppose, and how to forecast the months not yet read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Annotated, Any
from unicodedata import normalize

from pydantic import Field

from domain.months import Month, parse_month
from domain.problems import Refused
from domain.records.base import Day, Fact, Frozen, Fuel, Line, MonthText, Quantity, Record
from domain.records.catalog import RECORD_TYPES
from domain.records.parsing import parse_model, parse_record
from projections.forecast import Basis, Outlook

LOWEST_FUEL_PRICE, HIGHEST_FUEL_PRICE = 5_000, 1_000_000
"""Yen a tonne. Outside them, a price was meant for a kilogram or as a percentage."""
_PERCENT = re.compile(r"\s*([+-]?[0-9]{1,3}(?:\.[0-9]{1,2})?)\s*%\s*")


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str = ""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """Fields of the application."""
    starts: date | None = None
    """When `changes` take effect. None is from the start."""
    new_contract: bool = False
    """Whether they take a successor even where an amendment would do."""
    add: tuple[Record, ...] = ()
    remove: tuple[str, ...] = ()
    """Each a log position, or TYPE@DATE."""
    cancel: Mapping[str, Any] = field(default_factory=dict)
    """Fields of a `cancelled` record."""
    through: Month | None = None
    outlook: Outlook = field(default_factory=Outlook)

    @property
    def changes_a_record(self) -> bool:
        return bool(self.changes or self.add or self.remove or self.cancel)

    @property
    def baseline_outlook(self) -> Outlook:
        """The assumptions hold on both sides, unless they are all that the scenario has. Then they are the change."""
        return self.outlook if self.changes_a_record else Outlook(self.outlook.basis)


class ScenarioData(Frozen):
    """A scenario as a file or a request states it."""

    name: Line | None = None
    set: dict[str, Any] = Field(default_factory=dict)
    starts: Day | None = Field(default=None, alias="from")
    new_contract: bool = False
    add: Annotated[tuple[dict[str, Any], ...], Field(max_length=1000)] = ()
    remove: Annotated[tuple[int | Line, ...], Field(max_length=1000)] = ()
    cancel: dict[str, Any] = Field(default_factory=dict)
    through: MonthText | None = None
    basis: Basis | None = None
    usage_factor: Annotated[Quantity, Field(le=100)] = Decimal(1)
    fuel: dict[Fuel, Decimal | Line] = Field(default_factory=dict)
    """Yen a tonne, or a change such as "+10%"."""


def parse_scenario(data: Mapping[str, Any], contract: str | None = None) -> Scenario:
    """Reads a scenario. A fact under `add` may leave out `contract`, so that one scenario serves many."""
    stated = parse_model(ScenarioData, data)
    return Scenario(
        name=stated.name or "",
        changes=stated.set,
        starts=stated.starts,
        new_contract=stated.new_contract,
        add=tuple(parse_record(_about(record, contract)) for record in stated.add),
        remove=tuple(map(str, stated.remove)),
        cancel=stated.cancel,
        through=parse_month(stated.through) if stated.through else None,
        outlook=Outlook(stated.basis, stated.usage_factor, *_fuel(stated.fuel)),
    )


def _fuel(stated: Mapping[Fuel, Decimal | str]) -> tuple[dict[Fuel, Decimal], dict[Fuel, Decimal]]:
    """Returns the prices, and the percentages."""
    prices, percentages = {}, {}
    for fuel, given in stated.items():
        if found := _PERCENT.fullmatch(normalize("NFKC", str(given))):
            percentages[fuel] = Decimal(found[1])
            if percentages[fuel] <= -100:
                raise Refused.because("must be above −100%", "−100% より大きくしてください", field=f"fuel.{fuel}")
        else:
            prices[fuel] = getattr(parse_record({"type": "fuel_prices", "window_end": "2000-01", fuel: given}), fuel)
            check_fuel_price(prices[fuel], f"fuel.{fuel}")
    return prices, percentages


def check_fuel_price(price: Decimal | None, field: str) -> None:
    if price is not None and not LOWEST_FUEL_PRICE <= price <= HIGHEST_FUEL_PRICE:
        en = f"{price:,} yen a tonne is no price of fuel; give one such as 90000, or a change such as +10%"
        ja = f"1トンあたり {price:,} 円は原料価格としてありえません。90000 のような価格か、+10% のような増減率にします"
        raise Refused.because(en, ja, field=field)


def _about(record: dict[str, Any], contract: str | None) -> dict[str, Any]:
    model = RECORD_TYPES.get(str(record.get("type")))
    return {"contract": contract, **record} if contract and model and issubclass(model, Fact) else record
