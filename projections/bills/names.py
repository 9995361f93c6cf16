"""A price's plans, tables and seasons, as steps name them."""

from domain.tariffs.prices import BlockPrice, TwoPartPrice, table_name
from domain.tariffs.seasons import months_text
from projections.trace import Name

Price = TwoPartPrice | BlockPrice


def plan(price: Price, name: str | None) -> Name | str:
    return Name(name, price.plans[name].name) if name else ""


def table(price: Price, name: str) -> Name:
    return Name(name, table_name(price, name))


def season(price: Price, month_number: int) -> Name:
    """Names the month's season."""
    name = price.season(month_number)
    return Name(name, months_text(price.seasons[name]))
