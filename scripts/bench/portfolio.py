"""Writes the journal of an invented portfolio over all five tariffs. The same seed gives the same bytes.

A few hundred contracts are worked out in full, and then stamped out under other numbers, names and sites. So any
size takes the same memory. The lines come month by month, as they would reach an office.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from pathlib import Path
from random import Random

from adapters.files.editions import built_in_editions
from adapters.files.journal import parse_line
from adapters.files.output import replacing
from domain.contract.aggregate import Contract
from domain.months import Month, last_day, month_of
from domain.problems import Refused
from domain.reference import Reference
from projections.statement import replay
from scripts.bench.market import OPENING, Data, reference_data
from scripts.bench.payments import HABITS, payments
from scripts.bench.stories import MIX, SERIAL, story

TEMPLATES = 10 * len(MIX)
_ID = f"C{SERIAL}"


@dataclass(frozen=True, slots=True)
class Portfolio:
    contracts: int
    months: int = 24
    """Of readings, after the month of the applications."""
    seed: int = 1
    first: int = 0
    """The number of its first contract."""

    @property
    def last_month(self) -> Month:
        return OPENING + self.months

    @property
    def today(self) -> date:
        """A day by which everything in the journal has happened."""
        return last_day(self.last_month)

    def write(self, path: Path) -> None:
        with replacing(path) as draft, draft.open("w", encoding="utf-8") as journal:
            journal.writelines(text for _, text in self._text())

    def write_months(self, folder: Path) -> None:
        """A journal for each month, named after its last day."""
        for month, texts in groupby(self._text(), key=lambda one: one[0]):
            with (folder / f"{last_day(month)}.jsonl").open("w", encoding="utf-8") as journal:
                journal.writelines(text for _, text in texts)

    def _text(self) -> Iterator[tuple[Month, str]]:
        market = {
            month: [*map(_line, reference_data(self.seed, month))] for month in range(OPENING, self.last_month + 1)
        }
        published = [parse_line(line) for lines in market.values() for line in lines]
        reference = Reference([]).supposing([*built_in_editions(), *published])
        numbers = range(self.first, self.first + self.contracts)
        templates = [self._template(number, reference) for number in range(min(numbers.stop, TEMPLATES))]
        for month, lines in market.items():
            yield month, "".join(lines)
            for number in numbers:
                yield month, _stamped(templates[number % TEMPLATES][month], number)

    def _template(self, number: int, reference: Reference) -> dict[Month, str]:
        """One contract's lines, by month."""
        random = Random(f"{self.seed} contract {number}")
        records = list(story(MIX[number % len(MIX)], self.months, random))
        habit = random.choice(HABITS)
        for late_charges in (False, True):  # They only arise once the bills have been paid.
            facts = [parse_line(_line({"contract": _ID, **record})) for record in records]
            statement = replay(Contract(_ID, supposed=facts), reference)
            if statement.blocked:
                raise ValueError(f"contract {number} of seed {self.seed} cannot be billed: {statement.blocked}")
            owed = [item for item in statement.account.owed().values() if item.kind.startswith("late_") == late_charges]
            records += payments(owed, random, habit)
        by_month: dict[Month, str] = defaultdict(str)
        for record in sorted(records, key=lambda record: record["date"]):
            by_month[month_of(record["date"])] += _line({"type": record["type"], "contract": _ID, **record})
        return by_month


def contract_id(number: int) -> str:
    """Numbers start at 0. A contract is the same in portfolios of every size."""
    return _stamped(_ID, number)


def _stamped(text: str, number: int) -> str:
    return text.replace(SERIAL, str(number).zfill(len(SERIAL)))


def _line(record: Data) -> str:
    return json.dumps(record, ensure_ascii=False, separators=(",", ":"), default=str) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.bench.portfolio", description=__doc__)
    parser.add_argument("journal", type=Path)
    parser.add_argument("--contracts", type=positive, default=1000)
    parser.add_argument("--months", type=positive, default=24)
    parser.add_argument("--seed", type=int, default=1)
    chosen = parser.parse_args()
    portfolio = Portfolio(chosen.contracts, chosen.months, chosen.seed)
    try:
        portfolio.write(chosen.journal)
    except Refused as refusal:
        parser.error(str(refusal))
    print(f"Import it with: yakkan --today {portfolio.today} import {chosen.journal}")


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise argparse.ArgumentTypeError(f"{text} must be 1 or more")
    return number


if __name__ == "__main__":
    main()
