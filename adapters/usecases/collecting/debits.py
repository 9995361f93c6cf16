"""Asks the bank for direct debits: records a request, and writes its file."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path

from adapters import views
from adapters.files.bank.zengin import request_file
from adapters.files.output import replacing
from adapters.files.source import read_start
from adapters.store.billing.series import Series
from adapters.store.collecting import papers
from adapters.usecases.collecting import clearing
from adapters.usecases.collecting.debit_proposal import DebitProposal
from adapters.usecases.collecting.requested_debits import (
    batch_of,
    still_awaited,
)
from adapters.usecases.collecting.writing_out import end_papers
from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out
from adapters.usecases.suppliers import check_supplier
from adapters.usecases.writing.committing import bring_up_to_date, commit_in_turn
from adapters.usecases.writing.numbering import refuse_in_a_backup
from domain.holidays import LEAD_DAYS, banking_days, banks_open
from domain.problems import Place, Problem, Refused, overrulable
from domain.records.banking import DebitRequested
from domain.records.office_details import Collector
from domain.records.parsing import grounds, parse_record, quoted
from domain.text import Language, Text
from projections.collecting.debits import (
    Collection,
    as_one,
    lines,
)

FURTHEST_DAY = 90
"""Days ahead. The file gives no year, so a slip in the year would debit on the wrong day."""
_MADE_GOOD = Text(
    "this is the file of the request that was on record without one; ask again for any later invoices",
    "記録済みで未作成だった依頼のファイルです。その後の請求は、もう一度依頼してください",
)


@dataclass(slots=True)
class RequestFile:
    """`content` is empty, and no file is written, when there is nothing to request."""

    supplier: str
    day: date
    requests: list[DebitRequested]
    content: bytes = b""
    warnings: list[Problem] = field(default_factory=list)
    paper: int | None = None
    """With no file to write to, whoever hands the content over must end this paper."""

    def shown(self, language: Language) -> views.Json:
        return {
            "supplier": self.supplier,
            "date": self.day.isoformat(),
            "batch": self.requests[0].batch if self.requests else None,
            "debits": len(lines(self.requests)),
            "amount": sum(request.amount for request in self.requests),
            "warnings": [views.problem(warning, language) for warning in self.warnings],
        }


def request(
    office: Office,
    day: date,
    *,
    supplier: str | None = None,
    due_by: date | None = None,
    override: str | None = None,
    out: Path | None = None,
    dry_run: bool = False,
) -> RequestFile:
    """Asks for every unpaid invoice that is not asked for yet. A file that was never written comes first."""
    supplier, collector = _collector(office, supplier)
    _check_day(day, office.today)
    if missing := _missing_file(office, supplier):
        if missing.decided.date != day:
            raise Refused(Problem(missing.task().message, "date"))
        file = request_again(office, day, supplier=supplier, batch=missing.decided.batch, out=out, dry_run=dry_run)
        return replace(file, warnings=[Problem(_MADE_GOOD)])
    if not dry_run:
        bring_up_to_date(office)
    with office.store.reading() as log:
        check_supplier(reference := log.reference(), supplier)
        restored_on = Series(log).restored_on
    collection = Collection(supplier, collector.code, day, due_by or date.max, restored_on, grounds(override))
    collection = replace(collection, likely_paid=clearing.likely_paid(office))
    with ExitStack() as until_recorded:

        def write(content: bytes) -> None:
            until_recorded.enter_context(_appearing_afterwards(out, content))

        proposal = DebitProposal(office, collection, collector, write)
        late = [*_too_late(day, office.today, reference.setting("debit_lead_days"))] if proposal.requests else []
        if late and late[0].field == "override":
            if not override:
                raise Refused(*late)
            late = []
        if not dry_run:
            commit_in_turn(office, proposal)
    file = RequestFile(supplier, day, proposal.requests, proposal.content, [*proposal.warnings, *late], proposal.paper)
    return _written(office, file, out)


def request_again(
    office: Office,
    day: date,
    *,
    supplier: str | None = None,
    batch: int | None = None,
    out: Path | None = None,
    dry_run: bool = False,
) -> RequestFile:
    """Makes a file that was lost or never written, as it was. It asks for nothing new."""
    supplier, collector = _collector(office, supplier)
    requests = [one.request for one in batch_of(office, supplier, day, batch)]
    if dry_run:
        return RequestFile(supplier, day, requests)
    with office.store.reading() as log:
        refuse_in_a_backup(log)
    file = RequestFile(supplier, day, requests, request_file(collector, [as_one(line) for line in lines(requests)]))
    missing = _missing_file(office, supplier)
    if missing and (missing.decided.date, missing.decided.batch) == (day, requests[0].batch):
        file.paper = missing.position
    # A crash may have come after the file took its name, and before that was recorded.
    if not (file.paper and out and out.is_file() and read_start(out, len(file.content) + 1) == file.content):
        with _appearing_afterwards(out, file.content):
            pass
    return _written(office, file, out)


def withdraw(office: Office, day: date, *, supplier: str, note: str, batch: int | None = None) -> int:
    """Voids a request that the bank never took, so that its invoices can be requested again. Returns its debits."""
    requested = batch_of(office, supplier, day, batch)
    void = {"type": "voided", "date": day, "record": "debit_requested", "note": note}
    voids = [parse_record({**void, "contract": one.request.contract, "event": one.position}) for one in requested]
    return carry_out(office, Handed.typed(voids, partial(still_awaited, requested))).recorded


def _missing_file(office: Office, supplier: str) -> papers.Paper | None:
    with office.store.reading() as log:
        return next(
            (paper for paper in papers.unwritten(log, "debit_file") if paper.decided.supplier == supplier), None
        )


def _written(office: Office, file: RequestFile, out: Path | None) -> RequestFile:
    if out and file.paper:
        end_papers(office, [file.paper], written=True)
    return file


def _collector(office: Office, supplier: str | None) -> tuple[str, Collector]:
    """Returns the supplier and its collector. The only supplier that has one need not be named."""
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
        f"{name} の委託者情報が設定にありません（設定済み: {known}）。設定を記録してください",
        field="supplier",
    )


def _too_late(day: date, today: date, own_lead: int | None) -> Iterator[Problem]:
    """Objects to a debit day that is too near.

    It is a doubt where the bank cannot take it, and a warning where only the usual lead speaks against it.
    """
    lead = LEAD_DAYS if own_lead is None else own_lead
    if (left := banking_days(today, day)) < lead:
        en = f"{day} is {left} banking days away, and the bank wants a request {lead} ahead"
        ja = f"{day} まで {left} 営業日です。銀行への依頼は {lead} 営業日前までです"
        yield Problem(Text(*overrulable(en, ja)), "override") if own_lead or not left else Problem(Text(en, ja), "date")


def _check_day(day: date, today: date) -> None:
    if not 0 <= (day - today).days <= FURTHEST_DAY:
        en = f"{day} must lie within {FURTHEST_DAY} days from today, {today}"
        raise Refused.because(en, f"{day} は今日 ({today}) から {FURTHEST_DAY} 日以内ではありません", field="date")
    if not banks_open(day):
        raise Refused.because(f"banks are closed on {day}", f"{day} は銀行の休業日です", field="date")


@contextmanager
def _appearing_afterwards(out: Path | None, content: bytes) -> Iterator[None]:
    """Writes the file under a temporary name.

    The file is on disk before the block, and takes its name after it: so none can be sent that is not on record.
    """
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
