"""The debits that have been requested, found in the log, each with the bank's answer if it has come."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from functools import partial

from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from domain.contract.aggregate import Contract
from domain.contract.facts import apply_voids
from domain.contract.mandates import answer_to
from domain.problems import NotFound, Refused
from domain.records.banking import DebitFailed, DebitRequested
from domain.records.payments import PaymentReceived
from domain.reference import Reference
from domain.text import Text


@dataclass(frozen=True, slots=True)
class Requested:
    request: DebitRequested
    answer: PaymentReceived | DebitFailed | None
    position: int
    version: int
    """Its contract's."""
    bills: set[date]
    """The closing dates of its contract's bills."""


def requested_in(contract: Contract, reference: Reference, wanted: Callable[[date], bool]) -> list[Requested]:
    found = [
        (entry.position, entry.record)
        for entry in apply_voids(contract.entries())[0]
        if isinstance(entry.record, DebitRequested) and wanted(entry.record.date)
    ]
    if not found:
        return []
    facts, bills = contract.facts(), _bills(contract, reference)
    return [Requested(one, answer_to(one, facts), position, contract.version, bills) for position, one in found]


def all_requested(office: Office, days: Collection[str]) -> list[Requested]:
    """Those of any year on these days, MMDD, in the contracts' order."""
    with office.store.reading() as log:
        position = log.head().position
    pages = over_portfolio(office, position, partial(_on_page, days=days), Text("Looking", "確認中"))
    return [one for page in pages for one in page]


def batch_of(office: Office, supplier: str, day: date, batch: int | None) -> list[Requested]:
    """One file's debits, which the bank has not answered. The batch need not be named if the day has only one."""
    found = [
        r for r in all_requested(office, [f"{day:%m%d}"]) if (r.request.supplier, r.request.date) == (supplier, day)
    ]
    batches = sorted({one.request.batch for one in found})
    if not batches:
        en, ja = f"{supplier} has requested no debit for {day}", f"{supplier} に {day} の振替依頼はありません"
        raise NotFound.because(en, ja, field="date")
    if batch not in batches and (batch or len(batches) > 1):
        names = ", ".join(map(str, batches))
        raise Refused.because(
            f"name one of {day}'s: {names}", f"{day} の回次 {names} から選んでください", field="batch"
        )
    found = [one for one in found if batch in (None, one.request.batch)]
    if any(one.answer for one in found):
        en, ja = f"the bank has already answered the request for {day}", f"{day} の依頼は振替結果を記録済みです"
        raise Refused.because(en, ja, field="date")
    return found


def _on_page(page: Page, *, days: Collection[str]) -> list[Requested]:
    def wanted(day: date) -> bool:
        return f"{day:%m%d}" in days

    return [one for contract in page.contracts() for one in requested_in(contract, page.reference, wanted)]


def _bills(contract: Contract, reference: Reference) -> set[date]:
    try:
        timeline = contract.timeline(reference)
    except Refused:  # An edition was corrected under it. Recording anything for it says so.
        return set()
    return {period.closed for period in timeline.periods} if timeline else set()
