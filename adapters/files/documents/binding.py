"""Joining typeset batches into one PDF."""

import io
from collections.abc import Iterable

from adapters.files.documents.press import needs_the_extra


def bind(batches: Iterable[bytes]) -> bytes:
    try:
        from pypdf import PdfReader, PdfWriter
    except ImportError:
        raise needs_the_extra() from None
    volume, file = PdfWriter(), io.BytesIO()
    volume.pdf_header = "%PDF-1.7"
    for batch in batches:
        for page in PdfReader(io.BytesIO(batch)).pages:
            volume.add_page(page)
    volume.write(file)
    return file.getvalue()
