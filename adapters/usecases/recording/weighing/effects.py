"""Weighs what some records would do to the money. A preview, a dry run and the approval limit all go by this."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from adapters.store.log import Log
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.money import Yen
from domain.months import LATEST, Month, month_of, month_text
from domain.problems import Refused
from domain.records.base import Fact, Record
from domain.reference import Reference
from domain.text import Language
from projections.lowering import given_away, lowered
from projections.policies.deciding import Verdict
from projections.results import Bill, Blocked, Charge
from projections.statement import Statement, replay
from projections.summary import Summary

MOST_FORECAST, MOST_CHANGES, MOST_FIELDS = 10, 50, 1000
"""Contracts, and the bills and the fields that are listed."""


@dataclass(slots=True)
class Effect:
    sums: Counter[str] = field(default_factory=Counter)
    changes: list[Json] = field(default_factory=list)
    first: dict[str, Sequence[Record]] = field(default_factory=dict)
    """The first contracts, each with its new records, for a forecast."""
    lowering: Record | None = None
    """The first record that lowers anything, by which a request is known."""
    fields: list[Json] = field(default_factory=list)
    """The details on record that change."""
    unpriced: list[tuple[str, Blocked]] = field(default_factory=list)
    """The first bills that cannot be priced afterwards, each with its contract."""

    @property
    def lowered(self) -> Yen:
        return self.sums["lowered"]

    @property
    def repriced(self) -> int:
        """How many contracts have an invoiced item that the new prices change."""
        return self.sums["repriced"]

    def weigh(self, verdict: Verdict, old_prices: Reference, becomes: Statement, *, reprices: bool) -> Yen:
        """Adds one contract, and returns what its own records lower. That and the prices do not offset each other."""
        contract, after, records = verdict.before, verdict.after, verdict.decision.accepted
        prices = becomes.account.reference
        repriced = replay(contract, prices) if after.supposed else becomes
        was = repriced if old_prices is prices else replay(contract, old_prices)
        fall = lowered(repriced, becomes) + given_away(after, records, prices) + verdict.shed
        unpriced = {blocked.date for blocked in becomes.blocked}
        changes = [
            row for row in _changes(was, becomes) if row["after"] or date.fromisoformat(row["date"]) not in unpriced
        ]
        sums = Counter(contracts=1, changes=len(changes), lowered=fall, unpriced=len(becomes.blocked))
        kept = sum(bill.amount for bill in was.bills if bill.date in unpriced and not becomes.bill_on(bill.date))
        sums.update({"total after": kept})  # A price that is lost is not 0.
        if reprices:
            sums.update(lowered=lowered(was, repriced), repriced=_invoiced(was) != _invoiced(repriced))
        for side, statement in (("before", was), ("after", becomes)):
            sums.update({f"total {side}": statement.total, f"balance {side}": statement.account.balance})
        self.merge(Effect(sums, changes, {contract.id: after.supposed}, _likeliest(records) if fall else None))
        self.merge(Effect(unpriced=[(contract.id, blocked) for blocked in becomes.blocked]))
        return fall

    def count(self, contract: str, summary: Summary) -> None:
        """Adds a contract that nothing changes."""
        figures = {
            f"{name} {side}": getattr(summary, name) for name in ("total", "balance") for side in ("before", "after")
        }
        self.merge(Effect(Counter(figures | {"contracts": 1}), [], {contract: ()}))

    def merge(self, other: "Effect") -> None:
        self.sums.update(other.sums)
        self.changes += other.changes[: MOST_CHANGES - len(self.changes)]
        self.unpriced += other.unpriced[: MOST_CHANGES - len(self.unpriced)]
        self.lowering = self.lowering or other.lowering
        self.fields += other.fields[: MOST_FIELDS - len(self.fields)]
        self.first |= other.first if len(self.first) < MOST_FORECAST else {}

    def unpriced_shown(self, language: Language) -> list[Json]:
        return [
            {"contract": name, "date": str(blocked.date), "reason": blocked.reason(language)}
            for name, blocked in self.unpriced
        ]

    def shown(self, log: Log, before: Reference, after: Reference, today: date) -> Json:
        sums, forecast = self.sums, None
        if 0 < sums["contracts"] <= MOST_FORECAST:
            days = (record.date for records in self.first.values() for record in records if isinstance(record, Fact))
            through, old = (
                min(month_of(max([today, *days])) + 12, month_of(LATEST)),
                log.contracts([*self.first]),
            )
            new = [contract.supposing(self.first[contract.id]) for contract in old]
            was, becomes = _forecast(old, before, through), _forecast(new, after, through)
            forecast = (
                None if was is None or becomes is None else {"through": month_text(through), **_moved(was, becomes)}
            )
        return {
            "contracts": sums["contracts"],
            "complete": True,
            **{name: _moved(sums[f"{name} before"], sums[f"{name} after"]) for name in ("total", "balance")},
            "forecast": forecast,
            "changes": self.changes,
            "unpriced": sums["unpriced"],
            "more_changes": sums["changes"] - len(self.changes),
        }


def _likeliest(records: Sequence[Record]) -> Record | None:
    return min(records, key=lambda record: record.type in ("meter_read", "payment_received"), default=None)


def _forecast(contracts: Sequence[Contract], reference: Reference, through: Month) -> Yen | None:
    """Compares the forecasts before and after.

    An application or a renewal changes no bill yet. Returns None if they cannot be forecast whole.
    """
    from projections.whatif.comparison import compare  # Slow to load, and an import needs none of it.
    from projections.whatif.scenario import Scenario

    try:
        sides = [
            compare(contract, reference, Scenario(through=through)).after for contract in contracts if contract.facts()
        ]
    except Refused:
        return None
    return (
        None
        if any(statement.blocked for side in sides for statement in side.statements)
        else sum(side.total for side in sides)
    )


def _moved(before: Yen, after: Yen) -> Json:
    return {"before": before, "after": after, "difference": after - before}


def _changes(before: Statement, after: Statement) -> Iterator[Json]:
    old, new = _items(before), _items(after)
    for key in sorted({**old, **new}):
        if old.get(key) != new.get(key):
            day, kind, _ = key
            yield {"contract": after.contract, "date": day, "kind": kind, "before": old.get(key), "after": new.get(key)}


def _items(statement: Statement) -> dict[tuple[str, str, str], Json]:
    items: list[Bill | Charge] = [*statement.bills, *statement.charges]
    return {
        (str(one.date), getattr(one, "kind", "bill"), one.item): {
            "amount": one.amount,
            "status": getattr(one, "status", "due"),
        }
        for one in items
    }


def _invoiced(statement: Statement) -> dict[str, Yen]:
    items = {line.item for document in statement.account.documents for line in document.lines}
    owed = {bill.item: bill.amount for bill in statement.bills} | {
        charge.item: charge.owed for charge in statement.charges
    }
    return {item: owed.get(item, 0) for item in items}
