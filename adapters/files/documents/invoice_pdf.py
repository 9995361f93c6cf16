"""An invoice or note as a PDF."""

from adapters.files.documents.invoice_page import page_of
from adapters.files.documents.press import Printed, typeset
from domain.records.documents import DocumentIssued


def render(document: DocumentIssued, tariff_name: str) -> Printed:
    return typeset("invoice.typ", page_of(document, tariff_name), contract=document.contract)
