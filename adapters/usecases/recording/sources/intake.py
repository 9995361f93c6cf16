"""Reading an import's sources: facts go to the staging file, and the few other records stay at hand."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from types import UnionType
from typing import Any

from adapters.files.source import Source
from adapters.store.log import Log
from adapters.usecases.office import Office
from adapters.usecases.recording import imports
from adapters.usecases.recording.outcome import Enough, Report, Tally
from adapters.usecases.recording.sources import lost_zeros
from adapters.usecases.recording.sources.amending import Amender
from adapters.usecases.recording.sources.by_invoice import with_contract
from adapters.usecases.recording.sources.staging import Staging, Where
from domain.contract.checks.repeats import ABOUT_MONEY
from domain.problems import Forbidden, Problem, Refused
from domain.records.accounts import Payer
from domain.records.base import Fact, Record
from domain.records.reference_data import EditionPublished, FileImported, OfficeSetting, ReferenceChange
from domain.records.sheets import ColumnMeaning
from domain.text import Text

MOST_TRACED = 20
"""Of a file's ids that lost their zeros, so many are named."""


class Intake:
    """Sources are known by their number. One that was imported before is skipped whole."""

    def __init__(self, sources: Sequence[Source], staging: Staging) -> None:
        self._sources, self._staging, self.report = sources, staging, Report(sources)
        self._others: list[tuple[Record, Where]] = []
        self._about_money, self._repeated = Counter[int](), set[int]()
        self._amender, self._payers, self._named = Amender(), set[str](), set[str]()
        self._unreadable: set[str | None] = set()
        """Contracts whose application, or a void, could not be read. Judging the rest of them would only mislead."""
        self.counts, self.has_prices = [0] * len(sources), False
        self.exports: set[int] = set()

    def read(self, office: Office) -> None:
        with office.progress(Text("Reading", "読み込み"), None) as advance, office.store.reading() as log:
            for number, source in enumerate(self._sources):
                try:
                    for line, item in source.items:
                        self.counts[number] += 1
                        if self.counts[number] == 1 and _begins_an_export(item):
                            self.exports.add(number)
                        self._sort_out(item, (number, line), log)
                        if not line % 1000:
                            advance(1000)
                except Enough:
                    raise
                except Refused as unreadable:
                    self.report.refuse(unreadable.problems, (number, 0))
                    raise Refused(*self.report.problems) from None
                self.report.warn(source.warnings, (number, 0))
        if not office.administers and self.others(OfficeSetting):
            raise Forbidden.because("only an administrator may change settings", "設定の変更には管理者の権限が必要です")

    def finish(self, log: Log) -> None:
        self._staging.finish(without_contracts=self._unreadable)
        self.skip_repeated(log)
        self._trace_ids(log)
        self.has_prices = bool(self.others(ReferenceChange))

    def _trace_ids(self, log: Log) -> None:
        """Gives ids their lost zeros back.

        A table's ids may have lost their zeros. A journal's are as they were meant.
        """
        tables = [number for number, source in enumerate(self._sources) if source.table]
        arriving = self._staging.applying() if tables else set()
        for number in tables:
            lines = self._staging.contracts_in(number)
            found, sure = lost_zeros.candidates(log, lines, arriving), dict[str, str]()
            for name in sorted(found, key=lines.__getitem__):
                if len(wholes := found[name]) > 1:
                    self.report.refuse([lost_zeros.in_doubt(name, wholes)], (number, lines[name]))
                    continue
                sure[name] = wholes[0]
                if len(sure) <= MOST_TRACED:
                    self.report.warn([lost_zeros.taken_for(name, wholes[0])], (number, lines[name]))
            if len(sure) > MOST_TRACED:
                self.report.warn([lost_zeros.and_others(len(sure) - MOST_TRACED)], (number, 0))
            self._staging.rename(number, sure)
            self._staging.drop_contracts(found.keys() - sure.keys())

    def meanings(self) -> list[ColumnMeaning]:
        """Returns the meanings that were stated with the files. They are not among their records."""
        return [meaning for source in self._sources for meaning in source.meanings]

    def others(self, kind: type | UnionType) -> list[tuple[Any, Where]]:
        """Returns the records of that kind, among those that belong to no contract."""
        return [
            (record, where)
            for record, where in self._others
            if isinstance(record, kind) and where[0] not in self._repeated
        ]

    def brings(self, account: str) -> bool:
        """Tells whether the import has that account's own record, or the application of a contract with that id."""
        return account in self._payers or self._staging.applies(account)

    def names(self, account: str) -> bool:
        return account in self._named or self.brings(account)

    def note_files(self, log: Log) -> set[str]:
        """Returns the digests of those files that the ledger has. What is judged rests on that."""
        return imports.standing(log, [source.sha256 for source in self._sources if source.sha256])

    def skip_repeated(self, log: Log) -> Tally:
        seen, tally = self.note_files(log), Tally(skipped=sum(source.skipped for source in self._sources))
        for number, source in enumerate(self._sources):
            if source.sha256 in seen and number not in self._repeated:
                self._repeated.add(number)
                self._staging.drop_source(number)
            seen |= {source.sha256} if source.sha256 else set()
        for number in sorted(self._repeated):
            tally.skipped += self.counts[number]
            if count := self._about_money[number]:
                en = f"skipped: this file was imported before, with its {count:,} records about money"
                ja = f"取込済みのファイルのため、金額の記録 {count:,} 件を飛ばしました"
                tally.warnings.append((Problem(Text(en, ja)), (number, 0)))
        return tally

    def files(self) -> list[FileImported]:
        return [
            FileImported(
                name=PurePath(source.name).name.encode(errors="replace").decode(), sha256=source.sha256, records=count
            )
            for number, (source, count) in enumerate(zip(self._sources, self.counts, strict=True))
            if source.sha256 and number not in self._repeated
        ]

    def lines(self) -> list[list[str]]:
        """Returns each source's records as a journal has them, and last the meanings that were stated."""
        found = [
            [
                *(record.journal_line() for record, where in self._others if where[0] == number),
                *self._staging.lines(number),
            ]
            for number in range(len(self._sources))
            if number not in self._repeated
        ]
        return [*found, [meaning.journal_line() for meaning in self.meanings()]]

    def _sort_out(self, item: Record | Refused, where: Where, log: Log) -> None:
        if isinstance(item, Refused):
            self.report.refuse(item.problems, where)
            if item.problems[0].record_type in ("applied", "voided", None):
                self._unreadable.add(item.problems[0].contract)
            return
        name = self._sources[where[0]].names.pop(where[1], None)
        try:
            if isinstance(item, Fact):
                records: Sequence[Record] = with_contract(log, item)
            else:
                records = self._amender.completed(log, item) if self._sources[where[0]].amends else [item]
        except Refused as unknown:
            self.report.refuse(unknown.problems, where)
            return
        self._about_money[where[0]] += type(item) in ABOUT_MONEY
        for record in records:
            (self._payers if type(record) is Payer else self._named).add(vars(record).get("account", ""))
            if isinstance(record, Fact):
                self._staging.add(record, *where, name)
            else:
                self._others.append((record, where))


def _begins_an_export(item: Record | Refused) -> bool:
    """Tells whether the record is an export's first.

    Every release's export begins with the editions, each marked as a correction.
    """
    return isinstance(item, EditionPublished) and item.corrects
