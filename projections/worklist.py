"""What a clerk should do about one contract, each with the days on which it applies."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from domain.contract.checks.objections import lapsed_conditions, objections
from domain.contract.meters.schedule import NextReading, next_reading
from domain.contract.timeline import Timeline
from domain.months import DAY, day_in, last_day, month_number, month_of, month_text, months_later, parse_month
from domain.records.base import SETTLEMENTS
from domain.records.labels import VALUE_LABELS
from domain.reference import Reference
from domain.text import Text
from projections.commitments import commitments, progress
from projections.debited import paid_twice, slips_paid_twice, unusable_mandate
from projections.invoicing.addressing import misstated, needs_reissue
from projections.notices import due_notices
from projections.receivables.account import Account
from projections.receivables.debts import Debt
from projections.receivables.standing import Debit, unpaid_numbers, unpaid_spans
from projections.results import Charge, MissingPrice
from projections.statement import Statement

TaskKind = Literal[
    "reading",
    "meter_expiry",
    "blocked",
    "term_ending",
    "pending",
    "to_agree",
    "general_rates",
    "overdue",
    "debit",
    "mandate",
    "paid_twice",
    "unmatched",
    "statement_gap",
    "reconnect",
    "reissue",
    "conditions",
    "commitment",
    "no_peak",
    "repeated",
    "no_contract",
    "unwritten_letters",
    "unwritten_debits",
    "notice",
    "undelivered",
]
TASK_LABELS: dict[TaskKind, Text] = {
    "reading": Text("Reading missing", "検針待ち"),
    "meter_expiry": Text("Meter expires", "検定満期"),
    "blocked": Text("Cannot be billed", "算定不能"),
    "term_ending": Text("Term ending", "契約期間の満了"),
    "pending": Text("Pending overage", "未確定の超過精算"),
    "to_agree": Text("Settlement to agree", "精算額の協議"),
    "general_rates": Text("General rates missing", "一般料金表待ち"),
    "overdue": Text("Overdue", "支払遅延"),
    "debit": Text("Awaits its debit", "口座振替待ち"),
    "mandate": Text("New mandate needed", "振替口座の再登録"),
    "paid_twice": Text("Paid twice", "二重の支払い"),
    "unmatched": Text("Credit to clear", "未消込の入金"),
    "statement_gap": Text("Gap in a statement", "明細の欠落"),
    "reconnect": Text("To reconnect", "供給再開が必要"),
    "reissue": Text("To reissue", "再発行が必要"),
    "conditions": Text("Conditions not met", "適用条件の不適合"),
    "commitment": Text("Heading for a shortfall", "未達の見込み"),
    "no_peak": Text("Peak missing", "最大流量が未記録"),
    "repeated": Text("Settlements repeat", "精算の繰り返し"),
    "no_contract": Text("Gas with no contract", "後続の契約なし"),
    "unwritten_letters": Text("Letters not written", "書面が未作成"),
    "unwritten_debits": Text("Debit file not written", "依頼ファイルが未作成"),
    "notice": Text("Statutory paper due", "法定書面が未交付"),
    "undelivered": Text("Mail refused", "メールの不達"),
}
_UNPAID: dict[Debit | None, Text] = {
    None: Text("is unpaid", "が未収です"),
    "requested": Text("awaits the result of its debit", "は振替結果を待っています"),
    "to_request": Text("is due, and no debit has been requested", "は期限を過ぎていますが、口座振替を依頼していません"),
}
READING_PATIENCE = dt.timedelta(days=5)
"""Past the expected day, since readings move with weekends and holidays, and take some days to come in."""
EXPIRY_NOTICE = 6
"""Months. A meter is listed for so long before the month in which its verification ends."""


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
    reading: NextReading | None = None
    """With it, the task's days go by a route's calendar, and `since` is only the earliest that they could be."""

    def by_the_calendar(self, reference: Reference) -> "Task":
        if not self.reading:
            return self
        day = self.reading.expected(reference)[1]
        return replace(self, date=day, since=day + READING_PATIENCE + DAY)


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
        yield from (Task("mandate", day, why, since=day) for day, why in unusable_mandate(timeline))
        yield from _commitments(timeline, reference)
        yield from _peak_missing(timeline)
        yield from _repeated(statement, timeline)
    for due in due_notices(timeline, reference):
        what = VALUE_LABELS[due.occasion]
        message = Text(f"{what.en} as of {due.since} needs its paper", f"{due.since} の{what.ja}の書面が未交付です")
        yield Task("notice", due.since, message, since=due.listed)
    yield from _no_contract(timeline)
    account = statement.account
    for charge in statement.charges:
        yield from _open_charge(timeline, charge)
    for debt in statement.account.open_debts:
        yield from _unpaid(statement.account, debt)
    yield from (Task("paid_twice", *found) for found in (*paid_twice(account), *slips_paid_twice(account)))
    yield from _paid_up(timeline, statement.account)
    for document, reason in misstated(timeline, timeline.documents, reference, unpaid_numbers(statement.account)):
        yield Task("reissue", document.date, needs_reissue(document.number, reason))


def _unpaid(account: Account, debt: Debt) -> Iterator[Task]:
    name = VALUE_LABELS[debt.kind]
    for since, before, debit in unpaid_spans(account, debt):
        state = _UNPAID[debit]
        message = Text(f"{name.en} of {debt.date} {state.en}", f"{debt.date} の{name.ja}{state.ja}")
        yield Task("debit" if debit else "overdue", account.payable(debt), message, debt.open, None, since, before)


def _paid_up(timeline: Timeline, account: Account) -> Iterator[Task]:
    """Lists a contract that was cut off in arrears and now has none.

    A write-off is no payment, and a stop for another breach is left.
    """
    if not (cut_off := timeline.cut_off) or timeline.ended:
        return
    day = cut_off.date
    was_late = any(due < day for due, _ in account.books_on(day - DAY).unpaid())
    payable = min((account.payable(debt) for debt in account.open_debts if debt.asked), default=None)
    if was_late and not any(debt.lost for debt in account.books.debts()) and (not payable or day <= payable):
        message = Text(f"cut off on {day}, and has paid its arrears", f"{day} に供給停止。滞納分は入金済みです")
        yield Task("reconnect", day, message, since=day, before=payable + DAY if payable else dt.date.max)


def _running(timeline: Timeline) -> Iterator[Task]:
    last, coming = (
        timeline.periods[-1].closed if timeline.periods else timeline.application.date,
        next_reading(timeline),
    )
    if not timeline.cut_off:
        message = Text(f"no reading since {coming.since}", f"{coming.since} 以降の検針がありません")
        since = coming.since if coming.route else coming.usual + READING_PATIENCE + DAY
        yield Task("reading", coming.usual, message, since=since, reading=coming if coming.route else None)
    for meter in (timeline.meters[0], *timeline.beside()):
        if expiry := meter.expiry:
            name, month = f" {number} " if (number := meter.number()) else " ", parse_month(expiry)
            message = Text(
                f"meter{name}must be exchanged by the end of {expiry}", f"メーター{name}は {expiry} に検定満期です"
            )
            yield Task("meter_expiry", last_day(month), message, since=day_in(month - EXPIRY_NOTICE, 1))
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


def _commitments(timeline: Timeline, reference: Reference) -> Iterator[Task]:
    term = timeline.running_term
    if not (term and term.periods) or term.complete or timeline.ending or term.periods[-1].gap:
        return
    if missed := [commitment for commitment in commitments(timeline, term, reference) if not commitment.met]:
        names, so_far = [*dict.fromkeys(VALUE_LABELS[commitment.kind] for commitment in missed)], progress(term)
        en, ja = ", ".join(name.en for name in names), "、".join(name.ja for name in names)
        message = Text(
            f"used {so_far.used:,} of {so_far.planned:,} m³ planned; heading for: {en}",
            f"計画 {so_far.planned:,} m³ に対し実績 {so_far.used:,} m³。{ja}の見込みです",
        )
        yield Task("commitment", term.periods[-1].closed, message, clause=missed[0].clause)


def _peak_missing(timeline: Timeline) -> Iterator[Task]:
    """Lists a peak season that has no peak on record.

    Where no floor binds, the peak season's overage alone enforces the flow, so it must have its peak.
    """
    term = next((term for term in reversed(timeline.terms) if term.periods), None)
    if not (term and term.edition.term and term.edition.floor and term.edition.overage) or term.edition.floor.binding:
        return
    season = [period.closed for period in term.periods if month_number(period.cycle) in term.edition.term.peak_season]
    if season and not any(peak.in_season for peak in term.peaks):
        message = Text(
            "the peak season has no peak on record; without a load meter, record the meter's capacity",
            "最大需要期の最大流量が未記録です。負荷計がなければメーターの能力を記録してください",
        )
        yield Task("no_peak", season[0], message, clause=term.edition.overage.clause, since=season[0])


def _repeated(statement: Statement, timeline: Timeline) -> Iterator[Task]:
    """Lists settlements that repeat, for a year."""
    if len(days := last_settled(statement)) == 2 and days[1] < months_later(days[0], 24) and timeline.edition.term:
        message = Text(
            f"settlements arose on {days[0]} and again on {days[1]}, which is a ground for cancelling",
            f"{days[0]} に続き {days[1]} にも精算額が生じました。繰り返す場合は解約の事由になります",
        )
        clause = timeline.edition.term.repeats_clause
        yield Task("repeated", days[1], message, None, clause, days[1], months_later(days[1], 12))


def last_settled(statement: Statement, through: dt.date = dt.date.max) -> tuple[dt.date, ...]:
    """Returns the days of the last two settlements that were charged, if the tariff minds their repeating."""
    if not (statement.timeline and (rule := statement.timeline.edition.term) and rule.repeats_clause):
        return ()
    days = {
        charge.date
        for charge in statement.charges
        if charge.kind in SETTLEMENTS and charge.owed > 0 and charge.date <= through
    }
    return tuple(sorted(days.union(statement.account.past.settled))[-2:])


def _no_contract(timeline: Timeline) -> Iterator[Task]:
    """Lists an ended contract whose gas flows on.

    Whoever lists the tasks leaves this one out if the site has a later contract.
    """
    if (ending := timeline.ending) and ending.after in ("general", "same_tariff", "other_tariff"):
        message = Text(
            f"gas flows on after {ending.date}, but no contract follows at this site",
            f"{ending.date} の解約後もガスの使用が続きますが、この需要場所に後続の契約がありません",
        )
        yield Task("no_contract", ending.date, message, since=ending.date)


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
