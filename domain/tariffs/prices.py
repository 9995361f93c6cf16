"""The price rules that an edition can choose: two-part, or blocks."""

from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self
from unicodedata import normalize

from pydantic import AfterValidator, Field, model_validator

from domain.money import truncate
from domain.records.base import Equipment, Frozen, Line, Price, Quantity, Slug, Volume
from domain.text import Text

MonthNumber = Annotated[int, Field(ge=1, le=12)]


class Rule(Frozen):
    clause: Line


def require(holds: object, en: str, ja: str) -> None:
    if not holds:
        raise ValueError(en, ja)


class Block(Frozen):
    up_to: Volume | None = None
    basic: Price
    unit: Price


def _without_gaps(blocks: tuple[Block, ...]) -> tuple[Block, ...]:
    limits = [block.up_to for block in blocks[:-1] if block.up_to is not None]
    require(
        len(limits) == len(blocks) - 1 and blocks[-1].up_to is None and all(a < b for a, b in pairwise(limits)),
        "up_to must rise from block to block, and only the last block has none",
        "up_to は小さい順に並べ、最後の区分だけ上限なしにしてください",
    )
    return blocks


Blocks = Annotated[tuple[Block, ...], Field(min_length=1, max_length=26), AfterValidator(_without_gaps)]


class Band(Frozen):
    at_least: int = 0
    below: int | None = None

    def __contains__(self, value: int) -> bool:
        return value >= self.at_least and (self.below is None or value < self.below)


class TableChoice(Rule):
    """One way to a table of unit prices. The first that fits is taken."""

    table: Slug
    flow_multiple: Band = Band()
    load_factor: Band = Band()
    equipment: Equipment | None = None
    other_equipment_kw: Quantity | None = None


class TwoPartPrice(Rule):
    """A basic charge that goes by the contracted flow, and a unit price that goes by table and season."""

    rule: Literal["two_part"]
    basic_clause: Line
    volume_clause: Line
    unit_clause: Line
    fixed: Price
    flow_rate: Price
    truncate_parts: bool = False
    seasons: dict[Slug, tuple[MonthNumber, ...]]
    tables: dict[Slug, dict[Slug, Price]]
    choices: tuple[TableChoice, ...] = ()
    default_table: Slug

    @model_validator(mode="after")
    def _complete(self) -> Self:
        require(
            sorted(month for months in self.seasons.values() for month in months) == list(range(1, 13)),
            "seasons must hold each of the twelve months once",
            "seasons には12か月を1回ずつ入れてください",
        )
        require(
            all(table.keys() == self.seasons.keys() for table in self.tables.values()),
            "each of the tables needs one price for each season",
            "tables の各料金表に、すべての季節の単位料金が必要です",
        )
        _require_tables({self.default_table, *(choice.table for choice in self.choices)} - self.tables.keys())
        return self

    def monthly_basic(self, max_flow: int) -> Decimal:
        """基本料金 for one whole month."""
        flow_charge = self.flow_rate * max_flow
        return self.fixed + (truncate(flow_charge) if self.truncate_parts else flow_charge)

    def season(self, month_number: int) -> str:
        return next(name for name, months in self.seasons.items() if month_number in months)


class SetDiscount(Rule):
    table: Slug
    end_clause: Line


class Plan(Frozen):
    name: Text
    table: Slug
    set_discount_with: str | None = None
    """What the electricity plan's name must contain: "" for any. None if the plan has no set discount."""
    add_on: bool = False
    deposit: bool = False
    with_electricity: bool = False
    """Sold as a set: it ends with the electricity contract, and has no cancellation fee of its own."""

    def takes_set_discount_with(self, electricity_plan: str) -> bool:
        return self.set_discount_with is not None and self.set_discount_with in normalize("NFKC", electricity_plan)


class BlockPrice(Rule):
    """The month's usage picks one block, which prices all of it."""

    rule: Literal["blocks"]
    table_clause: Line
    plan_clause: Line | None = None
    tables: dict[Slug, Blocks]
    plans: Annotated[dict[Slug, Plan], Field(min_length=1)]
    set_discount: SetDiscount | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        named = {plan.table for plan in self.plans.values()}
        _require_tables((named | ({self.set_discount.table} if self.set_discount else set())) - self.tables.keys())
        require(
            self.set_discount or all(plan.set_discount_with is None for plan in self.plans.values()),
            "a plan has set_discount_with, but there is no set_discount",
            "set_discount_with を持つプランがありますが、set_discount がありません",
        )
        return self

    def plan(self, name: str | None) -> Plan | None:
        """A tariff with a single plan does not need it named."""
        if name is None and len(self.plans) == 1:
            return next(iter(self.plans.values()))
        return self.plans.get(name or "")


def _require_tables(missing: set[str]) -> None:
    names = ", ".join(sorted(missing))
    require(not missing, f"tables lacks {names}", f"tables に {names} がありません")
