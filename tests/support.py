"""Tiny journals for tests. Fuel stands at each tariff's base price, so a bill can be worked from the terms by hand."""

import json
import os
import subprocess
import sys
from datetime import date
from functools import cache
from hashlib import sha256
from pathlib import Path

from adapters import views
from adapters.files.editions import built_in_editions
from domain.contract.aggregate import Contract
from domain.months import DAY, day_in, month_of, month_text, parse_month
from domain.problems import Refused
from domain.records.parsing import parse_record
from domain.reference import Reference
from projections.policies.deciding import decide
from projections.statement import replay

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
LATER = "2035-12-31"

NEUTRAL_FUEL = {
    "yamanashi-steam-boiler": 84_750,  # × 1.0131 → 85,860
    "sendai-seasonal": 84_440,  # × 0.9923 → 83,790
    "osaka-cng-b": 63_800,  # × 1.0045 → 64,090
    "bushu-cng-b": 34_290,  # × 1.0121 → 34,700
    "tokyo-area-retail": 57_110,  # × 1.0025 → 57,250
}


def fact(record_type, day, **fields):
    return {"type": record_type, "contract": "C1", "date": day, **fields}


def resealed(page):
    """A dossier with its checksum made again."""
    page = page[: page.rindex(b"<!-- sha256")]
    return page + f"<!-- sha256 {sha256(page).hexdigest()} -->\n".encode()


def fuel_prices(price, first="2026-01", last="2031-12"):
    prices = dict.fromkeys(["lng", "lpg", "propane", "butane"], price)
    months = range(parse_month(first), parse_month(last) + 1)
    return [{"type": "fuel_prices", "window_end": month_text(month), **prices} for month in months]


def general_rates(supplier, *, unit="200.00", basic="1000.00"):
    blocks = [{"up_to": None, "basic": basic, "unit": unit}]
    return {"type": "general_rates", "supplier": supplier, "date": "2020-01-01", "blocks": blocks}


@cache
def neutral_reference(tariff):
    return Reference(supposed=[*built_in_editions(), *map(parse_record, fuel_prices(NEUTRAL_FUEL.get(tariff, 50_000)))])


class Story:
    """One contract's journal. It is read on the 10th, first on 2026-11-10, unless it starts on another `date`."""

    def __init__(self, usage, **application):
        self.usage = usage
        self.id = application.setdefault("contract", "C1")
        application = {"type": "applied", "customer": "見本商事", "site": f"site-{self.id}", "index": 0, **application}
        self.records = [application]
        self.reference_data = []
        self.index = application["index"]
        self.month = month_of(date.fromisoformat(application["date"]) - DAY)

    def add(self, record_type, day, **fields):
        self.records.append({"type": record_type, "contract": self.id, "date": day, **fields})
        return self

    def given(self, *reference_data):
        self.reference_data += reference_data
        return self

    def read(self, day, usage, **fields):
        self.index, self.month = self.index + usage, month_of(date.fromisoformat(day))
        return self.add("meter_read", day, index=self.index, **fields)

    def months(self, count, usage=None):
        """`usage` is one figure, or twelve with January first."""
        usage = self.usage if usage is None else usage
        for _ in range(count):
            month = self.month + 1
            self.read(str(day_in(month, 10)), usage[month % 12] if isinstance(usage, list) else usage)
        return self

    def journal(self):
        """With its fuel prices, ready for a ledger."""
        return [*fuel_prices(NEUTRAL_FUEL.get(self.records[0]["tariff"], 50_000)), *self.reference_data, *self.records]

    def reference(self):
        return neutral_reference(self.records[0]["tariff"]).supposing(map(parse_record, self.reference_data))

    def decision(self):
        records = [parse_record(record) for record in self.records]
        return decide([Contract(self.id)], {self.id: records}, self.reference(), today=None)[0].decision

    def problems(self):
        return [problem("en") for problem in self.decision().problems]

    def contract(self):
        decision = self.decision()
        if decision.problems:
            raise Refused(*decision.problems)
        return Contract(self.id, supposed=decision.accepted)

    def replay(self):
        return replay(self.contract(), self.reference(), explain=True)

    def statement(self):
        return views.statement(self.replay(), "en")

    def amounts(self):
        return [bill.amount for bill in self.replay().bills]

    def charges(self):
        return [(charge.kind, charge.status, charge.amount) for charge in self.replay().charges]


def _flow(usage, **application):
    return Story(
        usage, **{"date": "2026-10-11", "monthly_usage": [usage] * 12, "accepts_curtailment": True, **application}
    )


def steam_boiler(**fields):
    """Basic 2,640 + 967.27 × 30 = 31,658.10. A month is 335,528 yen, or 370,628 from January to April."""
    return _flow(
        3000, **{"tariff": "yamanashi-steam-boiler", "max_flow": 30, "equipment": ["drying_furnace"], **fields}
    )


def sendai(**fields):
    """Basic 19,470 + 440 × 40 = 37,070; table 1. A month is 317,595 yen, or 344,520 from December to March."""
    return _flow(2500, **{"tariff": "sendai-seasonal", "max_flow": 40, "meter_capacity": 40, **fields})


_CNG = {"equipment": ["fast_filler"], "dedicated_meter": True, "medium_pressure": True}


def osaka(**fields):
    """Basic 75,517 + 590.70 × 200 = 193,657. A month is 1,292,857 yen."""
    return _flow(15_000, **{"tariff": "osaka-cng-b", "max_flow": 200, "take_or_pay": 126_000, **_CNG, **fields})


def bushu(**fields):
    """Basic 550 × 150 = 82,500. A month is 656,340 yen."""
    return _flow(12_000, **{"tariff": "bushu-cng-b", "max_flow": 150, "take_or_pay": 100_800, **_CNG, **fields})


def retail(**fields):
    """Block B of table 1: 1,003.20 + 130.46 × 30. A month is 4,917 yen."""
    return Story(30, **{"tariff": "tokyo-area-retail", "date": "2026-10-10", "plan": "otoku", **fields})


TARIFFS = [steam_boiler, sendai, osaka, bushu, retail]


def write_journal(path, records):
    path.write_text("".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records), encoding="utf-8")
    return path


def as_issued(document):
    """Without what later payments and notes change."""
    return {key: value for key, value in document.items() if key not in ("open", "status", "overdue")}


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def run_yakkan(*arguments, language="en", **options):
    """The command line in a process of its own. The `cli` fixture is quicker."""
    command = [sys.executable, "-m", "yakkan", *map(str, arguments)]
    env = {**os.environ, "YAKKAN_LANG": language, "PYTHONPATH": str(ROOT), **options.pop("env", {})}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=env, check=False, **options)
