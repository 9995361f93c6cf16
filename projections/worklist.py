"""What a clerk should do next about one contract."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from domain.contract.objections import lapsed_conditions, objections
from domain.contract.timeline import Timeline
from domain.months import month_of, month_text, months_later
from domain.records.labels import VALUE_LABELS
from domain.reference import Reference
from domain.text import Text
from projections.invoicing.addressing import misstated, needs_reissue
from projections.receivables.debts import Debt
from projections.receivables.standing import Debit, awaited_debit, past_due
from projections.results import Charge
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
    "reissue",
    "conditions",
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
    "reissue": Text("To reissue", "再発行が必要"),
    "conditions": Text("Conditions not met", "適用条件の不適合"),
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
    contract: str
    customer: str
    date: dt.date
    message: Text
    amount: int | None = None
    clause: str | None = None


def tasks(statement: Statement, reference: Reference, today: dt.date) -> Iterator[Task]:
    timeline = statement.timeline
    about = (statement.contract, timeline.customer_on(today) if timeline else "")
    for blocked in statement.blocked:
        if blocked.date <= today:
            yield Task("blocked", *about, blocked.date, blocked.reason, clause=blocked.clause)
    if not timeline:
        return
    if not timeline.ended:
        yield from _running(timeline, about, today)
    for charge in statement.charges:
        yield from _open_charge(timeline, charge, about)
    for debt in past_due(statement.account, today):
        yield _unpaid(debt, statement.account.payable(debt), awaited_debit(statement.account, debt, today), about)
    for document, reason in misstated(timeline, timeline.documents, reference):
        yield Task("reissue", *about, document.date, needs_reissue(document.number, reason))


def _unpaid(debt: Debt, payable: dt.date, debit: Debit | None, about: tuple[str, str]) -> Task:
    name, state = VALUE_LABELS[debt.kind], _UNPAID[debit]
    message = Text(f"{name.en} of {debt.date} {state.en}", f"{debt.date} の{name.ja}{state.ja}")
    return Task("debit" if debit else "overdue", *about, payable, message, debt.open)


def _running(timeline: Timeline, about: tuple[str, str], today: dt.date) -> Iterator[Task]:
    last = timeline.periods[-1].closed if timeline.periods else timeline.application.date
    expected = months_later(last, 1)
    if today > expected + READING_PATIENCE and not timeline.cut_off:
        yield Task("reading", *about, expected, Text(f"no reading since {last}", f"{last} 以降の検針がありません"))
    if not timeline.terms:
        return
    term = timeline.terms[-1]
    if not timeline.ending and term.end_month <= month_of(today) + 2:
        end = month_text(term.end_month)
        en, ja = f"the term ends in {end}", f"契約期間は {end} に満了します"
        if term.floor and not term.floor_waiver:
            en, ja = f"{en}; next floor {term.floor.record.flow}", f"{ja}。次期の下限は {term.floor.record.flow} です"
        clause = term.edition.term.clause if term.edition.term else None
        yield Task(
            "term_ending", *about, months_later(last, term.end_month - month_of(last)), Text(en, ja), None, clause
        )
    for found in (*lapsed_conditions(timeline), *objections(timeline)):
        yield Task("conditions", *about, term.starts, found.message, clause=found.clause)


def _open_charge(timeline: Timeline, charge: Charge, about: tuple[str, str]) -> Iterator[Task]:
    name = VALUE_LABELS[charge.kind]
    if charge.status == "pending":
        flow = max(peak.record.flow for peak in timeline.terms[-1].peaks if peak.in_season)
        message = Text(
            f"a flow of {flow} or more next term avoids it", f"次期の契約流量を {flow} 以上にすれば発生しません"
        )
        yield Task("pending", *about, charge.date, message, charge.amount, charge.clause)
    elif charge.status == "to_agree":
        message = Text(f"{name.en}: agree or waive it", f"{name.ja}: 合意額か免除を記録してください")
        yield Task("to_agree", *about, charge.date, message, charge.amount, charge.clause)
    elif charge.status == "needs_general_rates":
        supplier = charge.edition.supplier
        message = Text(
            f"{name.en} needs the general_rates of {supplier}", f"{name.ja}には {supplier} の一般料金表が必要です"
        )
        yield Task("general_rates", *about, charge.date, message, charge.amount, charge.clause)
