"""Recording facts, from files or one at a time. All of them are stored, or none."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import cast

from adapters import views
from adapters.files.editions import built_in_editions
from adapters.files.source import Source
from adapters.store import codec
from adapters.store.engine import translated
from adapters.store.log import Log
from adapters.store.read_tables import contract_row, store_contract_rows, store_links
from adapters.store.writer import Writer
from adapters.usecases.office import Office
from adapters.usecases.parallel.garbage import rarely_collecting
from adapters.usecases.recording import site_rules
from adapters.usecases.recording.by_invoice import with_contract
from adapters.usecases.recording.issuers import outdated_documents
from adapters.usecases.recording.payers import record_payers, unknown_accounts
from adapters.usecases.recording.staging import Staging, Where
from adapters.usecases.related import with_neighbours
from domain.contract.repeats import ABOUT_MONEY
from domain.events import Decision
from domain.problems import Conflict, Place, Problem, Refused
from domain.records.accounts import Payer
from domain.records.agreement import Applied
from domain.records.base import Fact, Record
from domain.records.reference_data import FileImported, ReferenceData
from domain.reference import Reference
from domain.site.tenancy import sites_of
from domain.text import Language, Text
from projections.policies.deciding import Verdict, decide

MOST_PROBLEMS = 10_000
"""An import stops looking after so many. Warnings beyond it are counted."""
SAMPLE = 200


@dataclass(slots=True)
class Outcome:
    recorded: int = 0
    skipped: int = 0
    by_type: Counter[str] = field(default_factory=Counter)
    sample: list[Record] = field(default_factory=list)
    """The first of the records that were recorded."""
    warnings: list[Problem] = field(default_factory=list)
    more_warnings: int = 0
    position: int = 0

    def shown(self, language: Language) -> views.Json:
        warnings = [views.problem(warning, language) for warning in self.warnings]
        return {"recorded": self.recorded, "skipped": self.skipped, "position": self.position, "warnings": warnings}


def import_sources(office: Office, sources: Sequence[Source], *, dry_run: bool = False) -> Outcome:
    """Raises `Refused` with every problem in them."""
    return _Import(office, sources).carry_out(single=False, dry_run=dry_run, versions={})


def record(
    office: Office, records: Iterable[Record], *, dry_run: bool = False, versions: Mapping[str, int] | None = None
) -> Outcome:
    """One command. With `versions`, it raises `Conflict` if a contract has had more events than the caller saw."""
    source = Source("", [(0, one) for one in records])
    return _Import(office, [source]).carry_out(single=True, dry_run=dry_run, versions=versions or {})


class _Import:
    def __init__(self, office: Office, sources: Sequence[Source]) -> None:
        self._office, self._sources = office, sources
        self._outcome, self._problems = Outcome(), list[Problem]()
        self._counts = [0] * len(sources)
        self._reference_data: list[tuple[ReferenceData, Where]] = []
        self._payers: list[tuple[Payer, Where]] = []
        self._about_money: Counter[int] = Counter()
        self._unreadable: set[str | None] = set()
        """Contracts whose application, or a void, could not be read. Judging the rest of them would only mislead."""

    def carry_out(self, *, single: bool, dry_run: bool, versions: Mapping[str, int]) -> Outcome:
        with rarely_collecting(), translated("the temporary file"), closing(Staging()) as staging:
            self._stage(staging)
            with self._office.writing(single=single, keep=not dry_run) as writer:
                _check_versions(writer, versions)
                repeated = self._repeated_files(writer)
                reference = self._record_reference_data(writer, repeated)
                payers = [(payer, where) for payer, where in self._payers if where[0] not in repeated]
                self._take(record_payers(writer, [payer for payer, _ in payers]), payers)
                staging.finish(without_sources=repeated, without_contracts=self._unreadable)
                self._record_facts(writer, staging, reference)
                self._hold_against_others(writer, staging, reference)
                if self._problems:
                    raise Refused(*sorted(self._problems, key=lambda p: p.place or Place("")))
                self._mark_files(writer, repeated)
                self._outcome.position = writer.start.position if dry_run else writer.position
        return self._outcome

    def _stage(self, staging: Staging) -> None:
        with self._office.progress(Text("Reading", "読み込み"), None) as advance, self._office.store.reading() as log:
            for number, source in enumerate(self._sources):
                try:
                    for line, item in source.items:
                        self._counts[number] += 1
                        self._sort_out(item, (number, line), staging, log)
                        if not line % 1000:
                            advance(1000)
                except _Enough:
                    raise
                except Refused as unreadable:
                    self._refuse(unreadable.problems, (number, 0))
                    raise Refused(*self._problems) from None
                self._warn(source.warnings, (number, 0))

    def _sort_out(self, item: Record | Refused, where: Where, staging: Staging, log: Log) -> None:
        if isinstance(item, Fact):
            self._about_money[where[0]] += isinstance(item, ABOUT_MONEY)
            try:
                for fact in with_contract(log, item):
                    staging.add(fact, *where)
            except Refused as unknown:
                self._refuse(unknown.problems, where)
        elif isinstance(item, Refused):
            self._refuse(item.problems, where)
            if item.problems[0].record_type in ("applied", "voided", None):
                self._unreadable.add(item.problems[0].contract)
        elif isinstance(item, Payer):
            self._payers.append((item, where))
        else:
            self._reference_data.append((cast(ReferenceData, item), where))

    def _repeated_files(self, writer: Writer) -> set[int]:
        seen = set(writer.versions([codec.file_stream(source.sha256) for source in self._sources if source.sha256]))
        repeated = set()
        for number, source in enumerate(self._sources):
            if source.sha256 and (stream := codec.file_stream(source.sha256)) in seen:
                repeated.add(number)
                self._outcome.skipped += self._counts[number]
                if count := self._about_money[number]:
                    en = f"skipped: this file was imported before, with its {count:,} records about money"
                    self._warn(
                        [Problem(Text(en, f"取込済みのファイルのため、金額の記録 {count:,} 件を飛ばしました"))],
                        (number, 0),
                    )
            elif source.sha256:
                seen.add(stream)
        return repeated

    def _record_reference_data(self, writer: Writer, repeated: set[int]) -> Reference:
        """A built-in tariff enters the log once. Later editions of it are the operator's to add."""
        stored = writer.reference(writer.position)
        missing = [published for published in built_in_editions() if published.edition.tariff not in stored.editions]
        incoming = [(data, where) for data, where in self._reference_data if where[0] not in repeated]
        decision = stored.supposing(missing).decide([data for data, _ in incoming])
        reference = stored.supposing([*missing, *decision.accepted])
        decision.warnings += outdated_documents(writer, decision.accepted, stored, reference)
        self._take(decision, incoming)
        writer.extend(codec.REFERENCE_STREAM, len(stored.events), [*missing, *decision.accepted])
        return reference

    def _record_facts(self, writer: Writer, staging: Staging, reference: Reference) -> None:
        with self._office.progress(Text("Checking and recording", "検査と記録"), sum(self._counts)) as advance:
            writer.flush()
            while ids := staging.next_page():
                advance(self._record_page(writer, staging, reference, ids))

    def _record_page(self, writer: Writer, staging: Staging, reference: Reference, ids: list[str]) -> int:
        """With the contracts that are related to them. Returns how many records that was."""
        page: dict[str, list[tuple[Fact, Where]]] = {}

        def arrivals(names: Collection[str]) -> dict[str, list[Fact]]:
            page.update(taken := staging.take(names))
            return {name: [fact for fact, _ in records] for name, records in taken.items()}

        contracts, incoming = with_neighbours(writer, writer.position, ids, arrivals, staging.applying_at)
        verdicts = decide(contracts, incoming, reference, today=self._office.today)
        rows, timelines, applied = [], {}, set()
        for verdict in sorted(verdicts, key=lambda verdict: verdict.before.id):
            contract, decision = verdict.before, verdict.decision
            self._take(
                decision, page.get(contract.id) or (_beside(verdict, verdicts, page) if decision.records else [])
            )
            if decision.records and not decision.problems:
                first = contract.events[0].position if contract.events else writer.position + 1
                writer.extend(codec.contract_stream(contract.id), contract.version, decision.records)
                rows.append(contract_row(contract.id, first, verdict.timeline))
                timelines[contract.id] = verdict.timeline
                applied |= {contract.id for fact in decision.accepted if isinstance(fact, Applied)}
        store_links(writer.connection, timelines)
        for row in store_contract_rows(writer.connection, rows):
            if own := page.get(row.id):
                where = next((where for fact, where in own if isinstance(fact, Applied)), own[0][1])
                staging.note_change(row.id, where, applied=row.id in applied)
        writer.flush()
        accepted = [record for verdict in verdicts for record in verdict.decision.accepted]
        self._take(
            Decision(warnings=list(unknown_accounts(writer, accepted))), [one for own in page.values() for one in own]
        )
        return sum(map(len, page.values()))

    def _hold_against_others(self, writer: Writer, staging: Staging, reference: Reference) -> None:
        for changes in staging.changes():
            for row, mates in site_rules.with_site_mates(writer, list(changes)):
                where, applied = changes[row.id]
                for overlap, known in site_rules.overlaps(writer, row, mates, reference, applied=applied):
                    (self._warn if known else self._refuse)([overlap], where)
                if applied:
                    known_before, position = writer.start.position, writer.position
                    found = site_rules.application_warnings(
                        writer, row, mates, reference, known_before=known_before, position=position
                    )
                    self._warn(found, where)

    def _mark_files(self, writer: Writer, repeated: set[int]) -> None:
        for number, source in enumerate(self._sources):
            if source.sha256 and number not in repeated and self._outcome.recorded:
                name = PurePath(source.name).name.encode(errors="replace").decode()
                marker = FileImported(name=name, sha256=source.sha256, records=self._counts[number])
                writer.append(codec.file_stream(source.sha256), 1, marker)

    def _take(self, decision: Decision, incoming: Sequence[tuple[Record, Where]]) -> None:
        outcome = self._outcome
        outcome.recorded += len(decision.accepted)
        outcome.skipped += decision.skipped
        outcome.by_type.update([accepted.type for accepted in decision.accepted])
        outcome.sample += decision.accepted[: SAMPLE - len(outcome.sample)]
        if decision.problems or decision.warnings:
            places = {id(item): where for item, where in incoming}
            for report, found in ((self._refuse, decision.problems), (self._warn, decision.warnings)):
                for one in found:
                    report(
                        [one],
                        next(
                            (places[id(r)] for r in one.records if id(r) in places),
                            incoming[0][1] if incoming else (0, 0),
                        ),
                    )

    def _refuse(self, problems: Iterable[Problem], where: Where) -> None:
        self._problems += [found.at(self._place(where)) for found in problems]
        if len(self._problems) >= MOST_PROBLEMS:
            enough = Text(
                f"stopped after {MOST_PROBLEMS:,} errors", f"エラーが {MOST_PROBLEMS:,} 件に達したため中止しました"
            )
            raise _Enough(*self._problems, Problem(enough))

    def _warn(self, warnings: Iterable[Problem], where: Where) -> None:
        for warning in warnings:
            if len(self._outcome.warnings) < MOST_PROBLEMS:
                self._outcome.warnings.append(warning.at(self._place(where)))
            else:
                self._outcome.more_warnings += 1

    def _place(self, where: Where) -> Place | None:
        name = self._sources[where[0]].name
        return Place(name, where[1]) if name else None


class _Enough(Refused):
    """There are too many problems to go on looking."""


def _beside(
    verdict: Verdict, verdicts: list[Verdict], page: Mapping[str, list[tuple[Fact, Where]]]
) -> list[tuple[Fact, Where]]:
    """The records that changed a contract which has none of its own: those of its site."""
    sites = sites_of(verdict.before)
    return [
        one
        for other in verdicts
        if other.before.id in page and sites & sites_of(other.after)
        for one in page[other.before.id]
    ]


def _check_versions(writer: Writer, versions: Mapping[str, int]) -> None:
    now = writer.versions([codec.contract_stream(contract) for contract in versions], writer.start.position)
    for contract, seen in versions.items():
        if now.get(codec.contract_stream(contract), 0) != seen:
            message = Text("someone else has changed this contract meanwhile", "この契約は別の操作で変更されました")
            raise Conflict(Problem(message, contract=contract))
