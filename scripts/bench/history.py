"""A ledger that was imported, invoiced and paid month by month, with the journals of the months to come."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from scripts.bench.portfolio import Portfolio

COMING = 2
"""Months. After a whole number of years, the first follows the settlements of a term."""


@dataclass(frozen=True, slots=True)
class History:
    ledger: Path
    """It must not be written to."""
    journals: list[Path]
    source: Path
    """The yakkan that keeps it."""

    @classmethod
    def kept_in(cls, folder: Path, contracts: int, months: int, source: Path, *, in_bulk: bool) -> "History":
        """Makes it, unless the folder has it."""
        ledger, draft = folder / "ledger.db", folder / "draft.db"
        if not ledger.exists():
            folder.mkdir(exist_ok=True)
            for stale in folder.iterdir():
                stale.unlink()
            Portfolio(contracts, months + COMING).write_months(folder)
        history = cls(ledger, sorted(folder.glob("*.jsonl")), source)
        if not ledger.exists():
            past = history.journals[:-COMING]
            if in_bulk:
                past[-1].write_bytes(b"".join(journal.read_bytes() for journal in past))
            history.work_through(past[-1:] if in_bulk else past, [draft])
            draft.replace(ledger)
        return history

    @property
    def today(self) -> date:
        """That of its last run."""
        return day_of(self.journals[-COMING - 1])

    @property
    def coming(self) -> list[Path]:
        return self.journals[-COMING:]

    def work_through(self, journals: Sequence[Path], ledgers: Sequence[Path]) -> list[tuple[float, int]]:
        """In one process of its own yakkan. For each ledger, the processor time and the invoices issued."""
        script = Path(__file__).with_name("months.py")
        printed = subprocess.check_output(
            [sys.executable, "-P", script, "--ledgers", *ledgers, "--journals", *journals],
            env=os.environ | {"PYTHONPATH": str(self.source)},
        )
        return [(seconds, issued) for seconds, issued in map(json.loads, printed.splitlines())]


def day_of(journal: Path) -> date:
    return date.fromisoformat(journal.stem)
