"""Reading a PDF back."""

import io

from pypdf import PdfReader


def text_of(content):
    """Without spaces, which depend on the extractor."""
    return "".join("".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())
