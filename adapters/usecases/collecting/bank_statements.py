"""Importing a bank's statements: each credit once, and matched if the evidence decides it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from hashlib import sha256

from adapters import views
from adapters.files.bank.fixed_width import bank_text
from adapters.files.bank.movements import Download
from adapters.files.bank.statements import read_statement
from adapters.files.source import Source
from adapters.store.collecting import transfers
from adapters.store.log import Log
from adapters.usecases.collecting import clearing
from adapters.usecases.collecting.evidence import owners
from adapters.usecases.collecting.new_credits import NewCredits
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out, record
from adapters.usecases.recording.outcome import Outcome
from domain.months import EARLIEST
from domain.problems import NotFound, Problem, Refused
from domain.records.base import Record
from domain.records.collecting.transfers import Gap, GapsClosed, StatementLayout, TransferCleared
from domain.records.parsing import parse_model
from domain.text import Language, Text
from projections.collecting.gaps import Row, checked, described, open_gaps

CANCELLED_WITHIN = timedelta(days=31)


@dataclass(slots=True)
class BankReport:
    """`amount` is that of the new credits."""

    matched: int = 0
    unmatched: int = 0
    skipped: int = 0
    cancelled: int = 0
    amount: int = 0
    recorded: int = 0
    """Events. A download without new credits may still carry the balance on."""
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        counts = {
            name: getattr(self, name) for name in ("matched", "unmatched", "skipped", "cancelled", "amount", "recorded")
        }
        return counts | {"warnings": [views.problem(warning, language) for warning in self.warnings]}


def import_statements(
    office: Office,
    files: Sequence[tuple[str, bytes]],
    *,
    columns: Sequence[str] = (),
    encoding: str | None = None,
    dry_run: bool = False,
) -> BankReport:
    """Records the statements' credits, and matches them.

    `columns` are the headings of the day, the credit and the payer. They are remembered.
    """
    report, layout = BankReport(), _layout(columns)
    with office.store.reading() as log:
        layouts, texts = [*transfers.layouts(log), *layout], [(name, bank_text(x, name, encoding)) for name, x in files]
        read = [_dated(one, office.today) for name, text in texts for one in read_statement(text, name, layouts)]
        days = [day for one in read for movement in one.movements for day in (movement.date, movement.booked)] or [
            office.today
        ]
        found = NewCredits(transfers.between(log, min(days) - CANCELLED_WITHIN, max(days)), owners(log.reference()))
        for download in read:
            found.take(download)
        records: list[Record] = [*layout, *_balances(log, read, report), *(one.received for one in found.new)]
        for transfer, day in found.cancelling.values():
            records.append(TransferCleared(**transfer.next_step(), date=day, outcome="cancelled"))
            records += [
                *clearing.voids(log, transfer, "振込の取消"),
                *clearing.typed_voids(log, transfer, "振込の取消"),
            ]
        new = [one for one in found.new if one.received.transfer not in found.cancelling]
        decided, waiting = clearing.on_arrival(office, log, new)
    report.amount, report.cancelled = sum(one.received.amount for one in new), len(found.cancelling)
    report.matched, report.unmatched, report.skipped = len(new) - len(waiting), len(waiting), found.skipped
    report.warnings += found.warnings
    if report.skipped:
        en = f"skipped {report.skipped:,} credits that are already recorded"
        report.warnings.append(Problem(Text(en, f"記録済みの入金 {report.skipped:,} 件を飛ばしました")))
    marks = [Source(name, [], sha256(content).hexdigest()) for name, content in files]
    handed = Handed([*marks, Source("", [(0, one) for one in (*records, *decided)])])
    if records:
        outcome = carry_out(office, handed, dry_run=dry_run)
        report.recorded, report.warnings = outcome.recorded, report.warnings + outcome.warnings
    return report


def gaps(office: Office) -> list[Gap]:
    with office.store.reading() as log:
        return open_gaps(transfers.about_statements(log))


def accept_gaps(office: Office, note: str) -> Outcome:
    """Takes the gaps off the work list, once a clerk has seen that no credit is missing."""
    if not (found := gaps(office)):
        raise NotFound.because("no statement has a gap", "明細の欠落はありません")
    if not note.strip():
        raise Refused.because("say why", "理由を記入してください", field="note")
    return record(office, [parse_model(GapsClosed, {"gaps": found, "note": note.strip()})])


def _balances(log: Log, downloads: Sequence[Download], report: BankReport) -> list[Record]:
    stored, records = transfers.about_statements(log), list[Record]()
    known = open_gaps(stored)
    for one in sorted(
        (download for download in downloads if download.movements), key=lambda one: one.movements[0].booked
    ):
        rows = [Row(movement.booked, movement.amount, movement.balance) for movement in one.movements]
        records += checked(one.into or one.form, rows, [*stored, *records])
    report.warnings += (Problem(described(gap)) for gap in open_gaps([*stored, *records]) if gap not in known)
    return records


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


def _dated(download: Download, today: date) -> Download:
    """Gives each movement the day from which it counts.

    A cheque's value day may still be to come. It then counts from the day on which it was booked.
    """
    movements = [one._replace(date=one.booked) if one.date > today else one for one in download.movements]
    for movement in movements:
        if odd := [day for day in (movement.date, movement.booked) if not EARLIEST <= day <= today]:
            en = f"{odd[0]} is not between {EARLIEST} and today, {today}"
            ja = f"{odd[0]} は {EARLIEST} から今日 ({today}) までの日付ではありません"
            raise Refused.because(en, ja, field="date", place=movement.place)
    return download._replace(movements=movements)
