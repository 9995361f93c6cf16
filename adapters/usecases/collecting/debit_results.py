"""Reads the bank's result of a debit request back, as payments and failures."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from adapters import views
from adapters.files.bank.zengin_result import Answer, Debit, Group, parse_result
from adapters.usecases.collecting.lost_requests import lost_requests
from adapters.usecases.collecting.requested_debits import (
    Requested,
    all_requested,
    awaited,
    still_awaited,
)
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out
from domain.problems import Place, Problem, Refused
from domain.records.banking import DebitFailed
from domain.records.base import Fact
from domain.records.labels import VALUE_LABELS
from domain.records.payments import Voided
from domain.text import Language, Text
from projections.collecting.debits import (
    as_one,
    lines,
    payments_for,
)

MOST_PROBLEMS = 100
_SAME = "口座振替の結果と同じ入金"
_REPLACED = Text(
    "the payment that was typed for {} is taken for this debit, and replaced; "
    "if it was another, type it with its method",
    "{} 付で手入力された入金をこの振替とみなして置き換えます。別の入金であれば、支払方法を付けて記録し直してください",
)
_STANDS = Text(
    "the debit failed, but a payment of its amount was typed for {}; void that if it was the debit",
    "振替不能ですが、同額の入金が {} 付で手入力されています。この振替のことであれば取り消してください",
)


@dataclass(slots=True)
class ResultReport:
    collected: int = 0
    amount: int = 0
    failed: int = 0
    skipped: int = 0
    warnings: list[Problem] = field(default_factory=list)
    """Each failure is among them."""

    def shown(self, language: Language) -> views.Json:
        counts = {name: getattr(self, name) for name in ("collected", "amount", "failed", "skipped")}
        return {**counts, "warnings": [views.problem(warning, language) for warning in self.warnings]}


def read_result(office: Office, content: bytes, name: str, *, dry_run: bool = False) -> ResultReport:
    """Records payments and failures. What is on record is skipped, and an odd line is left out with a warning."""
    groups, report = parse_result(content, name), ResultReport()
    days = {group.day for group in groups}
    waiting = _by_debit(awaited(office, days))
    if any(group.unlisted[0] or any(one.debit not in waiting for one in group.answers) for group in groups):
        waiting = _by_debit(all_requested(office, days))
    facts, answered, problems, seen = list[Fact](), list[Requested](), [], set[tuple[str, date]]()
    odd = [problem for group in groups for problem in group.odd]
    answers = [one for group in groups for one in (*group.answers, *_unlisted(group, waiting))]
    lost = lost_requests(office, {one.debit for one in answers} - waiting.keys())
    waiting |= lost
    for answer in answers:
        if not (line := waiting.pop(answer.debit, None)):
            odd.append(Problem(_unknown(answer.debit), place=answer.place))
            continue
        seen.add((line[0].request.collector_code, line[0].request.date))
        objections = ((one, _objection(answer, one, office.today)) for one in line)
        if found := [
            Problem(text, contract=one.request.contract, place=answer.place) for one, text in objections if text
        ]:
            problems += found
        elif unanswered := [one for one in line if not one.answer]:
            facts += [*(one.request for one in line if answer.debit in lost), *_take(answer, unanswered, report)]
            answered += unanswered if answer.debit not in lost else []
        else:
            report.skipped += 1
    if (problems := odd + problems) and not (facts or report.skipped):
        raise Refused(*problems[:MOST_PROBLEMS])
    report.warnings += problems[:MOST_PROBLEMS]
    if report.skipped:
        en, ja = (
            f"skipped {report.skipped:,} results that are already recorded",
            f"記録済みの結果 {report.skipped:,} 件を飛ばしました",
        )
        report.warnings.append(Problem(Text(en, ja), place=Place(name)))
    if rest := sum(
        not one.answer and (one.request.collector_code, one.request.date) in seen for one, *_ in waiting.values()
    ):
        en, ja = f"{rest:,} more debits of that day await a result", f"同じ振替日の依頼 {rest:,} 件は結果待ちです"
        report.warnings.append(Problem(Text(en, ja), place=Place(name)))
    if facts:
        report.warnings += carry_out(
            office, Handed.typed(facts, partial(still_awaited, answered)), dry_run=dry_run
        ).warnings
    return report


def _by_debit(requested: list[Requested]) -> dict[Debit, list[Requested]]:
    """Returns the bank's lines. A day without its year means the latest such day."""
    of_request = {id(one.request): one for one in requested}
    in_order = lines(sorted((one.request for one in requested), key=lambda one: one.date))
    return {Debit.of(as_one(line)): [of_request[id(request)] for request in line] for line in in_order}


def _unlisted(group: Group, waiting: Mapping[Debit, list[Requested]]) -> list[Answer]:
    """Returns the debits that a result leaves out, and that were collected.

    The debits that a list of failures leaves out were collected, if they are just what its trailer counts.
    """
    if not group.unlisted[0]:
        return []
    listed, files = {*(answer.debit for answer in group.answers), *group.unanswered}, defaultdict(list)
    for debit, (one, *_) in waiting.items():
        if (debit.collector, debit.day) == (group.collector, group.day):
            files[one.request.date, one.request.batch].append(debit)
    rests = [[one for one in debits if one not in listed] for debits in files.values() if listed <= set(debits)]
    fitting = [rest for rest in rests if (len(rest), sum(one.amount for one in rest)) == group.unlisted]
    if files and len(fitting) != 1:
        en = "its trailer counts {:,} debits of {:,} yen that it does not list, which fits no one request"
        ja = "明細にない {:,} 件 {:,} 円がトレーラーにありますが、該当する依頼を特定できません"
        raise Refused.because(en.format(*group.unlisted), ja.format(*group.unlisted), place=group.place)
    return [Answer(group.place, debit, None) for rest in fitting for debit in rest]


def _unknown(debit: Debit) -> Text:
    day, account = f"{debit.day[:2]}/{debit.day[2:]}", f"{debit.bank_code}-{debit.branch_code}-{debit.account_number}"
    return Text(
        f"{debit.amount:,} yen from {account} on {day} was not requested under this collector's code and "
        "customer number, or is in the file twice",
        f"{day} の {account}、{debit.amount:,} 円は、この委託者コードと顧客番号では依頼していないか、重複しています",
    )


def _objection(answer: Answer, one: Requested, today: date) -> Text | None:
    day = one.request.date
    if day > today:
        return Text(f"the debit day, {day}, is after today, {today}", f"振替日 {day} が今日 ({today}) より後です")
    if one.answer and (one.answer.cause if isinstance(one.answer, DebitFailed) else None) != answer.failure:
        return Text(
            f"another result is on record for {day}; if this one is right, void that {one.answer.type} first",
            f"{day} には別の結果を記録済みです。こちらが正しければ、先にその {one.answer.type} を取り消してください",
        )
    return None


def _take(answer: Answer, line: Sequence[Requested], report: ResultReport) -> Sequence[Fact]:
    amount = sum(one.request.amount for one in line)
    typed = [entry for one in line for entry in one.typed]
    for _, payment in typed:
        said = _STANDS if answer.failure else _REPLACED
        message = Text(said.en.format(payment.date), said.ja.format(payment.date))
        report.warnings.append(Problem(message, contract=payment.contract, place=answer.place))
    if not answer.failure:
        report.collected, report.amount = report.collected + 1, report.amount + amount
        voids = [
            Voided(contract=fact.contract, date=fact.date, record=fact.type, event=at, note=_SAME) for at, fact in typed
        ]
        return [*voids, *(payment for one in line for payment in payments_for(one.request, one.bills))]
    cause = VALUE_LABELS[answer.failure]
    message = Text(f"{amount:,} yen not collected: {cause.en}", f"{amount:,} 円が振替不能です: {cause.ja}")
    report.failed += 1
    report.warnings.append(Problem(message, contract=line[0].request.contract, place=answer.place))
    return [DebitFailed(contract=one.request.contract, date=one.request.date, cause=answer.failure) for one in line]
