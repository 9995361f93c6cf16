"""The debits that have been requested, found in the log, each with the bank's answer if it has come."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from adapters.batching import batches
from adapters.store import codec
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.recording.importing import changed_meanwhile
from adapters.usecases.summarising import every_summary
from domain.contract.aggregate import Contract
from domain.contract.facts import PlacedFact, apply_voids
from domain.contract.mandates import answer_to
from domain.problems import NotFound, Refused
from domain.records.banking import DebitFailed, DebitRequested
from domain.records.payments import PaymentReceived
from domain.reference import Reference
from domain.text import Text
from projections.collecting.debits import typed_as


@dataclass(frozen=True, slots=True)
class Requested:
    request: DebitRequested
    answer: PaymentReceived | DebitFailed | None
    position: int
    version: int
    """Its contract's."""
    bills: set[date]
    """The closing dates of its contract's bills."""
    typed: Sequence[PlacedFact] = ()
    """The payments that a clerk has typed, and that look like this debit."""


def _requested_in(contract: Contract, reference: Reference, days: Collection[str]) -> list[Requested]:
    standing = apply_voids(contract.placed_facts())[0]
    found = [
        (entry.position, entry.record)
        for entry in standing
        if isinstance(entry.record, DebitRequested) and f"{entry.record.date:%m%d}" in days
    ]
    if not found:
        return []
    facts, bills = contract.facts(), _bills(contract, reference)
    return [
        Requested(request, answer_to(request, facts), position, contract.version, bills, typed_as(request, standing))
        for position, request in found
    ]


def all_requested(office: Office, days: Collection[str]) -> list[Requested]:
    """Returns the requests of any year on these days, which are MMDD, in the contracts' order."""
    partitions = over_portfolio(office, partial(_in_partition, days=days), Text("Looking", "確認中"))
    return [one for partition in partitions for one in partition]


def awaited(office: Office, days: Collection[str]) -> list[Requested]:
    """Returns those of the contracts whose summaries show a request of one of these days that has no answer."""
    with office.store.reading() as log:
        start = Partition.of(log, [])
        ids = [name for name, summary in every_summary(log) if any(f"{debit:%m%d}" in days for debit in summary.debits)]
        contracts = (contract for some in batches(ids, PARTITION_SIZE) for contract in start.resumed(some))
        return [one for contract in contracts for one in _requested_in(contract, start.reference, days)]


def still_awaited(requested: Sequence[Requested], log: Log) -> None:
    """Raises `Conflict` if one of them has since been answered or withdrawn."""
    partition = Partition.of(log, [])
    now = log.versions([codec.contract_stream(one.request.contract) for one in requested])
    for one in (one for one in requested if now[codec.contract_stream(one.request.contract)] != one.version):
        facts = partition.contracts([one.request.contract])[0].facts()
        if one.request not in facts.of(DebitRequested) or answer_to(one.request, facts):
            raise changed_meanwhile(one.request.contract)


def batch_of(office: Office, supplier: str, day: date, batch: int | None) -> list[Requested]:
    """Returns one file's debits, which the bank has not answered.

    The batch need not be named if the day has only one.
    """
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


def _in_partition(partition: Partition, *, days: Collection[str]) -> list[Requested]:
    return [one for contract in partition.contracts() for one in _requested_in(contract, partition.reference, days)]


def _bills(contract: Contract, reference: Reference) -> set[date]:
    try:
        timeline = contract.timeline(reference)
    except Refused:  # An edition was corrected under it. Recording anything for it says so.
        return set()
    return set(timeline.bill_days()) if timeline else set()
