"""One invocation's settings and files, and the measurements that several rows share."""

import inspect
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from adapters.store import codec, schema
from adapters.store.contracts.checksums import rules_digest
from adapters.store.database import drivers
from scripts.bench import work
from scripts.bench.history import History
from scripts.bench.measuring import Cost, measure
from scripts.bench.portfolio import Portfolio

ROOT = Path(__file__).parents[2]
RELEASE = "86434a5"
"""Release 0.3.0."""
_GENERATOR = [f"scripts/bench/{name}.py" for name in ("market", "stories", "payments", "portfolio")]
_STORAGE = [inspect.getfile(module) for module in (schema, codec, drivers)]


@dataclass(slots=True)
class Workbench:
    """Journals, and ledgers that are only read, stay in `folder` under a digest of the code that shaped them."""

    folder: Path
    sizes: list[int]
    """Ascending."""
    sample: int
    """Contracts, for the rows that would take too long at full size."""
    months: int
    """For which the sample has been invoiced."""
    veterans: int
    """Contracts, for the rows that compare histories and releases."""
    rounds: int
    """Of which the least processor time counts."""
    seconds: int
    """For which the clients keep the web server busy."""
    _imports: dict[int, Cost] = field(default_factory=dict)
    _replays: dict[int, Cost] = field(default_factory=dict)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        with TemporaryDirectory(dir=self.folder) as name:
            yield Path(name)

    def journal(self, portfolio: Portfolio) -> Path:
        path = self.folder / f"{portfolio.first}+{portfolio.contracts}x{portfolio.months}-{_digest(_GENERATOR)}.jsonl"
        if not path.exists():
            portfolio.write(path)
        return path

    def ledger(self, size: int) -> Path:
        """Two years of facts and no invoices. It must not be written to."""
        if not self._ledger_path(size).exists():
            self.importing(size)
        return self._ledger_path(size)

    def history(self, contracts: int, months: int, *, released: bool = False, in_bulk: bool = False) -> History:
        """With `released`, as `RELEASE` keeps it. With `in_bulk`, it was imported at once and invoiced by one run."""
        code = f"{RELEASE}-{_digest(_GENERATOR)}" if released else _ledger_digest()
        folder = self.folder / f"{'bulk' if in_bulk else 'invoiced'}-{contracts}x{months}-{code}"
        return History.kept_in(folder, contracts, months, self._release() if released else ROOT, in_bulk=in_bulk)

    def _release(self) -> Path:
        if not (folder := self.folder / RELEASE).exists():
            archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
            with self.scratch() as scratch:
                (draft := scratch / RELEASE).mkdir()
                subprocess.run(["tar", "-x"], input=archive, cwd=draft, check=True)
                draft.replace(folder)
        return folder

    def importing(self, size: int) -> Cost:
        if size not in self._imports:
            portfolio, kept = Portfolio(size), self._ledger_path(size)
            for stale in self.folder.glob(f"{kept.name}*"):  # With any side files, which a new ledger must not meet.
                stale.unlink()
            with self.scratch() as scratch:
                draft = scratch / kept.name
                self._imports[size] = measure(work.import_journal, draft, self.journal(portfolio), portfolio.today)
                draft.replace(kept)
        return self._imports[size]

    def replaying(self, size: int) -> Cost:
        if size not in self._replays:
            self._replays[size] = measure(work.replay_all, self.warm_ledger(size))
        return self._replays[size]

    def warm_ledger(self, size: int) -> Path:
        """Read through once, so that neither side of a comparison pays for the disk on the other's behalf."""
        path = self.ledger(size)
        with path.open("rb") as file:
            while file.read(1 << 20):
                pass
        return path

    def _ledger_path(self, size: int) -> Path:
        return self.folder / f"{size}-{_ledger_digest()}.db"


def _ledger_digest() -> str:
    """Under other rules, a ledger's shortcuts would not be used."""
    return _digest(_GENERATOR + _STORAGE) + rules_digest()[:8]


def _digest(sources: list[str]) -> str:
    return sha256(b"".join((ROOT / source).read_bytes() for source in sources)).hexdigest()[:8]
