"""Objections that depend on a contract's payments and debts.

`domain.contract.checks.objections` says what an objection is.
"""

from collections.abc import Iterator
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.floor import counts
from domain.contract.timeline import Timeline
from domain.events import Decision
from domain.problems import Problem, problem
from domain.records.payments import (
    Charged,
    Refunded,
    SettlementAgreed,
    Waived,
)
from domain.reference import Reference
from projections.receivables.money import standing_payments
from projections.statement import Statement, statement_of


def judged(contract: Contract, decision: Decision, reference: Reference, *, today: date | None) -> Statement | None:
    """Judges the decision's records as `Contract.judge` does, and returns the statement that they would make."""
    statements = []

    def objector(timeline: Timeline) -> Iterator[Problem]:
        statements.append(statement_of(timeline, reference))
        return money_objections(statements[-1])

    return statements[0] if contract.judge(decision, reference, today=today, objector=objector) else None


def money_objections(statement: Statement) -> Iterator[Problem]:
    if timeline := statement.timeline:
        for record in timeline.paying():
            if (number := record.invoice) and not statement.account.demands.numbered(number, record.date):
                en, ja = f"this contract has no invoice {number}", f"この契約に請求書 {number} はありません"
                yield problem(record, en, ja, field="invoice")
        yield from _discretion(timeline, statement)
        yield from _account(timeline, statement)
        yield from statement.warnings


def _discretion(timeline: Timeline, statement: Statement) -> Iterator[Problem]:
    records: list[Waived | SettlementAgreed] = [*timeline.facts.of(Waived), *timeline.facts.of(SettlementAgreed)]
    for record in records:
        if record.kind == "floor" or (timeline.opening and timeline.opening.has_closed(record.kind, record.date)):
            continue
        of_kind = [c for c in statement.charges if c.kind == record.kind and (c.amount is None or c.amount >= 0)]
        charges = [charge for charge in of_kind if charge.date == record.date]
        if not charges and not _might_have_arisen(record, timeline, statement):
            dates = ", ".join(str(charge.date) for charge in of_kind[-5:]) or "-"
            en = f"there is no {record.kind} charge dated {record.date} (its dates: {dates})"
            yield problem(
                record, en, f"{record.date} 付の {record.kind} はありません（該当する日付: {dates}）", field="date"
            )
        elif charges and isinstance(record, SettlementAgreed):
            charge = charges[0]
            computed = charge.amount if charge.computed is None else charge.computed
            if computed is None:
                en, ja = "cannot be agreed before general_rates are on record", "一般料金表の登録前には合意できません"
                yield problem(record, en, ja, field="amount", clause=charge.clause)
            elif record.amount > computed:
                en = f"{record.amount:,} is more than the computed {computed:,}"
                ja = f"{record.amount:,} 円は算定額 {computed:,} 円を超えています"
                yield problem(record, en, ja, field="amount", clause=charge.clause)


def _might_have_arisen(record: Waived | SettlementAgreed, timeline: Timeline, statement: Statement) -> bool:
    """Tells whether the charge is missing only because it lapsed, was replaced, or waits for something."""
    if record.kind == "overage":
        return any(
            peak.in_season and counts(term.edition, peak)
            for term in timeline.terms
            for peak in term.peaks
            if peak.record.date == record.date
        )
    occasions = [term.periods[-1].closed for term in timeline.terms if term.complete]
    return bool(statement.blocked) and record.date in [*occasions, timeline.ending and timeline.ending.date]


def _account(timeline: Timeline, statement: Statement) -> Iterator[Problem]:
    facts, account = timeline.live, statement.account
    for returned in standing_payments(facts)[1]:
        en = f"there is no payment of {returned.amount:,} yen on {returned.paid} to return"
        yield problem(returned, en, f"{returned.paid} の {returned.amount:,} 円の入金がありません", field="paid")
    for write_off in account.unused_write_offs():
        yield problem(write_off, "is more than was open on that day", "その日の未収額を超えています", field="amount")
    for refund in facts.of(Refunded):
        if account.credit_on(refund.date) < 0:
            en = f"the refund of {refund.amount:,} yen on {refund.date} is more than the customer had in credit"
            yield problem(
                refund, en, f"{refund.date} の返金 {refund.amount:,} 円が過入金の残高を超えています", field="amount"
            )
    held = 0
    for record in sorted(facts.of(Charged), key=lambda record: (record.date, record.kind)):
        held += {"deposit": record.amount, "deposit_return": -record.amount}.get(record.kind, 0)
        if held < 0 and record.kind == "deposit_return":
            yield problem(record, "is more than the deposit held", "預かっている保証金を超えています", field="amount")
