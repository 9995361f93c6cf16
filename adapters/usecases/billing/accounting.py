"""The accounting journal."""

import io
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

from adapters import views
from adapters.files.documents.yayoi import write_yayoi
from adapters.files.output import replacing
from adapters.files.settings import Accounts
from adapters.store import codec, summaries
from adapters.store.log import PAGE, Log, batches
from adapters.usecases.known_at import position_of
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from adapters.usecases.suppliers import check_supplier
from domain.problems import Problem
from domain.text import Language, Text
from projections.accounting.journal import Entry, changes, entries
from projections.statement import replay


@dataclass(frozen=True, slots=True)
class Selection:
    """With `after`, a log position, only what has changed in these entries since then."""

    since: date | None = None
    until: date | None = None
    supplier: str | None = None
    after: int | None = None

    def takes(self, entry: Entry) -> bool:
        dated = (self.since or date.min) <= entry.date <= (self.until or date.max)
        return dated and self.supplier in (None, entry.supplier)


@dataclass(slots=True)
class Journal:
    """`invoiced` less `received` and `written_off` is how far it moves the receivable. Recoveries lower the last."""

    content: bytes
    position: int
    """What to give as `after` next time."""
    rows: int
    invoiced: int
    received: int
    written_off: int
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        figures = {name: getattr(self, name) for name in ("rows", "invoiced", "received", "written_off", "position")}
        return {**figures, "warnings": [views.problem(warning, language) for warning in self.warnings]}


def journal(office: Office, accounts: Accounts, selection: Selection, *, out: Path | None = None) -> Journal:
    """In 弥生's import format, by date."""
    with office.store.reading() as log:
        position = log.head().position
        if selection.after is not None:
            position_of(log, selection.after)
        if selection.supplier:
            check_supplier(log.reference(position), selection.supplier)
        found = _posted(log, position, selection) if selection.after is None else []
    if selection.after is not None:
        pages = over_portfolio(office, position, partial(_changed, after=selection.after), Text("Posting", "仕訳作成"))
        found = [entry for page in pages for entry in page]
    found, file = sorted(filter(selection.takes, found), key=lambda entry: (entry.date, entry.contract)), io.BytesIO()
    written = write_yayoi(found, accounts, file)
    if out:
        with replacing(out) as draft:
            draft.write_bytes(file.getvalue())
    received, written_off = (
        -sum(entry.amount for entry in found if entry.purpose in purposes)
        for purposes in (("bank", "transfers"), ("bad_debts", "recoveries"))
    )
    invoiced = sum(entry.amount for entry in found) + received + written_off
    return Journal(file.getvalue(), position, written.rows, invoiced, received, written_off, written.warnings)


def _posted(log: Log, position: int, selection: Selection) -> list[Entry]:
    """A contract whose rows are outdated, or are newer than the position, is replayed."""
    found, reference = (
        summaries.postings_between(log, selection.since or date.min, selection.until or date.max),
        log.reference(position),
    )
    outdated = {*summaries.without_one(log, position), *log.changed_since(position)}
    found = [entry for entry in found if entry.contract not in outdated]
    for some in batches(sorted(outdated), PAGE):
        found += (
            entry for one in log.contracts(some, position) for entry in entries(replay(one, reference), reference)
        )
    return found


def _changed(page: Page, *, after: int) -> list[Entry]:
    streams = [stream(name) for name in page.ids for stream in (codec.contract_stream, codec.document_stream)]
    then, now, earlier = (
        page.log.versions(streams, after),
        page.log.versions(streams, page.position),
        page.reference.at(after),
    )
    moved = {codec.contract_of(stream) for stream, version in now.items() if then.get(stream) != version}
    found: list[Entry] = []
    for contract in page.log.contracts([name for name in page.ids if name in moved], page.position):
        before = entries(replay(contract.at(after), earlier), earlier)
        found += changes(before, entries(replay(contract, page.reference), page.reference))
    return found
