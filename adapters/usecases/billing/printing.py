"""Issued invoices, notes, covering statements, reminders, receipts and statutory papers as PDFs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TypeVar

from sqlalchemy import select

from adapters.batching import batches
from adapters.files.documents.invoice.content import invoice_copy
from adapters.files.documents.letter import letter_copy
from adapters.files.documents.letters.covering_letter import covering_letter
from adapters.files.documents.letters.receipt_letter import Receipt, receipt_letter
from adapters.files.documents.letters.reminder_letter import reminder_letter
from adapters.files.documents.press import Copy, Printed, typeset, typeset_each
from adapters.files.output import make_folder, replacing
from adapters.store import mail, schema
from adapters.store.collecting import letters
from adapters.store.log import PARTITION_SIZE, Log
from adapters.store.mail import Mailable
from adapters.usecases.billing import cash
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.views.notices import notice_letter
from domain.problems import Place, Problem, Refused
from domain.records.billing.documents import CoveringIssued, DocumentIssued
from domain.records.collecting.reminders import ReminderIssued
from domain.records.notices import NoticeIssued
from domain.records.reference_data import EditionPublished
from domain.reference import Reference
from domain.text import Text

Numbered = Mailable | ReminderIssued | Receipt
Made = TypeVar("Made")
Press = Callable[[Iterable[Copy]], Iterator[Made]]


@dataclass(slots=True)
class PrintReport:
    written: int = 0
    warnings: list[Problem] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Wanted:
    """These documents and those of these contracts, or else all, that were issued between two dates.

    A covering statement is an account's, so it is not among a contract's documents.
    """

    numbers: Sequence[str] = ()
    contracts: Sequence[str] = ()
    since: date | None = None
    until: date | None = None
    notices: bool = False
    """The statutory papers, in place of the invoices."""
    compact: bool = False
    for_the_post: date | None = None
    """Today, to leave out what goes by e-mail. One that is named by its number is printed all the same."""

    @property
    def is_all(self) -> bool:
        return not (self.numbers or self.contracts)

    def dates(self, day: date) -> bool:
        return (self.since or date.min) <= day <= (self.until or date.max)

    def of(self, log: Log, documents: Iterable[Mailable]) -> list[Mailable]:
        found = [document for document in documents if self.dates(document.date) and is_printable(document)]
        return mail.on_paper(log, found, self.for_the_post) if self.for_the_post else found


_ALL = Wanted()


def pdf(office: Office, number: str, *, compact: bool = False) -> Printed:
    with office.store.reading() as log:
        document = _numbered(log, number)
        reference = log.reference()
    return typeset(copy_of(document, reference, compact=compact))


def pdfs(office: Office, wanted: Wanted = _ALL) -> Iterator[Printed]:
    return pressed(office, typeset_each, wanted)


def pressed(office: Office, press: Press[Made], wanted: Wanted) -> Iterator[Made]:
    """Gives what `press` makes of the documents. It must survive pickling."""
    with office.store.reading() as log:
        reference = log.reference()
    if wanted.is_all:
        work = partial(_print_partition, press=press, wanted=wanted)
        for partition in over_portfolio(office, work, Text("Printing", "PDF 作成"), log.position):
            yield from partition
    with office.store.reading(log.position) as log:
        rest = _coverings(log, wanted) if wanted.is_all else _chosen(log, wanted)
        yield from press(copy_of(document, reference, compact=wanted.compact) for document in rest)


def count(office: Office, wanted: Wanted) -> int:
    """Returns how many `pdfs` would give."""
    with office.store.reading() as log:
        if not wanted.is_all:
            return len(_chosen(log, wanted))
        return sum(len(_of_contracts(log, ids, wanted)) for ids in log.partitions()) + len([*_coverings(log, wanted)])


def unprintable(office: Office, wanted: Wanted) -> list[Problem]:
    """Names the documents in force that `pdfs` leaves out. It refuses one that is asked for by its number."""
    found, d = list[Problem](), schema.documents.c
    query = select(d.contract).where(d.date.between(wanted.since or date.min, wanted.until or date.max)).distinct()
    with office.store.reading() as log:
        contracts = sorted(log.connection.scalars(query)) if wanted.is_all else wanted.contracts
        for ids in batches(() if wanted.notices else contracts, PARTITION_SIZE):
            for issued in log.documents(ids):
                replaced = {document.replaces for document in issued}
                chosen = (document for document in issued if wanted.dates(document.date))
                found += (
                    _lacks_its_issuer(document)
                    for document in chosen
                    if not document.printable and document.number not in replaced
                )
    return found


def save(printed: Iterator[Printed], folder: Path) -> PrintReport:
    """Saves each as NUMBER.pdf, whole or not at all."""
    report = PrintReport()
    for one in printed:
        make_folder(folder)
        with replacing(folder / one.file_name) as draft:
            draft.write_bytes(one.content)
        report.written += 1
        report.warnings += one.warnings
    return report


def _numbered(log: Log, number: str) -> Numbered:
    other = log.covering(number) or letters.numbered(log, number) or mail.notice(log, number)
    return other or cash.numbered(log, number) or log.document(number)


def _chosen(log: Log, wanted: Wanted) -> list[Numbered]:
    named = (_numbered(log, number) for number in wanted.numbers)
    for contract in wanted.contracts:
        log.contract(contract)
    chosen = (*(one for one in named if wanted.dates(one.date)), *_of_contracts(log, wanted.contracts, wanted))
    return list({document.number: document for document in chosen}.values())


def _of_contracts(log: Log, ids: Sequence[str], wanted: Wanted) -> list[Mailable]:
    return wanted.of(log, mail.notices_of(log, ids) if wanted.notices else chain(*log.documents(ids)))


def _coverings(log: Log, wanted: Wanted) -> Iterator[Numbered]:
    for account in () if wanted.notices else log.accounts():
        yield from wanted.of(log, log.coverings(account))


def _print_partition(partition: Partition, *, press: Press[Made], wanted: Wanted) -> list[Made]:
    documents = _of_contracts(partition.log, partition.ids, wanted)
    return list(press(copy_of(document, partition.reference, compact=wanted.compact) for document in documents))


def is_printable(document: Numbered) -> bool:
    return not isinstance(document, DocumentIssued) or document.printable


def _lacks_its_issuer(document: DocumentIssued) -> Problem:
    message = Text(
        f"is not printed, since it names no issuer; record {document.supplier}'s issuer, and reissue it",
        f"発行者の記載がないため印刷しません。{document.supplier} の発行者 (issuer) を記録し、再発行してください",
    )
    return Problem(message, contract=document.contract, place=Place(document.number))


def copy_of(document: Numbered, reference: Reference, *, compact: bool = False) -> Copy:
    if isinstance(document, NoticeIssued):
        return letter_copy(notice_letter(document, reference))
    if isinstance(document, CoveringIssued):
        return letter_copy(covering_letter(document))
    if isinstance(document, ReminderIssued):
        return letter_copy(reminder_letter(document))
    if isinstance(document, Receipt):
        return letter_copy(receipt_letter(document))
    if not document.printable:
        raise Refused(_lacks_its_issuer(document))
    copy = invoice_copy(document, document.plan_name or _tariff_name(document, reference), compact=compact)
    if not document.issuer and not document.cancels:
        message = Text(
            f"is not a qualified invoice: {document.supplier} had no issuer record when it was issued",
            f"発行時に {document.supplier} の発行者 (issuer) が未登録だったため、適格請求書ではありません",
        )
        return replace(copy, warnings=[Problem(message, contract=document.contract, place=Place(document.number))])
    return copy


def _tariff_name(document: DocumentIssued, reference: Reference) -> str:
    """Returns the tariff's name as the log had it then, so that a later correction of the edition does not change the
    page.
    """
    names = (
        event.record.edition.name.ja
        for event in reversed(reference.events)
        if event.position <= document.position
        and isinstance(event.record, EditionPublished)
        and (event.record.edition.tariff, event.record.edition.date) == (document.tariff, document.edition)
    )
    return next(names, document.tariff)
