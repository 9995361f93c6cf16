"""Direct debit: the request for the bank, and its result read back."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

from adapters import views
from adapters.files.bank.zengin import request_file
from adapters.files.bank.zengin_result import Answer, Debit, Group, parse_result
from adapters.files.output import replacing
from adapters.usecases.collecting.debit_proposal import DebitProposal
from adapters.usecases.collecting.requested_debits import (
    Requested,
    all_requested,
    awaited,
    batch_of,
    still_awaited,
)
from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out
from adapters.usecases.suppliers import check_supplier
from adapters.usecases.writing.committing import bring_up_to_date, commit_in_turn
from domain.holidays import is_holiday
from domain.months import DAY
from domain.problems import Place, Problem, Refused
from domain.records.banking import DebitFailed, DebitRequested
from domain.records.base import Fact
from domain.records.labels import VALUE_LABELS
from domain.records.office_details import Collector
from domain.records.parsing import parse_record, quoted
from domain.text import Language, Text
from projections.collecting.debits import (
    Collection,
    as_one,
    lines,
    payments_for,
)

LEAD_DAYS = 4
"""Banking days, unless the office has set its own bank's."""
FURTHEST_DAY = 90
"""Days ahead. The file gives no year, so a slip in the year would debit on the wrong day."""
MOST_PROBLEMS = 100


@dataclass(slots=True)
class RequestFile:
    """`content` is empty, and no file is written, when there is nothing to request."""

    supplier: str
    day: date
    requests: list[DebitRequested]
    content: bytes = b""
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        return {
            "supplier": self.supplier,
            "date": self.day.isoformat(),
            "batch": self.requests[0].batch if self.requests else None,
            "debits": len(lines(self.requests)),
            "amount": sum(request.amount for request in self.requests),
            "warnings": [views.problem(warning, language) for warning in self.warnings],
        }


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


def request(
    office: Office,
    day: date,
    *,
    supplier: str | None = None,
    due_by: date | None = None,
    out: Path | None = None,
    dry_run: bool = False,
) -> RequestFile:
    """Asks for every unpaid invoice that is not asked for yet."""
    supplier, collector = _collector(office, supplier)
    _check_day(day, office.today)
    if not dry_run:
        bring_up_to_date(office)
    with office.store.reading() as log:
        check_supplier(reference := log.reference(), supplier)
    collection = Collection(supplier, collector.code, day, due_by or date.max)
    with ExitStack() as until_recorded:

        def write(content: bytes) -> None:
            until_recorded.enter_context(_appearing_afterwards(out, content))

        proposal = DebitProposal(office, collection, collector, write)
        if not dry_run:
            commit_in_turn(office, proposal)
    late = _too_late(day, office.today, reference.setting("debit_lead_days")) if proposal.requests else ()
    return RequestFile(supplier, day, proposal.requests, proposal.content, [*proposal.warnings, *late])


def request_again(
    office: Office,
    day: date,
    *,
    supplier: str | None = None,
    batch: int | None = None,
    out: Path | None = None,
) -> RequestFile:
    """A file that was lost, as it was. Nothing is recorded."""
    supplier, collector = _collector(office, supplier)
    requests = [one.request for one in batch_of(office, supplier, day, batch)]
    file = RequestFile(supplier, day, requests, request_file(collector, [as_one(line) for line in lines(requests)]))
    with _appearing_afterwards(out, file.content):
        return file


def withdraw(office: Office, day: date, *, supplier: str, note: str, batch: int | None = None) -> int:
    """Voids a request that the bank never took, so that its invoices can be requested again. Returns its debits."""
    requested = batch_of(office, supplier, day, batch)
    void = {"type": "voided", "date": day, "record": "debit_requested", "note": note}
    voids = [parse_record({**void, "contract": one.request.contract, "event": one.position}) for one in requested]
    return carry_out(office, Handed.typed(voids, partial(still_awaited, requested))).recorded


def read_result(office: Office, content: bytes, name: str, *, dry_run: bool = False) -> ResultReport:
    """Records payments and failures. What is on record is skipped, and an odd line is left out with a warning."""
    groups, report = parse_result(content, name), ResultReport()
    days = {group.day for group in groups}
    waiting = _by_debit(awaited(office, days))
    if any(group.unlisted[0] or any(one.debit not in waiting for one in group.answers) for group in groups):
        waiting = _by_debit(all_requested(office, days))
    facts, answered, problems, seen = list[Fact](), list[Requested](), [], set[tuple[str, date]]()
    odd = [problem for group in groups for problem in group.odd]
    for answer in [one for group in groups for one in (*group.answers, *_unlisted(group, waiting))]:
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
            facts += _take(answer, unanswered, report)
            answered += unanswered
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


def _collector(office: Office, supplier: str | None) -> tuple[str, Collector]:
    """The only supplier that has one need not be named."""
    collectors = current_reference(office).collectors
    if supplier is None and len(collectors) == 1:
        (supplier,) = collectors
    if supplier in collectors:
        return supplier, collectors[supplier]
    known, name = ", ".join(collectors) or "-", quoted(supplier)[1:-1] if supplier else "SUPPLIER"
    if supplier is None and collectors:
        raise Refused.because(f"name one of {known}", f"{known} のいずれかを指定してください", field="supplier")
    raise Refused.because(
        f"the settings have no [collectors.{name}] (they have: {known}); record it with `yakkan settings FILE`",
        f"設定に [collectors.{name}] がありません（設定済み: {known}）。設定を記録してください",
        field="supplier",
    )


def _by_debit(requested: list[Requested]) -> dict[Debit, list[Requested]]:
    """Returns the bank's lines. A day without its year means the latest such day."""
    of_request = {id(one.request): one for one in requested}
    in_order = lines(sorted((one.request for one in requested), key=lambda one: one.date))
    return {Debit.of(as_one(line)): [of_request[id(one)] for one in line] for line in in_order}


def _unlisted(group: Group, waiting: Mapping[Debit, list[Requested]]) -> list[Answer]:
    """The debits that a list of failures leaves out were collected, if they are just what its trailer counts."""
    if not group.unlisted[0]:
        return []
    listed, files = {*(one.debit for one in group.answers), *group.unanswered}, defaultdict(list)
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


def banks_open(day: date) -> bool:
    return not is_holiday(day) or ((day.month, day.day) in ((12, 29), (12, 30)) and day.weekday() < 5)


def _too_late(day: date, today: date, lead: int | None) -> Iterator[Problem]:
    lead = LEAD_DAYS if lead is None else lead
    if (left := sum(banks_open(day - DAY * n) for n in range((day - today).days))) < lead:
        en = f"{day} is {left} banking days away, and the bank wants a request {lead} ahead"
        yield Problem(Text(en, f"{day} まで {left} 営業日です。銀行への依頼は {lead} 営業日前までです"), "date")


def _check_day(day: date, today: date) -> None:
    if not 0 <= (day - today).days <= FURTHEST_DAY:
        en = f"{day} must lie within {FURTHEST_DAY} days from today, {today}"
        raise Refused.because(en, f"{day} は今日 ({today}) から {FURTHEST_DAY} 日以内ではありません", field="date")
    if not banks_open(day):
        raise Refused.because(f"banks are closed on {day}", f"{day} は銀行の休業日です", field="date")


@contextmanager
def _appearing_afterwards(out: Path | None, content: bytes) -> Iterator[None]:
    """The file is on disk before the block, and takes its name after it: so none can be sent that is not on record."""
    if out is None:
        yield
        return
    if os.path.lexists(out):  # It may be a request that has not been sent yet.
        raise Refused.because("already exists", "すでに存在します", place=Place(str(out)))
    with replacing(out) as draft:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield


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
    if not answer.failure:
        report.collected, report.amount = report.collected + 1, report.amount + amount
        return [payment for one in line for payment in payments_for(one.request, one.bills)]
    cause = VALUE_LABELS[answer.failure]
    message = Text(f"{amount:,} yen not collected: {cause.en}", f"{amount:,} 円が振替不能です: {cause.ja}")
    report.failed += 1
    report.warnings.append(Problem(message, contract=line[0].request.contract, place=answer.place))
    return [DebitFailed(contract=one.request.contract, date=one.request.date, cause=answer.failure) for one in line]
