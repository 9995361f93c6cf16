"""Exact arithmetic, and the roundings that the terms name."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import Literal

Yen = int
Exact = Decimal | Fraction | int
TaxClass = Literal["taxable", "exempt", "outside"]
Rate = tuple[TaxClass, int]
"""A tax class with its percent."""

SEN = Decimal("0.01")
ZERO = Decimal(0)


def truncate(amount: Exact) -> Yen:
    """Drops what is less than one (切り捨て)."""
    return int(amount)


def round_up(amount: Exact) -> int:
    """Rounds up to a whole number (切り上げ)."""
    return math.ceil(amount)


def floor_to_sen(amount: Decimal) -> Decimal:
    """Cuts to two decimals, downward (小数点第3位以下切り捨て).

    A reduction grows by it, as the price that it lowers is the thing cut.
    """
    return amount.quantize(SEN, ROUND_FLOOR)


def floor_to(amount: Decimal, decimals: int) -> Decimal:
    return amount.quantize(Decimal(1).scaleb(-decimals), ROUND_FLOOR)


def ceil_to_sen(amount: Decimal) -> Decimal:
    return amount.quantize(SEN, ROUND_CEILING)


def round_to_sen(amount: Decimal) -> Decimal:
    """Rounds half up to two decimals (小数点以下第3位を四捨五入)."""
    return amount.quantize(SEN, ROUND_HALF_UP)


def round_to_ten(amount: Decimal) -> Yen:
    """Rounds half up to ten yen (10円未満を四捨五入)."""
    return int((amount / 10).quantize(Decimal(1), ROUND_HALF_UP)) * 10


def contained_tax(amount: Yen, percent: int) -> Yen:
    """Returns the tax inside an amount (消費税等相当額), cut toward zero."""
    tax = abs(amount) * percent // (100 + percent)
    return tax if amount >= 0 else -tax


def figure(value: Exact) -> str:
    """Returns a number as a formula shows it. A fraction that does not end is cut at four decimals and says so."""
    if isinstance(value, Fraction):
        shown = Decimal(int(value * 10_000)) / 10_000
        return f"{shown:,f}" + ("" if shown == value else "…")
    return f"{value:,f}" if isinstance(value, Decimal) else f"{value:,}"


def decimals_of(price: Decimal) -> int:
    """Counts its decimals, without trailing zeros."""
    return max(-int(price.normalize().as_tuple().exponent), 0)


def price_text(price: Decimal, *, grouped: bool = False) -> str:
    """Writes a price with two decimals, or with as many more as it has."""
    return f"{price:{',' * grouped}.{max(decimals_of(price), 2)}f}"
