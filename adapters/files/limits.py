"""How large and how deep TOML and JSON may be."""

from decimal import Decimal

from domain.problems import Refused

DEEPEST = 32
"""Tables and lists within each other. The deepest real record, an edition, needs under 10."""
LARGEST_TOML = 200_000
"""Bytes. The largest edition here has under 6,000."""
MOST_DOTS = 100
"""In a line of TOML. The parser's time and memory grow with the square of a dotted key's parts."""
LARGEST_JSON = 1_000_000
"""Characters in one object, unless its reader states another limit."""
LARGEST_EXPONENT = 400
"""Powers of ten, either way: more than any program's floating point writes."""


def exact_number(text: str) -> Decimal:
    """Reads a number for a parser's `parse_float`, and refuses a huge exponent.

    To tell whether 1e999999999 is whole would take hours.
    """
    number = Decimal(text)
    if abs(number.adjusted()) > LARGEST_EXPONENT:
        raise OverflowError
    return number


def check_parsed(data: object, depth: int = 0) -> None:
    """Refuses what is too deep to validate, and a whole number that is too long to print."""
    if isinstance(data, dict | list):
        if depth == DEEPEST:
            raise too_deep()
        for member in data.values() if isinstance(data, dict) else data:
            check_parsed(member, depth + 1)
    elif isinstance(data, int) and abs(data) > 10**LARGEST_EXPONENT:
        raise too_long_a_number()


def too_long_a_number() -> Refused:
    return Refused.because("has too long a number", "数値の桁が多すぎます")


def too_deep() -> Refused:
    return Refused.because(f"is nested too deeply: over {DEEPEST} levels", f"入れ子が深すぎます（{DEEPEST} 段まで）")
