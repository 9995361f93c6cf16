"""The published import prices and subsidies that come with the product, as one journal."""

from functools import cache
from importlib.resources import files

from adapters.files.journal import parse_line
from domain.records.reference_data import FuelPrices, Subsidy
from domain.text import Text

PUBLISHED_FILE = "prices.jsonl"
SUBSIDY_KNOWN_THROUGH = "2026-04"
"""Up to this bill month, one that the file leaves out had no subsidy. Of later ones it says nothing."""
SUBSIDY_NOTICE = Text(
    f"The published subsidies are known through the bills of {SUBSIDY_KNOWN_THROUGH}. Record later ones yourself.",
    f"同梱の支援単価は {SUBSIDY_KNOWN_THROUGH} 検針分までです。それより後の分は、確認のうえ記録してください。",
)


@cache
def published_prices() -> tuple[FuelPrices | Subsidy, ...]:
    lines = files("domain.tariffs").joinpath("published").joinpath(PUBLISHED_FILE).read_text("utf-8").splitlines()
    return tuple(record for record in map(parse_line, lines) if isinstance(record, FuelPrices | Subsidy))
