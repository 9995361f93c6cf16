"""Issued invoices, notes, covering statements, reminders and receipts as PDFs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from sqlalchemy import func, select

from adapters.batching import batches
from adapters.files.documents.covering_letter import covering_letter
from adapters.files.documents.invoice_pdf import invoice_copy
from adapters.files.documents.letter import letter_copy
from adapters.files.documents.press import Copy, Printed, typeset, typeset_each
from adapters.files.documents.receipt_letter import Receipt, receipt_letter
from adapters.files.documents.reminder_letter import reminder_letter
from adapters.files.output import make_folder, replacing
from adapters.store import letters, schema
from adapters.store.log import PAGE, Log
from adapters.usecases.billing import cash
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from domain.problems import Place, Problem, Refused
from domain.records.documents import CoveringIssued, DocumentIssued
from domain.records.reference_data import EditionPublished
from domain.records.reminders import ReminderIssued
from domain.reference import Reference
from domain.text import Text

Numbered = DocumentIssued | CoveringIssued | ReminderIssued | Receipt
Made = TypeVar("Made")
Press = Callable[[Iterable[Copy]], Iterator[Made]]


@dataclass(slots=True)
class PrintReport:
    written: int = 0
    warnings: list[Problem] = field(default_factory=list)


def pdf(office: Office, number: str) -> Printed:
    with office.store.reading() as log:
        document = _numbered(log, number)
        reference = log.reference()
    return typeset(_copy(document, reference))


def pdfs(
    office: Office,
    numbers: Sequence[str] = (),
    contracts: Sequence[str] = (),
    *,
    since: date | None = None,
    until: date | None = None,
) -> Iterator[Printed]:
    """These documents and those of these contracts, or else all, that were issued between two dates.

    A covering statement is an account's, so it is not among a contract's documents.
    """
    return pressed(office, typeset_each, numbers, contracts, since=since, until=until)


def pressed(
    office: Office,
    press: Press[Made],
    numbers: Sequence[str],
    contracts: Sequence[str],
    *,
    since: date | None,
    until: date | None,
) -> Iterator[Made]:
    """What `press` makes of the documents that `pdfs` describes. It must survive pickling."""
    since, until = since or date.min, until or date.max
    with office.store.reading() as log:
        reference, chosen = log.reference(), _chosen(log, numbers, contracts, since, until)
    if numbers or contracts:
        yield from press(_copy(one, reference) for one in chosen if one.number in numbers or _is_printable(one))
        return
    work = partial(_print_page, press=press, since=since, until=until)
    for page in over_portfolio(office, work, Text("Printing", "PDF 作成"), log.position):
        yield from page
    with office.store.reading(log.position) as log:
        coverings = (one for account in log.accounts() for one in log.coverings(account))
        yield from press(_copy(one, reference) for one in coverings if since <= one.date <= until)


def count(
    office: Office, numbers: Sequence[str], contracts: Sequence[str], *, since: date | None, until: date | None
) -> int:
    """How many `pdfs` would give."""
    since, until = since or date.min, until or date.max
    with office.store.reading() as log:
        if numbers or contracts:
            return len(_chosen(log, numbers, contracts, since, until))
        issued = log.connection.scalar(select(func.count()).where(schema.documents.c.date.between(since, until)))
    return (issued or 0) + sum(1 for _ in covering_numbers(office, since, until))


def unprintable(
    office: Office, numbers: Sequence[str], contracts: Sequence[str], *, since: date | None, until: date | None
) -> list[Problem]:
    """Names the documents in force that `pdfs` leaves out. It refuses one that is asked for by its number."""
    found, d = list[Problem](), schema.documents.c
    query = select(d.contract).where(d.date.between(since or date.min, until or date.max)).distinct()
    with office.store.reading() as log:
        for ids in batches(contracts if numbers or contracts else sorted(log.connection.scalars(query)), PAGE):
            for issued in log.documents(ids):
                replaced = {one.replaces for one in issued}
                chosen = (one for one in issued if (since or date.min) <= one.date <= (until or date.max))
                found += (_lacks_its_issuer(x) for x in chosen if not x.printable and x.number not in replaced)
    return found


def covering_numbers(office: Office, since: date, until: date | None) -> Iterator[str]:
    """Of the covering statements that were issued between two dates."""
    with office.store.reading() as log:
        for account in log.accounts():
            coverings = log.coverings(account)
            yield from (one.number for one in coverings if since <= one.date <= (until or date.max))


def save(printed: Iterator[Printed], folder: Path) -> PrintReport:
    """Each as NUMBER.pdf, whole or not at all."""
    report = PrintReport()
    for one in printed:
        make_folder(folder)
        with replacing(folder / one.file_name) as draft:
            draft.write_bytes(one.content)
        report.written += 1
        report.warnings += one.warnings
    return report


def _numbered(log: Log, number: str) -> Numbered:
    return log.covering(number) or letters.numbered(log, number) or cash.numbered(log, number) or log.document(number)


def _chosen(log: Log, numbers: Sequence[str], contracts: Sequence[str], since: date, until: date) -> list[Numbered]:
    chosen = [_numbered(log, number) for number in numbers]
    for contract in contracts:
        log.contract(contract)
        chosen += log.documents([contract])[0]
    return list({document.number: document for document in chosen if since <= document.date <= until}.values())


def _print_page(page: Page, *, press: Press[Made], since: date, until: date) -> list[Made]:
    documents = (document for issued in page.log.documents(page.ids) for document in issued)
    return list(press(_copy(one, page.reference) for one in documents if since <= one.date <= until and one.printable))


def _is_printable(document: Numbered) -> bool:
    return not isinstance(document, DocumentIssued) or document.printable


def _lacks_its_issuer(document: DocumentIssued) -> Problem:
    message = Text(
        f"is not printed, since it names no issuer; record {document.supplier}'s issuer, and reissue it",
        f"発行者の記載がないため印刷しません。{document.supplier} の発行者 (issuer) を記録し、再発行してください",
    )
    return Problem(message, contract=document.contract, place=Place(document.number))


def _copy(document: Numbered, reference: Reference) -> Copy:
    if isinstance(document, CoveringIssued):
        return letter_copy(covering_letter(document))
    if isinstance(document, ReminderIssued):
        return letter_copy(reminder_letter(document))
    if isinstance(document, Receipt):
        return letter_copy(receipt_letter(document))
    if not document.printable:
        raise Refused(_lacks_its_issuer(document))
    copy = invoice_copy(document, document.plan_name or _tariff_name(document, reference))
    if not document.issuer and not document.cancels:
        message = Text(
            f"is not a qualified invoice: {document.supplier} had no issuer record when it was issued",
            f"発行時に {document.supplier} の発行者 (issuer) が未登録だったため、適格請求書ではありません",
        )
        return replace(copy, warnings=[Problem(message, contract=document.contract, place=Place(document.number))])
    return copy


def _tariff_name(document: DocumentIssued, reference: Reference) -> str:
    """As the log had it then, so that a later correction of the edition does not change the page."""
    names = (
        event.record.edition.name.ja
        for event in reversed(reference.events)
        if event.position <= document.position
        and isinstance(event.record, EditionPublished)
        and (event.record.edition.tariff, event.record.edition.date) == (document.tariff, document.edition)
    )
    return next(names, document.tariff)
