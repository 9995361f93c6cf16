"""An invoice or note, ready to be set as a PDF."""

from adapters.files.documents.invoice_page import page_of
from adapters.files.documents.press import Copy
from domain.records.documents import DocumentIssued


def invoice_copy(document: DocumentIssued, tariff_name: str) -> Copy:
    return Copy("invoice", page_of(document, tariff_name), document.contract)
