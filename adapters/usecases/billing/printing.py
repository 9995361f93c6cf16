"""Issued invoices, notes and covering statements as PDFs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

from adapters.files.documents.covering_letter import covering_letter
from adapters.files.documents.invoice_pdf import render
from adapters.files.documents.letter import render_letter
from adapters.files.documents.press import Printed
from adapters.files.output import replacing
from adapters.files.source import file_errors
from adapters.store.log import Log
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from domain.problems import Place, Problem
from domain.records.documents import CoveringIssued, DocumentIssued
from domain.records.reference_data import EditionPublished
from domain.reference import Reference
from domain.text import Text


@dataclass(slots=True)
class PrintReport:
    written: int = 0
    warnings: list[Problem] = field(default_factory=list)


def pdf(office: Office, number: str) -> Printed:
    with office.store.reading() as log:
        document = _numbered(log, number)
        reference = log.reference(log.head().position)
    return _printed(document, reference)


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
    since, until = since or date.min, until or date.max
    with office.store.reading() as log:
        position = log.head().position
        reference, chosen = log.reference(position), [_numbered(log, number) for number in numbers]
        for contract in contracts:
            log.contract(contract, position)
            chosen += log.documents([contract], position)[0]
    if numbers or contracts:
        once = {document.number: document for document in chosen if since <= document.date <= until}
        yield from (_printed(document, reference) for document in once.values())
        return
    work = partial(_print_page, since=since, until=until)
    for page in over_portfolio(office, position, work, Text("Printing", "PDF 作成")):
        yield from page
    with office.store.reading() as log:
        for account in log.accounts(position):
            yield from (
                _printed(one, reference) for one in log.coverings(account, position) if since <= one.date <= until
            )


def covering_numbers(office: Office, since: date, until: date | None) -> Iterator[str]:
    """Of the covering statements that were issued between two dates."""
    with office.store.reading() as log:
        position = log.head().position
        for account in log.accounts(position):
            coverings = log.coverings(account, position)
            yield from (one.number for one in coverings if since <= one.date <= (until or date.max))


def save(printed: Iterator[Printed], folder: Path) -> PrintReport:
    """Each as NUMBER.pdf, whole or not at all."""
    report = PrintReport()
    for one in printed:
        with file_errors(folder):
            folder.mkdir(parents=True, exist_ok=True)
        with replacing(folder / one.file_name) as draft:
            draft.write_bytes(one.content)
        report.written += 1
        report.warnings += one.warnings
    return report


def _numbered(log: Log, number: str) -> DocumentIssued | CoveringIssued:
    return log.covering(number) or log.document(number)


def _print_page(page: Page, *, since: date, until: date) -> list[Printed]:
    documents = (document for issued in page.log.documents(page.ids, page.position) for document in issued)
    return [_printed(document, page.reference) for document in documents if since <= document.date <= until]


def _printed(document: DocumentIssued | CoveringIssued, reference: Reference) -> Printed:
    if isinstance(document, CoveringIssued):
        return render_letter(covering_letter(document))
    printed = render(document, document.plan_name or _tariff_name(document, reference))
    if not document.issuer and not document.cancels:
        message = Text(
            f"is not a qualified invoice: {document.supplier} had no issuer record when it was issued",
            f"発行時に {document.supplier} の発行者 (issuer) が未登録だったため、適格請求書ではありません",
        )
        printed.warnings.append(Problem(message, contract=document.contract, place=Place(document.number)))
    return printed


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
