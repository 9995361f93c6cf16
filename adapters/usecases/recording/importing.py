"""Records facts, from files or one at a time. All of them are stored, or none."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from sqlalchemy import Connection

from adapters.files.source import Source
from adapters.store import codec
from adapters.store.billing.series import Series
from adapters.store.database.engine import translated
from adapters.store.log import Log
from adapters.store.writer import Writer
from adapters.usecases.office import Office
from adapters.usecases.parallel.garbage import rarely_collecting
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.recording import imports
from adapters.usecases.recording.checking import repricing
from adapters.usecases.recording.checking.judging import Judge
from adapters.usecases.recording.checking.row_names import RowNames
from adapters.usecases.recording.outcome import Outcome, Tally
from adapters.usecases.recording.sources.intake import Intake
from adapters.usecases.recording.sources.staging import Staging
from adapters.usecases.recording.weighing import limit, requesting
from adapters.usecases.writing.committing import commit
from adapters.usecases.writing.moving_credit import spend_credit
from adapters.usecases.writing.proposal import Change, Instalment, Proposal, Work, worked_out
from adapters.views import Json
from domain.events import Decision
from domain.problems import Conflict, Place, Problem, Refused
from domain.records.base import Record
from domain.records.billing.series import SeriesContinued
from domain.records.reference_data import ImportUndone
from domain.text import Text

Premise = Callable[[Log], None]
"""Raises `Conflict` if something that the records were made from has changed."""


@dataclass(frozen=True, slots=True)
class Handed:
    """What someone hands in to be recorded."""

    sources: Sequence[Source]
    premise: Premise | None = None
    undoing: ImportUndone | None = None
    upload: str | None = None
    """The file on the server that a request for approval would name."""

    @classmethod
    def typed(cls, records: Iterable[Record], premise: Premise | None = None) -> "Handed":
        return cls([Source("", [(0, one) for one in records])], premise)

    @classmethod
    def planned(cls, plan: Decision, versions: Mapping[str, int], name: str = "") -> "Handed":
        """Returns the records that were worked out from contracts with so many events, with what was left out."""
        source = Source(name, [(0, one) for one in plan.accepted], warnings=plan.warnings, skipped=plan.skipped)
        return cls([source], partial(unchanged, versions))


def import_sources(office: Office, sources: Sequence[Source], *, dry_run: bool = False) -> Outcome:
    return carry_out(office, Handed(sources), dry_run=dry_run)


def amend(office: Office, amendment: Record, *, dry_run: bool = False) -> Outcome:
    """Records one that was typed. An account or an issuer keeps the details that it does not name."""
    return import_sources(office, [Source("", [(0, amendment)], amends=True)], dry_run=dry_run)


def record(
    office: Office, records: Iterable[Record], *, dry_run: bool = False, versions: Mapping[str, int] | None = None
) -> Outcome:
    """Records one command's. With `versions`, it raises `Conflict` if a contract has had more events than those."""
    return carry_out(office, Handed.typed(records, partial(unchanged, versions or {})), dry_run=dry_run)


def carry_out(office: Office, handed: Handed, *, dry_run: bool = False) -> Outcome:
    """Raises `Refused` with every problem, or `AwaitsApproval`."""
    with propose(office, handed, weigh=dry_run) as proposal:
        return proposal.outcome if dry_run else proposal.commit(office)


@contextmanager
def propose(office: Office, handed: Handed, *, weigh: bool = False) -> Iterator["Import"]:
    """Works out all that the records would do, and writes nothing. Raises `Refused` with every problem in them.

    With `weigh`, the outcome has their effect in yen even if no approval needs it.
    """
    with rarely_collecting(), translated("the temporary file"), closing(Staging()) as staging:
        yield Import(office, handed, staging, weigh=weigh)


def unchanged(versions: Mapping[str, int], log: Log) -> None:
    now = log.versions([codec.contract_stream(contract) for contract in versions])
    for contract, seen in versions.items():
        if now[codec.contract_stream(contract)] != seen:
            raise changed_meanwhile(contract)


def changed_meanwhile(contract: str) -> Conflict:
    message = Text("someone else has changed this contract meanwhile", "この契約は別の操作で変更されました")
    return Conflict(Problem(message, contract=contract))


class Import(Proposal[Tally]):
    """Its parts are the records of no contract, each partition, those that prices reach, and the call notes."""

    def __init__(self, office: Office, handed: Handed, staging: Staging, *, weigh: bool) -> None:
        self._handed, self._staging, self._approved = handed, staging, False
        self._works: list[Work[Tally]] = []
        self._last_word: Callable[[Connection], None] | None = None
        self.changes, self.intake = [], Intake(handed.sources, staging)
        self.intake.read(office)
        self.intake.report.beyond_doubt |= {0} if handed.undoing else self.intake.exports
        with office.store.reading() as log:
            start = Partition.of(log, [])
            self.intake.finish(log)
            self._report = self.intake.report.copy()
            self._default_limit = limit.default(log, limit.asker(office))
            weigh = weigh or limit.of(start.reference, self._default_limit) is not None
            undoing, names = bool(handed.undoing), RowNames(staging)
            self._judge = judge = Judge(self.intake, staging, office.today, log.position, weigh, undoing, names)
            self._add(self._shared, start)
            with office.progress(Text("Checking", "検査"), sum(self.intake.counts)) as advance:
                for number, ids in enumerate(iter(staging.next_partition, [])):
                    partition = Partition(log, judge.after, ids)
                    advance(self._add(partial(judge.contracts, number=number), partition))
            for work, ids in repricing.partitions(office, log, judge):
                self._add(work, Partition(log, judge.after, ids))
            self._add(judge.calls, Partition(log, judge.after, []))
        self.outcome = self._concluded(log.position)

    def commit(self, office: Office, last_word: Callable[[Connection], None] | None = None) -> Outcome:
        """Raises `AwaitsApproval` if it must wait. `last_word` writes in the same transaction."""
        self._approved = bool(office.approved_by)
        if not self._must_wait():
            self._report, self._last_word = self.intake.report.copy(), last_word
            with suppress(_MustWait), office.progress(Text("Recording", "記録"), None) as self._advance:
                commit(office, self)
                if self.outcome.in_credit and not self.intake.exports:  # An export has its own moves.
                    spend_credit(office, self.outcome.in_credit)
                return self.outcome
        raise requesting.ask(office, self.outcome, self.intake, self._handed.undoing, self._handed.upload)

    def effect(self, office: Office) -> Json:
        with office.store.reading(self._judge.start) as log:
            return self.outcome.effect.shown(log, self._judge.before, self._judge.after, office.today)

    def parts(self) -> Iterator[tuple[Work[Tally], Instalment[Tally]]]:
        return zip(self._works, self._staging.kept(), strict=True)

    def settle(self, changes: list[Change[Tally]], log: Log) -> Sequence[Change[Tally]]:
        self._advance(sum(self._report.take(change.found) for change in changes))
        return changes

    def conclude(self, writer: Writer) -> None:
        self.outcome = outcome = self._concluded(writer.start)
        if self._must_wait():  # What moved meanwhile has made it so.
            raise _MustWait
        for supplier, serial in sorted(outcome.serials.items()):
            if serial > Series(writer).last(supplier):
                writer.append([(codec.SERIES_STREAM, SeriesContinued(supplier=supplier, serial=serial))], {})
        if undoing := self._handed.undoing:
            writer.append(imports.undone(writer, undoing), {})
        elif outcome.recorded:
            writer.append(imports.imported(self.intake.files(), writer.start + 1, outcome.recorded), {})
        if self._last_word:
            self._last_word(writer.connection)
        outcome.position = writer.position

    def _shared(self, partition: Partition) -> list[Change[Tally]]:
        if self._handed.premise:
            self._handed.premise(partition.log)
        return self._judge.shared(partition)

    def _add(self, work: Work[Tally], partition: Partition) -> int:
        """Returns how many records the part has dealt with."""
        part = worked_out(work, partition)
        self._works.append(work)
        self._staging.keep(part)
        return sum(self._report.take(change.found) for change in part.changes)

    def _concluded(self, position: int) -> Outcome:
        outcome, problems = self._report.outcome, self._report.problems
        if self._handed.undoing:  # A lone void only warns of a refund that it leaves without its credit.
            problems += [warning for warning in outcome.warnings if warning.record_type == "refunded"]
        if problems:
            raise Refused(*sorted(problems, key=lambda one: one.place or Place("")))
        outcome.needs_approval += limit.reasons(
            self._judge.before, self._judge.after, outcome.effect, self._default_limit
        )
        outcome.position = position
        return outcome

    def _must_wait(self) -> bool:
        return not self._approved and bool(self.outcome.needs_approval)


class _MustWait(Exception):
    """Rolls the write back."""
