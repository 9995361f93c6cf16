"""The example editions, where no bill was published: these are worked by hand from the price sheets."""

import re
import tomllib

import pytest

from adapters.files.editions import built_in_editions
from adapters.files.published import published_prices
from domain import reference_changes
from domain.reference import Reference
from tests.published.tariffs import EXAMPLES, example_records, figures
from tests.support import ROOT

EDITIONS = EXAMPLES / "editions"
COOLING = {"plan": "class-1", "max_flow": 10}
TIME_OF_DAY = {"plan": "class-2", "max_flow": 10, "day_volume": 2000, "night_volume": 1000}


def test_a_ledger_with_the_published_prices_accepts_every_example():
    assert (
        reference_changes.decide(
            Reference(supposed=[*built_in_editions(), *published_prices()]), example_records()
        ).problems
        == []
    )


def test_the_readme_links_every_file():
    linked = set(re.findall(r"\]\((.*?)\)", (EDITIONS / "README.md").read_text("utf-8")))
    assert linked == {path.name for path in EDITIONS.iterdir()} - {"README.md"}


def test_the_manuals_steps_add_up_to_the_example():
    opening = (ROOT / "docs" / "editions.md").read_text("utf-8").split("## Revising")[0]
    steps = "".join(re.findall(r"```toml\n(.*?)```", opening, re.DOTALL))
    assert tomllib.loads(steps) == tomllib.loads((EDITIONS / "akishima-floor-heating.toml").read_text("utf-8"))


@pytest.mark.parametrize(
    ("tariff", "month", "usage", "fields", "bill"),
    [
        ("gunma-danran", "2024-04", 50, {"discounts": ["bath"]}, 8_345 - 250),  # 1,267.20 + 141.56 × 50
        ("gunma-danran", "2024-04", 50, {"discounts": ["bath", "both"]}, 8_345 - 500),
        ("gunma-danran", "2024-04", 700, {"discounts": ["both"]}, 97_225 - 5_238),  # 1,668.92 + 136.51 × 700
        ("gunma-danran", "2024-04", 0, {"discounts": ["both"]}, 759),
        ("akishima-floor-heating", "2024-12", 30, {}, 7_323),  # 2,750 + (145.86 + 6.59) × 30
        ("akishima-gas", "2024-12", 30, {}, 6_732),  # 1,085 + 188.25 × 30
        ("matsue-general", "2024-05", 200, {"discounts": ["eco"]}, 46_713 + 4_671),  # 1,655.60 + 235.29 × 200 − 2,000
        ("matsue-summer-cooling", "2024-05", 1000, COOLING, 186_553 + 18_655),  # 22,400 + 11,733.30 + 152.42 × 1,000
        ("matsue-summer-cooling", "2025-03", 30, COOLING, 8_119 + 811),  # 670 + 248.30 × 30
        ("komatsu-time-of-day-b", "2015-10", 3000, TIME_OF_DAY, 35_640 + 15_336 + 33_300 + 5_440 + 285_750),
        ("kurume-small-air-conditioning", "2024-06", 100, {"plan": "class-3"}, 770 + 18_689),
        ("tomakomai-ci-town", "2024-03", 3, {}, 2_614 + 261),  # 1,000 + 538.32 × 3
    ],
)
def test_an_example_bills_as_its_sheet_says(tariff, month, usage, fields, bill):
    assert figures(tariff, month, usage, fields)["bill"] == bill
