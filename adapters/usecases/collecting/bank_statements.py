"""Importing a bank's statements: each credit once, and matched if the evidence decides it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from unicodedata import normalize

from adapters import views
from adapters.files.bank.credits import Credit
from adapters.files.bank.fixed_width import bank_text
from adapters.files.bank.statement_csv import csv_credits
from adapters.files.bank.zengin_credits import is_zengin, zengin_credits
from adapters.store import transfers
from adapters.usecases.collecting import clearing
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import record
from domain.months import EARLIEST
from domain.payer_names import payer_name
from domain.problems import Problem, Refused, placed
from domain.records.base import Record
from domain.records.parsing import parse_model
from domain.records.transfers import StatementLayout, TransferCleared, TransferReceived
from domain.text import Language, Text
from projections.collecting.transfers import Transfer

CANCELLED_WITHIN = timedelta(days=31)


@dataclass(slots=True)
class BankReport:
    """`amount` is that of the new credits."""

    matched: int = 0
    unmatched: int = 0
    skipped: int = 0
    cancelled: int = 0
    amount: int = 0
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        counts = {name: getattr(self, name) for name in ("matched", "unmatched", "skipped", "cancelled", "amount")}
        return counts | {"warnings": [views.problem(one, language) for one in self.warnings]}


def import_statements(
    office: Office,
    files: Sequence[tuple[str, bytes]],
    *,
    columns: Sequence[str] = (),
    encoding: str | None = None,
    dry_run: bool = False,
) -> BankReport:
    """`columns` are the headings of the day, the credit and the payer. They are remembered."""
    report, layout = BankReport(), _layout(columns)
    with office.store.reading() as log:
        layouts = [*transfers.layouts(log), *layout]
        read = [_credits(name, bank_text(content, name, encoding), layouts, office.today) for name, content in files]
        days = [one.date for credits in read for one in credits] or [office.today]
        known = _Known(transfers.between(log, min(days) - CANCELLED_WITHIN, max(days)))
        for credits in read:
            known.take(credits, report)
        records: list[Record] = [*layout, *(one.received for one in known.new)]
        for one, day in known.cancelling.values():
            step = len(one.steps) + 1
            records.append(TransferCleared(transfer=one.received.transfer, step=step, date=day, outcome="cancelled"))
            records += clearing.voids(log, one, "振込の取消")
        waiting = [one for one in known.new if one.received.transfer not in known.cancelling]
        matcher = clearing.matcher(office, log) if waiting else None
    report.amount, report.cancelled, count = (
        sum(one.received.amount for one in waiting),
        len(known.cancelling),
        len(waiting),
    )
    for _ in range(2 if matcher else 0):  # One credit's match may settle the doubt about an earlier one.
        decided = [(one, matcher.match(one.received)) for one in waiting if matcher]
        records += (r for one, parts in decided if parts for r in clearing.matched(office, one, parts, on_arrival=True))
        waiting = [one for one, parts in decided if not parts]
    report.matched, report.unmatched = count - len(waiting), len(waiting)
    if report.skipped:
        en, ja = (
            f"skipped {report.skipped:,} credits that are already recorded",
            f"記録済みの入金 {report.skipped:,} 件を飛ばしました",
        )
        report.warnings.append(Problem(Text(en, ja)))
    if records:
        report.warnings += record(office, records, dry_run=dry_run).warnings
    return report


class _Known:
    """A bank's own line numbers start again in each download. So credits are told apart by how many are alike."""

    def __init__(self, stored: list[Transfer]) -> None:
        self.new: list[Transfer] = []
        self.cancelling: dict[str, tuple[Transfer, date]] = {}
        self._count = Counter(one.received.date for one in stored)
        self._of_amount = defaultdict[int, list[Transfer]](list)
        for one in stored:
            self._of_amount[one.received.amount].append(one)

    def take(self, credits: list[Credit], report: BankReport) -> None:
        seen, taken_back = set[str](), set[str]()
        for credit in sorted(credits, key=lambda one: (one.cancelled, one.date)):
            alike = self._alike(credit)
            if credit.cancelled:
                self._cancel(
                    credit, [one for one in alike if one.received.transfer not in taken_back], taken_back, report
                )
            elif same := next(
                (one for one in alike if one.received.date == credit.date and one.received.transfer not in seen), None
            ):
                seen.add(same.received.transfer)
                balances = {one.received.balance for one in alike}
                if credit.balance and not balances & {None, credit.balance}:
                    en = "skipped, though its balance differs; if it is a second transfer, import that whole day"
                    ja = "残高が異なりますが飛ばしました。別の振込なら、その日の全明細を取り込んでください"
                    report.warnings.append(Problem(Text(en, ja), place=credit.place))
                report.skipped += 1
            else:
                self._count[credit.date] += 1
                self.new.append(one := Transfer(_received(credit, self._count[credit.date])))
                self._of_amount[credit.amount].append(one)
                seen.add(one.received.transfer)

    def _alike(self, credit: Credit) -> list[Transfer]:
        name = payer_name(credit.payer).name
        return [
            one
            for one in self._of_amount[credit.amount]
            if one.received.date == credit.date or (credit.cancelled and one.received.date < credit.date)
            if not (credit.into and one.received.into) or credit.into == one.received.into
            if payer_name(one.received.payer or "").name == name or (credit.cancelled and not name)
        ]

    def _cancel(self, credit: Credit, alike: list[Transfer], taken_back: set[str], report: BankReport) -> None:
        def cancelled_on(one: Transfer) -> date | None:
            if one.received.transfer in self.cancelling:
                return self.cancelling[one.received.transfer][1]
            return one.cleared.date if one.cleared and one.cleared.outcome == "cancelled" else None

        standing = [one for one in alike if not cancelled_on(one)]
        if done := next((one for one in alike if cancelled_on(one) == credit.date), None):
            taken_back.add(done.received.transfer)
            report.skipped += 1
        elif standing and (credit.payer.strip() or len(standing) == 1):
            # Of equal credits, one that still waits is the likelier mistake.
            one = max(
                standing,
                key=lambda one: (one.received.date, not one.cleared, len(one.received.transfer), one.received.transfer),
            )
            self.cancelling[one.received.transfer] = one, credit.date
            taken_back.add(one.received.transfer)
        else:
            en = f"it cancels {credit.amount:,} yen, which fits no one credit on record, so nothing is reversed"
            ja = f"{credit.amount:,} 円の取消に該当する入金を特定できないため、何も取り消しません"
            report.warnings.append(Problem(Text(en, ja), place=credit.place))


def _layout(columns: Sequence[str]) -> list[StatementLayout]:
    if columns and len(columns) != 3:
        en, ja = (
            "name three headings: the day, the credit and the payer",
            "日付、入金額、振込人の3つの見出しを指定してください",
        )
        raise Refused.because(en, ja, field="columns")
    return (
        [parse_model(StatementLayout, dict(zip(("day", "credit", "payer"), columns, strict=True)))] if columns else []
    )


def _credits(name: str, text: str, layouts: Sequence[StatementLayout], today: date) -> list[Credit]:
    found = zengin_credits(text, name) if is_zengin(text) else csv_credits(text, name, layouts)
    credits = [one for one in found if one.amount]
    for one in credits:
        if not EARLIEST <= one.date <= today:
            en, ja = (
                f"{one.date} is not between {EARLIEST} and today, {today}",
                f"{one.date} は {EARLIEST} から今日 ({today}) までの日付ではありません",
            )
            raise Refused.because(en, ja, field="date", place=one.place)
    return credits


def _received(credit: Credit, number: int) -> TransferReceived:
    texts = {
        name: " ".join(normalize("NFKC", getattr(credit, name)).split()) or None
        for name in ("payer", "text", "code", "into", "balance")
    }
    fields = {"transfer": f"{credit.date:%Y%m%d}-{number}", "date": credit.date, "amount": credit.amount, **texts}
    with placed(credit.place):
        return parse_model(TransferReceived, fields)
