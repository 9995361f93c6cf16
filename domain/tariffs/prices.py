"""The price rules that an edition can choose: two-part, or blocks."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self, TypeVar
from unicodedata import normalize

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from domain.money import ZERO, decimals_of
from domain.records.base import ALIKE, BY_NAME, Equipment, FinePrice, Frozen, Line, Quantity, Slug, Volume
from domain.text import Text

MonthNumber = Annotated[int, Field(ge=1, le=12)]
Decimals = Literal[2, 3, 4]
Figure = TypeVar("Figure")


class Rule(Frozen):
    clause: Line


def require(holds: object, en: str, ja: str) -> None:
    if not holds:
        raise ValueError(en, ja)


class Block(Frozen):
    up_to: Volume | None = None
    basic: FinePrice
    unit: FinePrice


def _without_gaps(blocks: tuple[Block, ...]) -> tuple[Block, ...]:
    limits = [block.up_to for block in blocks[:-1] if block.up_to is not None]
    require(
        len(limits) == len(blocks) - 1 and blocks[-1].up_to is None and all(a < b for a, b in pairwise(limits)),
        "up_to must rise from block to block, and only the last block has none",
        "up_to は小さい順に並べ、最後の区分だけ上限なしにしてください",
    )
    return blocks


Blocks = Annotated[tuple[Block, ...], Field(min_length=1, max_length=26), AfterValidator(_without_gaps)]

_SHAPE = Discriminator(lambda value: BY_NAME if isinstance(value, dict) else ALIKE)
Varying = Annotated[Annotated[Figure, Tag(ALIKE)] | Annotated[dict[Slug, Figure], Tag(BY_NAME)], _SHAPE]
"""One for all, or one for each season or table."""
Rate = Annotated[Annotated[FinePrice, Tag(ALIKE)] | Annotated[dict[Slug, Varying[FinePrice]], Tag(BY_NAME)], _SHAPE]
"""It may also go by table, and within that by season."""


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


class PriceRule(Rule):
    """What both rules have: seasons, plans that each name a table, and how finely they count."""

    seasons: dict[Slug, tuple[MonthNumber, ...]] = Field(default_factory=dict)
    plans: dict[Slug, Plan] = Field(default_factory=dict)
    plan_clause: Line | None = None
    default_plan: Slug | None = None
    """For an application that names none."""
    decimals: Decimals = 2
    """Of its prices. The adjusted unit price is cut to as many."""
    truncate_parts: bool = False

    @model_validator(mode="after")
    def _default_is_a_plan(self) -> Self:
        require(
            self.default_plan in (None, *self.plans),
            "default_plan is none of the plans",
            "default_plan が plans にありません",
        )
        return self

    @property
    def implied_plan(self) -> str | None:
        """A tariff with a single plan does not need it named."""
        return next(iter(self.plans)) if len(self.plans) == 1 else self.default_plan

    def plan(self, name: str | None) -> Plan | None:
        return self.plans.get(name or self.implied_plan or "")

    def season(self, month_number: int) -> str:
        """Returns the month's season, which is empty if there are no seasons.

        A month that is left to another tariff counts as the first season.
        """
        first = next(iter(self.seasons), "")
        return next((name for name, months in self.seasons.items() if month_number in months), first)

    def _require_seasons(self, tables: Iterable[object]) -> None:
        require(
            all(table and table.keys() == self.seasons.keys() for table in tables if isinstance(table, dict)),
            "each of the tables needs one price for each season",
            "tables の各料金表に、すべての季節の単位料金が必要です",
        )

    def _require_decimals(self, prices: Iterable[Decimal]) -> None:
        for price in prices:
            require(
                decimals_of(price) <= self.decimals,
                f"{price} has more than {self.decimals} decimals; if that is meant, set decimals",
                f"{price} の小数が {self.decimals} 桁を超えています。正しければ decimals に桁数を書いてください",
            )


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


class Rates(NamedTuple):
    """A two-part price for one table in one season."""

    fixed: Decimal
    flow_rate: Decimal
    day_rate: Decimal
    night_rate: Decimal
    unit: Decimal


class TwoPartPrice(PriceRule):
    """A basic charge that goes by what is contracted, and a unit price. Each may differ by table and season."""

    rule: Literal["two_part"]
    basic_clause: Line
    volume_clause: Line
    unit_clause: Line
    fixed: Rate
    flow_rate: Rate | None = None
    day_rate: Rate | None = None
    night_rate: Rate | None = None
    tables: Annotated[dict[Slug, Varying[FinePrice]], Field(min_length=1)]
    choices: tuple[TableChoice, ...] = ()
    default_table: Slug | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._require_seasons(self.tables.values())
        require(
            bool(self.plans) != bool(self.default_table) and not (self.plans and self.choices),
            "give either plans, or default_table with any choices",
            "plans か、default_table（と choices）のどちらか一方が必要です",
        )
        named = {*(choice.table for choice in self.choices), *(plan.table for plan in self.plans.values())}
        _require_tables({*named, *filter(None, [self.default_table])} - self.tables.keys())
        require(
            all(plan == Plan(name=plan.name, table=plan.table) for plan in self.plans.values()),
            "a plan of a two_part price has only a name and a table",
            "two_part のプランに書けるのは name と table だけです",
        )
        self._require_decimals(price for rates in self.all_rates.values() for price in rates)
        return self

    @cached_property
    def all_rates(self) -> dict[tuple[str, str], Rates]:
        """By table and season."""
        return {
            (table, season): Rates._make(
                self._pick(name, unit if name == "unit" else getattr(self, name), table, season)
                for name in Rates._fields
            )
            for table, unit in self.tables.items()
            for season in self.seasons or [""]
        }

    def rates(self, table: str, month_number: int) -> Rates:
        return self.all_rates[table, self.season(month_number)]

    def _pick(self, name: str, rate: object, table: str, season: str) -> Decimal:
        while isinstance(rate, dict):
            by_season = bool(rate) and rate.keys() == self.seasons.keys()
            require(
                by_season != (rate.keys() == self.tables.keys()) or name == "unit",
                f"{name} must be one price, or have one for each of the tables or for each of the seasons",
                f"{name} は1つの料金にするか、すべての料金表、またはすべての季節について書いてください",
            )
            rate = rate[season if by_season else table]
        return rate if isinstance(rate, Decimal) else ZERO


class SetDiscount(Rule):
    table: Slug
    end_clause: Line


class BlockPrice(PriceRule):
    """The month's usage picks one block, which prices all of it."""

    rule: Literal["blocks"]
    table_clause: Line
    tables: dict[Slug, Varying[Blocks]]
    plans: Annotated[dict[Slug, Plan], Field(min_length=1)]
    set_discount: SetDiscount | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        named = {plan.table for plan in self.plans.values()}
        _require_tables((named | ({self.set_discount.table} if self.set_discount else set())) - self.tables.keys())
        self._require_seasons(self.tables.values())
        require(
            self.set_discount or all(plan.set_discount_with is None for plan in self.plans.values()),
            "a plan has set_discount_with, but there is no set_discount",
            "set_discount_with を持つプランがありますが、set_discount がありません",
        )
        blocks = (block for _, _, table in self.all_blocks() for block in table)
        self._require_decimals(price for block in blocks for price in (block.basic, block.unit))
        return self

    def all_blocks(self) -> Iterator[tuple[str, str, tuple[Block, ...]]]:
        """Gives each table's blocks, with its name and its season.

        The season is empty where the table holds all year.
        """
        for name, table in self.tables.items():
            for season, blocks in table.items() if isinstance(table, dict) else [("", table)]:
                yield name, season, blocks

    def blocks(self, table: str, month_number: int) -> tuple[Block, ...]:
        found = self.tables[table]
        return found[self.season(month_number)] if isinstance(found, dict) else found


def _require_tables(missing: set[str]) -> None:
    names = ", ".join(sorted(missing))
    require(not missing, f"tables lacks {names}", f"tables に {names} がありません")


def table_name(price: TwoPartPrice | BlockPrice, name: str) -> Text:
    """Returns what people call a table.

    An id that is a number or a letter is the supplier's own. Any other gives way to what the table is for.
    """
    if name.isdigit() or len(name) == 1:
        return Text(f"Table {name.upper()}", f"料金表{name.upper()}")
    if plans := [plan.name for plan in price.plans.values() if plan.table == name]:
        return Text(", ".join(plan.en for plan in plans), "、".join(plan.ja for plan in plans))
    if isinstance(price, BlockPrice) and price.set_discount and price.set_discount.table == name:
        return Text("Set-discount table", "電気セット割の料金表")
    if isinstance(price, TwoPartPrice) and price.default_table == name:
        return Text("Standard table", "標準の料金表")
    number = list(price.tables).index(name) + 1
    return Text(f"Table no. {number}", f"第{number}料金表")
