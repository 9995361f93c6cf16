"""The effect in yen of records that reach too many contracts to be weighed at once: a page at a time."""

import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing
from functools import partial

from adapters.store import snapshots
from adapters.store.engine import translated
from adapters.store.log import Log
from adapters.usecases.office import Office
from adapters.usecases.parallel.garbage import rarely_collecting
from adapters.usecases.recording.effects import MOST_CHANGES, changes_between, usable_reference
from adapters.usecases.recording.staging import Staging
from adapters.usecases.related import with_neighbours
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.problems import Refused
from domain.records.base import Fact, Record
from domain.records.reference_data import ReferenceData
from domain.reference import Reference
from domain.text import Text
from projections.policies.deciding import decide
from projections.statement import replay


def whole_effect(office: Office, records: Iterable[Record]) -> Json:
    """The figures of `effects.effect`, over every contract. Each fact must name its contract. It takes no lock."""
    with (
        rarely_collecting(),
        translated("the temporary file"),
        closing(Staging()) as staging,
        closing(sqlite3.connect("")) as scratch,
        office.store.reading() as log,
    ):
        position, before = log.head().position, usable_reference(office)
        prices, facts = _staged(records, staging)
        priced = before.decide(prices)
        if priced.problems:
            raise Refused(*priced.problems)
        sums = _Sums(before, before.supposing(priced.accepted), scratch)
        with office.progress(Text("Weighing the records", "記録の影響を集計"), facts) as advance:
            for count in _weigh_facts(office, log, position, staging, sums):
                advance(count)
        if prices:
            with office.progress(
                Text("Pricing every contract", "全契約を集計"), log.count_contracts(position)
            ) as advance:
                for ids in log.pages(position):
                    for contract in snapshots.resumed(log, ids, position, sums.after):
                        sums.add(contract, contract)
                    advance(len(ids))
        return sums.figures()


class _Sums:
    def __init__(self, before: Reference, after: Reference, scratch: sqlite3.Connection) -> None:
        self.before, self.after, self._scratch = before, after, scratch
        self._sums, self._changes = Counter[str](), list[Json]()
        scratch.execute("CREATE TABLE counted (contract TEXT PRIMARY KEY)")

    def add(self, old: Contract, new: Contract) -> None:
        """A contract counts once, as it first comes."""
        if not self._scratch.execute("INSERT OR IGNORE INTO counted VALUES (?)", (old.id,)).rowcount:
            return
        was, becomes = replay(old, self.before), replay(new, self.after)
        for side, statement in (("before", was), ("after", becomes)):
            self._sums.update({f"total {side}": statement.total, f"balance {side}": statement.account.balance})
        changes = list(changes_between(was, becomes))
        self._sums.update(contracts=1, changes=len(changes))
        self._changes += changes[: MOST_CHANGES - len(self._changes)]

    def figures(self) -> Json:
        return {
            "contracts": self._sums["contracts"],
            "complete": True,
            "total": self._moved("total"),
            "balance": self._moved("balance"),
            "forecast": None,
            "changes": self._changes,
            "more_changes": self._sums["changes"] - len(self._changes),
        }

    def _moved(self, name: str) -> Json:
        before, after = self._sums[f"{name} before"], self._sums[f"{name} after"]
        return {"before": before, "after": after, "difference": after - before}


def _staged(records: Iterable[Record], staging: Staging) -> tuple[list[ReferenceData], int]:
    prices, facts = [], 0
    for record in records:
        if isinstance(record, ReferenceData):
            prices.append(record)
        elif isinstance(record, Fact):
            facts += 1
            staging.add(record, 0, facts)
    staging.finish(without_sources=(), without_contracts=())
    return prices, facts


def _weigh_facts(office: Office, log: Log, position: int, staging: Staging, sums: _Sums) -> Iterator[int]:
    """Gives the number of records in each page, once it is weighed."""
    for number, ids in enumerate(iter(staging.next_page, [])):
        arrivals = partial(_arrivals, staging, number)
        related, incoming = with_neighbours(log, position, ids, arrivals, staging.applying_at, resuming=sums.after)
        verdicts = decide(related, incoming, sums.after, today=office.today)
        if problems := [problem for one in verdicts for problem in one.decision.problems]:
            raise Refused(*problems)
        for one in verdicts:
            if one.before.id in incoming or one.decision.records:
                sums.add(one.before, one.after)
        yield sum(map(len, incoming.values()))


def _arrivals(staging: Staging, page: int, names: Collection[str]) -> dict[str, list[Fact]]:
    return {name: [fact for fact, _ in placed] for name, placed in staging.take(names, page).items()}
