"""Proposes one day's debits: a request for each contract, and the one file that holds them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from adapters.files.bank.zengin import request_file
from adapters.files.bank.zengin_result import Debit
from adapters.store import codec
from adapters.store.log import Log, Reads
from adapters.store.writer import Writer
from adapters.usecases.contracts.paying import Mandates
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.writing.handing_on import handed_on
from adapters.usecases.writing.numbering import refuse_in_a_backup
from adapters.usecases.writing.proposal import Change, Instalment, Proposal, up_to_the_minute
from domain.problems import Problem
from domain.records.banking import DebitRequested
from domain.records.collecting.papers import PapersDecided
from domain.records.office_details import Collector
from domain.site.tenancy import sites_of
from domain.text import Text
from projections.collecting.debits import (
    LARGEST_DEBIT,
    TOO_LARGE,
    Collection,
    Plan,
    as_one,
    left_out,
    lines,
    plan_debit,
)
from projections.statement import replay

_TWIN = Text(
    "another debit that day has the same account, customer_number and amount, so their results would look alike",
    "同じ振替日に口座、顧客番号、金額の同じ依頼があり、結果を区別できません",
)


@dataclass(slots=True)
class _Planned:
    plan: Plan
    earlier: list[DebitRequested]
    """What has already been requested for that day."""
    left_sites: set[str]
    """If the contract has ended. Its successor there inherits that the bank knows the account."""


class DebitProposal(Proposal[_Planned]):
    """It is one part, since the file's batch and its twins depend on all the contracts."""

    def __init__(
        self,
        office: Office,
        collection: Collection,
        collector: Collector,
        write: Callable[[bytes], None],
    ) -> None:
        """`write` is given the file while the requests can still be rolled back."""
        work, whole = partial(_plan, collection=collection), Instalment([], Reads(), list[Change[_Planned]]())
        for part in over_portfolio(office, partial(up_to_the_minute, work), Text("Collecting", "振替依頼の作成")):
            whole.extend(part)
        super().__init__(work, whole)
        self._supplier, self._collector, self._write, self.content = collection.supplier, collector, write, b""
        self.paper: int | None = None
        """Where its file is on record as still to be written."""
        self._choose(whole.changes)

    def settle(self, changes: list[Change[_Planned]], log: Log) -> Sequence[Change[Any]]:
        self._choose(changes)
        left = {site for change in self.changes for site in change.found.left_sites}
        stored: list[Change[Any]] = [
            *self.changes,
            *handed_on(log, left, {request.contract: [request] for request in self.requests}),
        ]
        return [change for _, change in sorted({one.subject: one for one in stored}.items())]

    def _choose(self, changes: list[Change[_Planned]]) -> None:
        earlier = [request for change in changes for request in change.found.earlier]
        batch = 1 + max((request.batch for request in earlier if request.supplier == self._supplier), default=0)
        taken, plans = {Debit.of(as_one(line)) for line in lines(earlier)}, [change.found.plan for change in changes]
        self.requests: list[DebitRequested] = []
        self.warnings: list[Problem] = [warning for plan in plans for warning in plan.left_out]
        for line in lines(plan.request.model_copy(update={"batch": batch}) for plan in plans if plan.request):
            whole = as_one(line)
            if (debit := Debit.of(whole)) in taken or whole.amount > LARGEST_DEBIT:
                numbers = ", ".join(invoice.number for invoice in whole.invoices)
                self.warnings.append(
                    left_out(whole.contract, numbers, TOO_LARGE if whole.amount > LARGEST_DEBIT else _TWIN)
                )
            else:
                taken.add(debit)
                self.requests += line
        requests = {request.contract: request for request in self.requests}
        self.changes = [change for change in changes if change.subject in requests]
        for change in self.changes:
            change.events = [(codec.contract_stream(change.subject), requests[change.subject])]

    def conclude(self, writer: Writer) -> None:
        if self.requests:
            refuse_in_a_backup(writer)
            debits, first = [as_one(line) for line in lines(self.requests)], self.requests[0]
            which = first.model_dump(include={"date", "contract", "supplier", "batch"})
            file = PapersDecided(paper="debit_file", first=writer.start + 1, count=len(debits), **which)
            writer.append([(codec.PAPERS_STREAM, file)], {})
            self.content, self.paper = request_file(self._collector, debits), writer.position
            self._write(self.content)


def _plan(partition: Partition, *, collection: Collection) -> list[Change[_Planned]]:
    day, mandates, changes = collection.day, Mandates(partition, partition.log.payers_of(partition.ids)), []
    for contract in mandates.loaded(partition.ids, day):
        timeline = contract.best_timeline(partition.reference) if mandates.payers else None
        allowed = mandates.of(contract, timeline, day)
        members = mandates.members.get(timeline.account_on(day), ()) if timeline else ()
        plan = plan_debit(contract, allowed, partition.reference, collection) if allowed else Plan()
        found = _Planned(
            plan, [request for request in contract.facts().of(DebitRequested) if request.date == day], set()
        )
        read = codec.streams_of(contract.id).union(*map(codec.streams_of, members))
        changes.append(change := Change(found, subject=contract.id, rests_on=read))
        if plan.request:
            change.add(after := contract.supposing([plan.request]), statement := replay(after, partition.reference))
            found.left_sites = sites_of(contract) if statement.timeline and statement.timeline.ending else set()
    return changes
