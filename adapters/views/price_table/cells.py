"""Each figure of an edition that a revision may change, with its name and its place in the edition's data."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from adapters.views.price_table.prices import rate_titles, volumes
from adapters.views.price_table.words import Words
from domain.tariffs.prices import BlockPrice, TwoPartPrice


class Cell(NamedTuple):
    path: tuple[str | int, ...]
    table: str
    row: str
    name: str
    value: Decimal | int


def cells(w: Words) -> list[Cell]:
    price = w.edition.price
    return [*(_of_blocks(w, price) if isinstance(price, BlockPrice) else _of_rates(w, price)), *_of_fuel(w)]


def _of_blocks(w: Words, price: BlockPrice) -> Iterator[Cell]:
    names = {
        "basic": w("Basic charge (yen/month)", "基本料金（円/月）"),
        "unit": w("Base unit price (yen/m³)", "基準単位料金（円/m³）"),
    }
    for table, season, blocks in price.all_blocks():
        title = w.table(table) + (w(f" ({w.season(season)})", f"（{w.season(season)}）") if season else "")
        for n, block in enumerate(blocks):
            row = volumes(w, blocks[n - 1].up_to if n else None, block.up_to)
            place = ("price", "tables", table, season, n) if season else ("price", "tables", table, n)
            yield from (Cell((*place, key), title, row, name, getattr(block, key)) for key, name in names.items())


def _of_rates(w: Words, price: TwoPartPrice) -> Iterator[Cell]:
    def leaves(
        rate: object, keys: tuple[str, ...], words: tuple[str, ...]
    ) -> Iterator[tuple[tuple[str, ...], str, Decimal]]:
        if isinstance(rate, Decimal):
            yield keys, w.listed(words) or w("All", "共通"), rate
        elif isinstance(rate, dict):
            by_season = rate.keys() == price.seasons.keys() and keys != ("tables",)
            for key, part in rate.items():
                yield from leaves(part, (*keys, key), (*words, w.season(key) if by_season else w.table(key)))

    for rate, name in rate_titles(w, price).items():
        field = "tables" if rate == "unit" else rate
        for keys, row, value in leaves(getattr(price, field), (field,), ()):
            yield Cell(("price", *keys), w("Prices", "料金表"), row, name, value)


def _of_fuel(w: Words) -> Iterator[Cell]:
    if not (rule := w.edition.fuel):
        return
    table, names = (
        w("Fuel adjustment", "原料費調整"),
        {
            "base_price": w("Base fuel price (yen/t)", "基準平均原料価格（円/t）"),
            "per_100_yen": w("Adjustment per 100 yen (yen/m³)", "100円あたりの調整額（円/m³）"),
            "cap": w("Highest fuel price (yen/t)", "平均原料価格の上限（円/t）"),
        },
    )
    yield from (Cell(("fuel", key), table, "", name, x) for key, name in names.items() if (x := getattr(rule, key)))
    for fuel, weight in rule.weights.items():
        yield Cell(
            ("fuel", "weights", fuel), table, "", w(f"Weight of {w.label(fuel)}", f"{w.label(fuel)}の係数"), weight
        )
