"""並行稼働: checks an old system's bills against this ledger's. It records nothing."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from adapters import views
from adapters.files.reading import read_file
from adapters.files.source import Source, records_of
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.recording.sources import lost_zeros
from adapters.usecases.recording.sources.meanings import remembered
from adapters.views import Json
from domain.finding import natural
from domain.money import Yen
from domain.months import Month, month_of
from domain.problems import Place, Problem, Refused, problem
from domain.records.takeover import OldInvoice
from domain.text import Language, Text
from projections.statement import Statement, replay

MOST_ROWS = 200_000
Key = tuple[str, date]
"""A contract, and the day on which its bill closes."""

_LABEL = Text("Comparing", "照合")
_NO_CONTRACT = Text("this ledger has no such contract", "この台帳にない契約です")
_NO_BILL = Text("no period of this ledger ends on that day", "この台帳には、この日に終わる料金算定期間がありません")
_NOT_THEIRS = Text("the sheet lacks this bill", "旧システムの表にない料金です")


class _Ours(NamedTuple):
    cycle: Month
    customer: str
    usage: int
    amount: Yen | None
    blocked: Text | None


@dataclass(frozen=True, slots=True)
class Comparison:
    theirs: dict[Key, Yen]
    ours: dict[Key, _Ours]
    known: set[str]
    warnings: list[Problem]

    def shown(self, language: Language) -> Json:
        keys = sorted(self.theirs.keys() | self.ours.keys(), key=lambda key: (natural(key[0]), key[1]))
        differences = [row for key in keys if (row := self._row(key, language))]
        return {
            "differences": differences,
            "bills": len(keys),
            "same": len(keys) - len(differences),
            "theirs": sum(self.theirs.values()),
            "ours": sum(one.amount or 0 for one in self.ours.values()),
            "warnings": [views.problem(warning, language) for warning in self.warnings],
        }

    def _row(self, key: Key, language: Language) -> Json | None:
        theirs, ours = self.theirs.get(key), self.ours.get(key)
        amount = ours.amount if ours else None
        if theirs is not None and theirs == amount:
            return None
        reason = ours.blocked if ours else _NO_BILL if key[0] in self.known else _NO_CONTRACT
        reason = reason or (_NOT_THEIRS if theirs is None else None)
        return {
            "contract": key[0],
            "date": key[1].isoformat(),
            "customer": ours.customer if ours else None,
            "usage": ours.usage if ours else None,
            "theirs": theirs,
            "ours": amount,
            "difference": None if theirs is None or amount is None else amount - theirs,
            "reason": reason and reason(language),
        }


def compare(
    office: Office, path: Path, *, name: str | None = None, sheet: str | None = None, encoding: str | None = None
) -> Comparison:
    """Ours are all the bills of the cycles that the sheet has, so one that it lacks is a difference too."""
    meanings = remembered(office)
    source = read_file(path, name=name, record_type="old_invoice", sheet=sheet, encoding=encoding, meanings=meanings)
    theirs, ours, known = _theirs(office, source), dict[Key, _Ours](), set[str]()
    months = {month_of(day) + near for _, day in theirs for near in (-1, 0, 1)}
    for partition in over_portfolio(office, partial(_ours, months=months), _LABEL):
        known.update(partition)
        ours.update(((contract, day), one) for contract, bills in partition.items() for day, one in bills.items())
    cycles = {ours[key].cycle for key in theirs if key in ours} or {month_of(day) for _, day in theirs}
    return Comparison(theirs, {key: one for key, one in ours.items() if one.cycle in cycles}, known, source.warnings)


def _theirs(office: Office, source: Source) -> dict[Key, Yen]:
    read = records_of(source, most=MOST_ROWS)
    rows = [(row, place) for row, place in read if isinstance(row, OldInvoice) and row.kind == "bill"]
    if not rows:
        en, ja = (
            "has no bills; it needs 契約番号, 検針日 and 請求額",
            "請求がありません。契約番号、検針日、請求額が必要です",
        )
        raise Refused.because(en, ja, place=Place(source.name))
    whole, found, problems = _with_their_zeros(office, {row.contract for row, _ in rows}), dict[Key, Yen](), []
    for row, place in rows:
        if (key := (whole.get(row.contract, row.contract), row.date)) in found:
            en, ja = f"the sheet has the bill of {row.date} twice", f"{row.date} の請求が 2 行あります"
            problems.append(problem(row, en, ja, field="date").at(place))
        found[key] = row.amount
    if problems:
        raise Refused(*problems)
    return found


def _with_their_zeros(office: Office, ids: Iterable[str]) -> dict[str, str]:
    with office.store.reading() as log:
        return {name: wholes[0] for name, wholes in lost_zeros.candidates(log, ids, ()).items() if len(wholes) == 1}


def _ours(partition: Partition, *, months: set[Month]) -> dict[str, dict[date, _Ours]]:
    return {contract.id: _bills(replay(contract, partition.reference), months) for contract in partition.contracts()}


def _bills(statement: Statement, months: set[Month]) -> dict[date, _Ours]:
    found, timeline, blocked = {}, statement.timeline, {one.date: one.reason for one in statement.blocked}
    for period in timeline.periods if timeline else ():
        bill, day = statement.bill_on(period.closed) or statement.earlier_bill_on(period.closed), period.closed
        if timeline and period.cycle in months:
            why = None if bill else blocked.get(day)
            found[day] = _Ours(
                period.cycle, timeline.customer_on(day), period.usage, bill.amount if bill else None, why
            )
    return found
