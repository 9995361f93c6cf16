"""月次の締め: a month's figures, after which its journal never changes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from adapters import views
from adapters.store.billing import closes
from adapters.store.collecting import transfers
from adapters.store.log import Log
from adapters.usecases import books
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.summarising import every_summary
from adapters.usecases.writing.committing import commit_in_turn
from adapters.usecases.writing.proposal import Change, propose
from adapters.version import VERSION
from domain.finding import natural
from domain.months import Month, day_in, last_day, month_text, parse_month
from domain.problems import Problem, Refused, overrulable
from domain.records.billing.closes import MonthClosed
from domain.records.parsing import grounds
from domain.text import Language, Text
from projections.accounting import bookkeeping
from projections.accounting.accrual import unread_gas
from projections.accounting.bookkeeping import Entry
from projections.statement import replay


@dataclass(frozen=True, slots=True)
class Close:
    record: MonthClosed
    warnings: list[Problem]
    doubts: Sequence[Problem] = ()
    """They refuse the close, unless it has an `override`."""

    def shown(self, language: Language) -> views.Json:
        warnings = [views.problem(problem, language) for problem in (*self.doubts, *self.warnings)]
        return {
            "month": self.record.month,
            **self.record.figures,
            "accrued": sum(self.record.accrued.values()),
            "position": self.record.position,
            "warnings": warnings,
        }


def closed(office: Office) -> list[Close]:
    with office.store.reading() as log:
        return [Close(one, []) for one in closes.every(log)]


def close(office: Office, month: Month, *, override: str | None = None, dry_run: bool = False) -> Close:
    """Closes the month, and any earlier ones. One that is closed gives its figures again."""
    name, end = month_text(month), last_day(month)
    if end >= office.today and not dry_run:
        raise Refused.because(f"{name} is not over yet", f"{name} はまだ終わっていません", field="month")
    proposal = propose(office, partial(_close, month=month, override=grounds(override)))
    if (doubts := proposal.changes[0].found.doubts) and not (override or dry_run):
        raise Refused(*doubts)
    return (proposal.changes if dry_run else commit_in_turn(office, proposal))[0].found


def _close(partition: Partition, *, month: Month, override: str | None) -> list[Change[Close]]:
    name, end, position = month_text(month), last_day(month), partition.log.position
    earlier = closes.every(partition.log)
    if again := next((one for one in earlier if one.month == name), None):
        return [Change(Close(again, [Problem(Text(f"{name} is already closed", f"{name} は締め済みです"))]))]
    if earlier and (last := earlier[-1].month) > name:
        raise Refused.because(f"the books are closed through {last}", f"{last} まで締め済みです", field="month")
    log = partition.log.at(position)  # A close holds its position, so what contracts record later leaves it true.
    since = day_in(parse_month(earlier[-1].month) + 1, 1) if earlier else date.min
    to_store, found = defaultdict[str, list[Entry]](list), list[Entry]()
    for subject, entry in books.not_stored(log, date.min, date.max):
        if entry.date <= end:
            to_store[subject].append(entry)
        if entry.date >= since and entry.against == "receivable":
            found.append(entry)
    figures = _figures(found, earlier[-1].figures["closing"] if earlier else 0, day_in(month, 1), end)
    owed, unbilled, waits = _outstanding(log, end)
    figures["open_invoices"] = owed - sum(one.amount for one in found if one.date > end)
    waiting = [transfer.received.amount for transfer in transfers.waiting(log) if transfer.received.date <= end]
    # A difference that an earlier close accepted is carried on, and is no news.
    doubts = list(_doubts(_gap(figures) - (_gap(earlier[-1].figures) if earlier else 0), unbilled))
    accrued, unknown = _accrued(log, end) if partition.reference.chart.accrue else ({}, [])
    note = override if doubts else None
    record = MonthClosed(month=name, position=position, figures=figures, note=note, software=VERSION, accrued=accrued)
    warnings = list(_warnings(waits, waiting, unknown))
    if any(one.date < day_in(month, 1) for one in found):
        warnings.append(Text(f"the months before {name} are closed with it", f"{name} より前の月も合わせて締めます"))
    events = [*(closes.to_store(*one) for one in sorted(to_store.items())), (closes.STREAM, record)]
    return [Change(Close(record, [Problem(warning) for warning in warnings], doubts), events)]


def _figures(found: list[Entry], carried: int, first: date, last: date) -> dict[str, int]:
    opening, within = (
        carried + sum(entry.amount for entry in found if entry.date < first),
        [entry for entry in found if first <= entry.date <= last],
    )
    return {
        "opening": opening,
        **bookkeeping.figures(within),
        "closing": opening + sum(entry.amount for entry in within),
    }


def _outstanding(log: Log, end: date) -> tuple[int, list[str], int]:
    """Returns what the invoices leave open today, who has a reading to invoice, and how many others wait."""
    owed, unbilled, waits = 0, list[str](), 0
    for name, summary in every_summary(log):
        owed += summary.open_amount
        unread = (
            task.kind in ("blocked", "reading") and task.date <= end and task.before == date.max
            for task in summary.tasks
        )
        if summary.unbilled <= end:
            unbilled.append(name)
        else:
            waits += any(work.since <= end for work in summary.outstanding) or any(unread)
    return owed, unbilled, waits


def _accrued(log: Log, end: date) -> tuple[dict[str, int], list[str]]:
    """Returns each supplier's unread gas, and the contracts that have no bill to go by."""
    accrued, unknown = Counter[str](), []
    for partition in (Partition.of(log, ids) for ids in log.partitions()):
        for contract in partition.resumed():
            past_it = contract.opening and contract.opening.day > end
            statement = replay(log.contract(contract.id) if past_it else contract, partition.reference)
            if (yen := unread_gas(statement, end)) is None:
                unknown.append(contract.id)
            elif yen and statement.timeline:
                accrued[statement.timeline.edition.supplier] += yen
    return dict(accrued), unknown


def _some(names: list[str]) -> str:
    return ", ".join(sorted(names, key=natural)[:5]) + ", …" * (len(names) > 5)


def _gap(figures: dict[str, int]) -> int:
    return figures["closing"] - figures["open_invoices"]


def _doubts(gap: int, unbilled: list[str]) -> Iterator[Problem]:
    if gap:
        en = f"the journal and the open invoices differ by {gap:,} yen; run `yakkan verify`"
        ja = f"仕訳と未収請求が {gap:,} 円異なります。`yakkan verify` を実行してください"
        yield Problem(Text(*overrulable(en, ja)), "override")
    if unbilled:
        names = _some(unbilled)
        en = f"{len(unbilled):,} contracts have a reading without an invoice ({names}); "
        en += "run the month, and mend or release what it holds"
        ja = f"検針済みで未請求の契約が {len(unbilled):,} 件あります（{names}）。"
        ja += "先に請求処理をし、保留や算定不能を片付けてください"
        yield Problem(Text(*overrulable(en, ja)), "override")


def _warnings(waits: int, waiting: list[int], unknown: list[str]) -> Iterator[Text]:
    if unknown:
        en = f"the accrual leaves out {len(unknown):,} contracts that have no bill yet ({_some(unknown)})"
        yield Text(en, f"料金の実績がない契約 {len(unknown):,} 件（{_some(unknown)}）は、未検針分の見積りに含みません")
    if waits:
        en = f"{waits:,} contracts have a meter unread, or a charge or note not issued; it goes to a later month"
        yield Text(en, f"未検針や、精算額・訂正が未発行の契約が {waits:,} 件あります。翌月以降の計上になります")
    if waiting:
        en = f"{len(waiting):,} credits, {sum(waiting):,} yen, are unmatched and stay in suspense"
        yield Text(en, f"未消込の入金 {len(waiting):,} 件、{sum(waiting):,} 円が仮受金に残ります")
