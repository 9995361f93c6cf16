"""What a clerk should do about one contract, each with the days on which it applies."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from domain.contract.objections import lapsed_conditions, objections
from domain.contract.timeline import Timeline
from domain.months import DAY, day_in, month_of, month_text, months_later
from domain.records.banking import BankAccount, BankAccountEnded
from domain.records.consequences import PayerFollowed
from domain.records.labels import VALUE_LABELS
from domain.reference import Reference
from domain.text import Text
from projections.invoicing.addressing import misstated, needs_reissue
from projections.receivables.account import Account
from projections.receivables.debts import Debt
from projections.receivables.standing import Debit, awaited_debit
from projections.results import Charge, MissingPrice
from projections.statement import Statement

TaskKind = Literal[
    "reading",
    "blocked",
    "term_ending",
    "pending",
    "to_agree",
    "general_rates",
    "overdue",
    "debit",
    "reconnect",
    "reissue",
    "conditions",
    "unwritten_letters",
    "unwritten_debits",
]
TASK_LABELS: dict[TaskKind, Text] = {
    "reading": Text("Reading missing", "検針待ち"),
    "blocked": Text("Cannot be billed", "算定不能"),
    "term_ending": Text("Term ending", "契約期間の満了"),
    "pending": Text("Pending overage", "未確定の超過精算"),
    "to_agree": Text("Settlement to agree", "精算額の協議"),
    "general_rates": Text("General rates missing", "一般料金表待ち"),
    "overdue": Text("Overdue", "支払遅延"),
    "debit": Text("Awaits its debit", "口座振替待ち"),
    "reconnect": Text("To reconnect", "供給再開が必要"),
    "reissue": Text("To reissue", "再発行が必要"),
    "conditions": Text("Conditions not met", "適用条件の不適合"),
    "unwritten_letters": Text("Letters not written", "書面が未作成"),
    "unwritten_debits": Text("Debit file not written", "依頼ファイルが未作成"),
}
_UNPAID: dict[Debit | None, Text] = {
    None: Text("is unpaid", "が未収です"),
    "requested": Text("awaits the result of its debit", "は振替結果を待っています"),
    "to_request": Text("is due, and no debit has been requested", "は期限を過ぎていますが、口座振替を依頼していません"),
}
READING_PATIENCE = dt.timedelta(days=5)
"""Past a month since the last reading, since reading days move with weekends and holidays."""


@dataclass(frozen=True, slots=True)
class Task:
    kind: TaskKind
    date: dt.date
    message: Text
    amount: int | None = None
    clause: str | None = None
    since: dt.date = dt.date.min
    before: dt.date = dt.date.max
    missing: MissingPrice | None = None


class Todo(NamedTuple):
    """A task on today's list."""

    contract: str
    customer: str
    task: Task


def tasks(statement: Statement, reference: Reference) -> Iterator[Task]:
    for blocked in statement.blocked:
        yield Task(
            "blocked", blocked.date, blocked.reason, clause=blocked.clause, since=blocked.date, missing=blocked.missing
        )
    if not (timeline := statement.timeline):
        return
    if not timeline.ended:
        yield from _running(timeline)
    for charge in statement.charges:
        yield from _open_charge(timeline, charge)
    for debt in statement.account.open_debts:
        yield from (
            _unpaid(statement.account, debt) if debt.asked and not statement.account.is_unpriced(debt.item) else ()
        )
    yield from _paid_up(timeline, statement.account)
    for document, reason in misstated(timeline, timeline.documents, reference):
        yield Task("reissue", document.date, needs_reissue(document.number, reason))


def _unpaid(account: Account, debt: Debt) -> Iterator[Task]:
    """A mandate that begins or ends later changes what is to be done, from its day."""
    payable, name = account.payable(debt), VALUE_LABELS[debt.kind]
    changes = {one.date for kind in (BankAccount, BankAccountEnded, PayerFollowed) for one in account.facts.of(kind)}
    for since, before in pairwise([payable + DAY, *sorted(day for day in changes if day > payable + DAY), dt.date.max]):
        state = _UNPAID[debit := awaited_debit(account, debt, since)]
        message = Text(f"{name.en} of {debt.date} {state.en}", f"{debt.date} の{name.ja}{state.ja}")
        yield Task("debit" if debit else "overdue", payable, message, debt.open, None, since, before)


def _paid_up(timeline: Timeline, account: Account) -> Iterator[Task]:
    """Cut off in arrears, and now without any. A write-off is no payment, and a stop for another breach is left."""
    if not (cut_off := timeline.cut_off) or timeline.ended:
        return
    day = cut_off.date
    was_late = any(due < day for due, _ in account.books_on(day - DAY).unpaid())
    payable = min((account.payable(debt) for debt in account.open_debts if debt.asked), default=None)
    if was_late and not any(debt.lost for debt in account.books.debts()) and (not payable or day <= payable):
        message = Text(f"cut off on {day}, and has paid its arrears", f"{day} に供給停止。滞納分は入金済みです")
        yield Task("reconnect", day, message, since=day, before=payable + DAY if payable else dt.date.max)


def _running(timeline: Timeline) -> Iterator[Task]:
    last = timeline.periods[-1].closed if timeline.periods else timeline.application.date
    expected = months_later(last, 1)
    if not timeline.cut_off:
        yield Task(
            "reading",
            expected,
            Text(f"no reading since {last}", f"{last} 以降の検針がありません"),
            since=expected + READING_PATIENCE + DAY,
        )
    if not timeline.terms:
        return
    term = timeline.terms[-1]
    if not timeline.ending:
        end = month_text(term.end_month)
        en, ja = f"the term ends in {end}", f"契約期間は {end} に満了します"
        if term.floor and not term.floor_waiver:
            en, ja = f"{en}; next floor {term.floor.record.flow}", f"{ja}。次期の下限は {term.floor.record.flow} です"
        clause = term.edition.term.clause if term.edition.term else None
        yield Task(
            "term_ending",
            months_later(last, term.end_month - month_of(last)),
            Text(en, ja),
            None,
            clause,
            day_in(term.end_month - 2, 1),
        )
    for found in (*lapsed_conditions(timeline), *objections(timeline)):
        yield Task("conditions", term.starts, found.message, clause=found.clause)


def _open_charge(timeline: Timeline, charge: Charge) -> Iterator[Task]:
    name = VALUE_LABELS[charge.kind]
    if charge.status == "pending":
        flow = max(peak.record.flow for peak in timeline.terms[-1].peaks if peak.in_season)
        message = Text(
            f"a flow of {flow} or more next term avoids it", f"次期の契約流量を {flow} 以上にすれば発生しません"
        )
        yield Task("pending", charge.date, message, charge.amount, charge.clause)
    elif charge.status == "to_agree":
        message = Text(f"{name.en}: agree or waive it", f"{name.ja}: 合意額か免除を記録してください")
        yield Task("to_agree", charge.date, message, charge.amount, charge.clause)
    elif charge.status == "needs_general_rates":
        supplier = charge.edition.supplier
        message = Text(
            f"{name.en} needs the general_rates of {supplier}", f"{name.ja}には {supplier} の一般料金表が必要です"
        )
        yield Task("general_rates", charge.date, message, charge.amount, charge.clause)
