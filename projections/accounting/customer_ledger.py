"""得意先元帳: a contract's documents and money, each on the day on which it is booked."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from domain.money import Yen
from domain.records.billing.documents import DocumentIssued
from domain.records.labels import RECORD_LABELS, VALUE_LABELS
from domain.text import Text
from projections.accounting.bookkeeping import booked_on
from projections.accounting.postings import Brought, Source, postings
from projections.receivables.debts import Loss
from projections.statement import Statement


class LedgerLine(NamedTuple):
    date: dt.date
    kind: Text
    memo: str
    amount: Yen
    arose: dt.date | None = None
    reversal: bool = False
    charted_at: int = 0

    def reversed(self) -> "LedgerLine":
        return self._replace(amount=-self.amount, reversal=not self.reversal)


def ledger_lines(statement: Statement) -> list[LedgerLine]:
    return sorted(_lines(statement), key=lambda line: line.date)


def _lines(statement: Statement) -> Iterator[LedgerLine]:
    for posting in postings(statement.account):
        source, by_day = posting.source, Counter[dt.date]()
        if isinstance(source, DocumentIssued):
            for line in source.lines:
                by_day[booked_on(source, line)] += line.amount
        else:
            by_day[posting.date] = posting.amount
        kind, reference = _described(source)
        yield from (LedgerLine(day, kind, reference or "", amount) for day, amount in by_day.items())


def _described(source: Source) -> tuple[Text, str | None]:
    if isinstance(source, DocumentIssued):
        return VALUE_LABELS[source.kind], source.number
    if isinstance(source, Brought):
        return RECORD_LABELS["taken_over"], vars(source).get("number")
    if isinstance(source, Loss):
        kind = Text("Recovery", "償却債権の回収") if source.recovery else RECORD_LABELS["written_off"]
        return kind, source.write_off.reference
    return RECORD_LABELS[source.type], source.reference
